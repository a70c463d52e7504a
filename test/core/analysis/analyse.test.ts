import { expect, test } from 'vitest'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { UserError } from '../../../src-core/contract/errors.ts'
import { parseSpec } from '../../../src-core/contract/spec.ts'
import { analysisSpecSchema } from '../../../src-core/spec/specs.ts'
import { EXAMPLES } from '../../../src-core/simulation/examples.ts'
import { expectClose } from '../support/checks.ts'
import { total } from '../support/literal.ts'
import { microRows, run, upTo } from '../support/samples.ts'

const rows = microRows(3)
const changed = (change) => rows.map((row, i) => ({ ...row, ...change(row, i) }))

test.each([
  ['an unknown column', rows, 'y ~ x + wage', {}, /no column named "wage"/],
  ['text as the outcome', changed(() => ({ y: 'high' })), 'y ~ x', {}, /"y" holds text/],
  ['one cluster', rows, 'y ~ x', { where: 'g == 1' }, /only one cluster/],
  ['a constant regressor', changed(() => ({ x: 0.1 })), 'y ~ x', {}, /same value in every row/],
  ['an absorbed regressor', changed((row) => ({ x: row.g / 7 })), 'y ~ x | t + g', {}, /within the fixed effect "g"/],
  [
    'a collinear regressor',
    changed((row) => ({ c: 3 * row.x - row.d })),
    'y ~ x + c + d',
    {},
    /collinear with the other regressors/,
  ],
  ['a negative weight', changed((_, i) => (i === 4 ? { w: -1 } : {})), 'y ~ x', { weights: 'w' }, /negative in row 5/],
  ['an empty sample', rows, 'y ~ x', { where: 'g > 99' }, /No rows are left/],
  ['a tested term outside the model', rows, 'y ~ x', { param: ['c'] }, /not among the coefficients/],
  ['an unknown method', rows, 'y ~ x', { methods: ['wcx'] }, /no method "wcx"/],
  ['no rows to spare', changed((_, i) => ({ id: Math.max(i, 1) })), 'y ~ x | id', {}, /fits exactly/],
  ['the outcome on both sides', rows, 'y ~ x + y', {}, /both the outcome and a regressor/],
  [
    'periods in unknown order',
    changed((row) => ({ t: ['early', 'middle', 'late'][row.t] })),
    'y ~ d',
    { time: 't' },
    /order of its periods/,
  ],
  ['aggregation without time', rows, 'y ~ x', { aggregate: true }, /needs a time variable/],
  ['a one-sided joint test', rows, 'y ~ x + c', { param: ['x', 'c'], tail: 'upper' }, /no direction/],
  ['too many nulls', rows, 'y ~ x', { null: [0, 1] }, /2 null values/],
  ['values too large to square', changed((row) => ({ x: 1e200 * row.x })), 'y ~ x', {}, /too large/],
])('%s is refused with cause and remedy', (_, data, formula, options, cause) => {
  expect(() => run(data, formula, options)).toThrow(
    expect.objectContaining({
      constructor: UserError,
      problem: expect.stringMatching(cause),
      remedy: expect.stringMatching(/\w/),
    }),
  )
})

test('dropped rows are counted by cause, and singletons stay', () => {
  const data = changed(
    (_, i) => [{ y: NaN }, { y: NaN, x: NaN }, { g: NaN }, { w: 0 }, { c: -99 }, { job: 77 }][i] ?? {},
  )
  const { sample, n } = run(data, 'y ~ x + log(c + 50) | job', {
    weights: 'w',
    where: 'person != 500',
    methods: ['cv1'],
  })
  expect(sample.dropped).toEqual([
    { cause: 'left out by a filter', rows: rows.filter(({ person }) => person === 500).length },
    { cause: 'y is missing', rows: 2 },
    { cause: 'log(c + 50) is missing or undefined', rows: 1 },
    { cause: 'g is missing', rows: 1 },
    { cause: 'the weight w is zero', rows: 1 },
  ])
  expect([n, sample.singletons]).toEqual([rows.length - total(sample.dropped.map((drop) => drop.rows)), 1])
})

test('aggregation equals an analysis of the cell means, with the micro result beside it', () => {
  const data = changed((row) => ({ odd: row.job % 2 }))
  const means = upTo(18).map((cell) => {
    const members = data.filter(({ g, t }) => 3 * g + t === cell)
    return Object.fromEntries(
      ['y', 'd', 'x', 'odd', 'g', 't'].map((name) => [name, total(members.map((row) => row[name])) / members.length]),
    )
  })
  const options = { time: 't', methods: ['hc1', 'cv1', 'cv3', 'wcr'], draws: 99 }
  const expected = run(means, 'y ~ d + x + odd | g + t', options)
  const result = run(data, 'y ~ d + x | g + t + odd', { ...options, aggregate: true })
  expect([result.n, result.k]).toEqual([18, expected.k])
  for (const id of options.methods) expectClose(result.tests[id].ci, expected.tests[id].ci)
  expect(result.micro).toEqual(run(data, 'y ~ d + x | g + t + odd', options))
})

test('coefficients tested one by one equal separate runs', () => {
  const options = { methods: ['cv2', 'wcr-s'], draws: 99 }
  const { each, estimate } = run(rows, 'y ~ x + c + d | t', { ...options, param: ['x', 'd'], testing: 'each' })
  expect(estimate).toBeUndefined()
  for (const one of each) {
    const alone = run(rows, 'y ~ x + c + d | t', { ...options, param: [one.param] })
    for (const id of options.methods)
      expectClose([one.tests[id].p, one.tests[id].ci], [alone.tests[id].p, alone.tests[id].ci])
  }
})

test('a quadratic in calendar years is as exact as one in centred years', () => {
  const data = changed((row) => ({ year: 1990 + 2 * row.job }))
  const [raw, centred] = ['year', '(year - 1998)'].map((year) =>
    run(data, `y ~ x + I(${year}) + I(${year}^2) | g`, { methods: ['cv3'] }),
  )
  expect(raw.collinear).toEqual([])
  expectClose(raw.tests.cv3.se, centred.tests.cv3.se, 1e-8)
})

test.each([
  ['unequal-states', 'wcr-s'],
  ['one-treated-state', 'ferman-pinto'],
  ['few-clusters', 'wcr-s'],
])('the example %s recommends %s and reports it', (id, method) => {
  const example = EXAMPLES.find((one) => one.id === id)
  const { verdict, tests } = analyse(example.makeTable(), parseSpec(analysisSpecSchema, example.spec))
  expect(verdict.method).toBe(method)
  expect(tests[method].ci).toHaveLength(1)
  // Its description promises this contrast.
  if (id === 'one-treated-state') expect([tests.cv1.p < 0.01, tests[method].p > 0.1]).toEqual([true, true])
})
