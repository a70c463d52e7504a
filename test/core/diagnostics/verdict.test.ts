import { expect, test } from 'vitest'
import { labSpecSchema, parseSpec } from '../../../src-core/contract/spec.ts'
import { simulate } from '../../../src-core/simulation/lab.ts'
import { panelRows } from '../support/panels.ts'
import { inline, microRows, run } from '../support/samples.ts'

const treating = (treated, options = {}) =>
  panelRows(1, { groups: 40, startOf: (g) => (g < treated ? 3 : 9), ...options })
const verdictOn = (rows, formula = 'y ~ d | g + t', options = {}) =>
  run(rows, formula, { methods: ['cv1'], accept: ['negative-weights'], ...options }).verdict
const repeated = (rows, copies) => rows.flatMap((row) => Array(copies(row)).fill(row))

test.each([
  ['half of 40 treated', treating(20), 'wcr-s', 'reliable', /40 clusters, 20 of them treated/],
  ['6 treated', treating(6), 'wcr-s', 'caution', /Only 6 of 40 clusters are treated/],
  ['1 treated', treating(1), 'ferman-pinto', 'caution', /Only 1 of 40 clusters is treated.*39 other clusters/],
  ['1 untreated', treating(39), 'ferman-pinto', 'caution', /Only 1 of 40 clusters is untreated/],
  [
    '1 untreated, but staggered starts',
    treating(0, { startOf: (g) => (g === 0 ? 9 : 1 + (g % 5)) }),
    'wcr-s',
    'reliable',
    /39 of them treated/,
  ],
  [
    '2 of 10 alike treated',
    treating(2, { groups: 10 }),
    'ferman-pinto',
    'caution',
    /8 other clusters.*fewer than the 20/,
  ],
  [
    '4 large ones of 10 treated',
    repeated(treating(4, { groups: 10 }), ({ g }) => (g < 4 ? 3 : 1)),
    'cv3-adjusted',
    'caution',
    /adjusted jackknife allows for the \d\.\d degrees/,
  ],
  [
    '1 tiny one of 8 treated',
    repeated(treating(1, { groups: 8 }), ({ g }) => (g ? 10 : 1)),
    'ferman-pinto',
    'unreliable',
    /No test is reliable.*10% of the size/,
  ],
  [
    '1 treated for one period',
    treating(1).map((row) => ({ ...row, d: +(row.d && row.t === 3) })),
    'wcr',
    'unreliable',
    /does not apply.*switches off/,
  ],
  [
    'a dose in 1 cluster',
    treating(1).map((row) => ({ ...row, d: row.d * row.t })),
    'wcr',
    'unreliable',
    /Only 1 of 40/,
  ],
  [
    'a regressor that varies almost only in 1 cluster',
    treating(0).map((row) => ({ ...row, d: Math.sin(row.t + row.g) * (row.g ? 0.01 : 1) })),
    'wcr-s',
    'unreliable',
    /one or two clusters/,
  ],
  ['4 clusters', treating(2, { groups: 4 }), 'wcr-s', 'unreliable', /only 4 groups.*honestly report/],
  [
    'one treated cluster far larger than the other 19',
    repeated(treating(20), ({ g }) => (g ? 1 : 40)),
    'wcr-s',
    'caution',
    /cluster "0" has 68%/,
  ],
])('%s', (_, rows, method, grade, reason) => {
  const verdict = verdictOn(rows, undefined, { time: 't' })
  expect([verdict.method, verdict.grade]).toEqual([method, grade])
  expect(verdict.reasons.join(' ')).toMatch(reason)
})

test('a treatment coded 1 and 2 counts as few treated too', () => {
  expect(verdictOn(treating(1).map((row) => ({ ...row, d: row.d + 1 }))).reasons[0]).toMatch(/Only 1 of 40/)
})

test('a joint test is graded by the scarcest of its regressors', () => {
  const rows = treating(3).map((row) => ({ ...row, ever: +(row.g < 3) }))
  expect(verdictOn(rows, 'y ~ factor(t, ref = 0):ever | g + t').grade).toBe('unreliable')
})

test('WCR and WCU disagreeing adds a warning and changes nothing else', () => {
  const rows = treating(1, { effect: 3 })
  const [plain, both] = [verdictOn(rows), verdictOn(rows, 'y ~ d | g + t', { methods: ['wcr', 'wcu'] })]
  expect(both).toEqual({ ...plain, reasons: [...plain.reasons, expect.stringContaining('disagree')] })
})

test('the recommended test is among those run by default', () => {
  const { verdict, tests } = run(microRows(1), 'y ~ d | g + t', { draws: 99 })
  expect(tests[verdict.method].p).toBeGreaterThan(0)
})

test.each([
  [{ design: 'continuous', clusters: 30, sizes: 'gamma=2' }, 'reliable'],
  [{ design: 'did', clusters: 45, sizes: 'states', treated: [20], treat: 'largest' }, 'reliable'],
  [{ design: 'treatment', clusters: 45, sizes: 'states', treated: [1] }, 'caution'],
  [{ design: 'did', clusters: 9, treated: [2] }, 'caution'],
  [{ design: 'treatment', clusters: 13, sizes: 'gamma=2', treated: [3], treat: 'largest' }, 'caution'],
])('the recommended test keeps the promise of its grade in %o', async (design, grade) => {
  const [{ rates, verdict }] = (
    await simulate(parseSpec(labSpecSchema, { ...design, methods: ['recommended'], reps: 3000 }), inline)
  ).runs
  const [low, high] = grade === 'reliable' ? [0.035, 0.065] : [0.02, 0.09]
  expect([verdict.grade, rates.recommended.rate > low, rates.recommended.rate < high]).toEqual([grade, true, true])
})
