import { describe, expect, it } from 'vitest'
import { panelRows } from '../support/panels.ts'
import { run } from '../support/samples.ts'
import { pupils } from '../support/trial.ts'

const rows = pupils()
const QUICK = { methods: ['cv1', 'cv3', 'recommended'], draws: 99 }

function expectSameTests(actual, expected) {
  for (const id of Object.keys(expected.tests)) {
    expect(actual.tests[id].statistic).toBeCloseTo(expected.tests[id].statistic, 8)
    expect(actual.tests[id].p).toBeCloseTo(expected.tests[id].p, 8)
  }
}

describe.each([
  ['no fixed effects', 'score ~ treated + base', 'score ~ treated*boy + base*boy', {}],
  ['fixed effects', 'score ~ treated + base | pair', 'score ~ treated + treated:boy + base + base:boy | pair:boy', {}],
  [
    'weights, a filter and dummies',
    'score ~ treated + track',
    'score ~ treated*boy + track*boy',
    { weights: 'w', where: 'age > 14' },
  ],
])('with %s', (_, formula, byHand, settings) => {
  const options = { ...QUICK, ...settings }
  const { groups, difference, splitBy, ...whole } = run(rows, formula, { ...options, splitBy: 'boy' })

  it('each subgroup is the analysis of its own rows, and the whole is unchanged', () => {
    expect([splitBy, ...groups.map(({ value }) => value)]).toEqual(['boy', 0, 1])
    for (const group of groups) {
      const own = rows.filter(({ boy }) => boy === group.value)
      const alone = run(own, formula, options)
      expect(group).toMatchObject({ n: alone.n, estimate: alone.estimate, verdict: alone.verdict })
      expectSameTests(group, alone)
    }
    expect(whole).toEqual(run(rows, formula, options))
  })

  it('the difference is the second less the first, tested as in the interacted model written out', () => {
    expect(difference.estimate).toBeCloseTo(groups[1].estimate - groups[0].estimate, 10)
    expectSameTests(difference, run(rows, byHand, { ...options, param: ['treated:boy'] }))
  })
})

it('three groups get a joint test of equal effects', () => {
  const { groups, difference } = run(rows, 'score ~ treated + base', { ...QUICK, splitBy: 'track' })
  const byHand = run(rows, 'score ~ treated*track + base*track', { ...QUICK, param: ['treated:track'] })
  expect(groups.map(({ value }) => value)).toEqual(['arts', 'science', 'trades'])
  expect(difference.estimate).toBeUndefined()
  expect(difference.tests.cv1.restrictions).toBe(2)
  expectSameTests(difference, byHand)
})

it('a sum of coefficients is compared as a sum, two-sided and against zero', () => {
  const hypothesis = { param: ['treated', 'base'], testing: 'combination', combination: [1, 2], null: 1, tail: 'upper' }
  const { groups, difference } = run(rows, 'score ~ treated + base', { ...QUICK, ...hypothesis, splitBy: 'age > 14' })
  expect(difference.estimate).toBeCloseTo(groups[1].estimate - groups[0].estimate, 10)
  expect(difference.tests.cv1.statistic).toBeCloseTo(difference.estimate / difference.tests.cv1.se, 10)
  expect(difference.tests.cv1.ci[0]).not.toContain(null)
})

it('a subgroup with one treated cluster has its own verdict, and the difference is graded no higher', () => {
  const lopsided = pupils({ schools: 48 }).map((row) => ({ ...row, treated: row.urban ? +(row.g === 1) : row.treated }))
  const { verdict, groups, difference } = run(lopsided, 'score ~ treated', { ...QUICK, splitBy: 'urban' })
  expect([verdict.grade, groups[0].verdict.grade]).toEqual(['reliable', 'reliable'])
  expect(groups[1].verdict.grade).not.toBe('reliable')
  expect(difference.verdict.grade).toBe('unreliable')
})

it('a subgroup in which the effect is not identified says so, and the others are compared', () => {
  const partly = rows.map((row) => ({ ...row, treated: row.track === 'arts' ? 0 : row.treated }))
  const { groups, difference } = run(partly, 'score ~ treated', { ...QUICK, splitBy: 'track' })
  expect(groups[0].unavailable).toContain('not identified')
  expect(difference.param).toBe('treated where track is trades, less where it is science')
  expect(difference.estimate).toBeCloseTo(groups[2].estimate - groups[1].estimate, 10)
})

it('a dummy is never measured from another level in one subgroup', () => {
  const noBoysInArts = rows.filter(({ boy, track }) => !boy || track !== 'arts')
  const result = run(noBoysInArts, 'score ~ track', { ...QUICK, param: ['track=trades'], splitBy: 'boy' })
  expect(result.groups[1].unavailable).toContain('level from which the effect is measured')
  expect(result.difference.unavailable).toContain('Fewer than two')
})

it('another estimator gives each subgroup, and says why the difference is not tested', () => {
  const panel = panelRows(1, { groups: 24, startOf: (g) => [2, 4, Infinity][g % 3] })
  const options = { estimator: 'imputation', time: 't', methods: ['cv1'] }
  const { groups, difference } = run(panel, 'y ~ d | g + t', { ...options, splitBy: 'g >= 12' })
  const alone = run(panel, 'y ~ d | g + t', { ...options, where: 'g >= 12' })
  expect(groups[1]).toMatchObject({ n: alone.n, estimate: alone.estimate })
  expect(difference.unavailable).toContain('Use least squares')
})

it('rows with no group stay in the whole sample, and are counted', () => {
  const gaps = rows.map((row, place) => ({ ...row, boy: place < 3 ? NaN : row.boy }))
  const { n, difference, warnings } = run(gaps, 'score ~ treated', { ...QUICK, splitBy: 'boy' })
  expect([n, difference.n]).toEqual([rows.length, rows.length - 3])
  expect(warnings).toContain('The subgroups leave out 3 rows where boy is missing.')
})

it.each([
  ['g', 'single cluster'],
  ['base', 'too many to show'],
  ['age > 99', 'only one value'],
  ['sex', 'no column named "sex"'],
])('refuses to split by %s', (splitBy, reason) => {
  expect(() => run(rows, 'score ~ treated', { methods: ['cv1'], splitBy })).toThrow(reason)
})
