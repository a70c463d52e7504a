import { expect, it } from 'vitest'
import { describe as describeTable } from '../../../src-main/library.ts'
import { run, tableFrom, upTo } from '../support/samples.ts'
import { pupils } from '../support/trial.ts'

const rows = pupils().map((row, place) => ({ ...row, base: place % 50 === 0 ? NaN : row.base }))
const BALANCE = { by: 'treated', cluster: ['g'], draws: 199 }

const described = (spec, data = rows, options?) => describeTable(tableFrom(data), spec, options)
const total = (values) => values.reduce((sum, value) => sum + value, 0)

function literalMoments(data, name, weightOf = () => 1) {
  const known = data.filter((row) => !Number.isNaN(row[name]))
  const weights = known.map((row) => (weightOf(row) * known.length) / total(known.map(weightOf)))
  const mean = total(known.map((row, i) => weights[i] * row[name])) / known.length
  const sd = Math.sqrt(total(known.map((row, i) => weights[i] * (row[name] - mean) ** 2)) / (known.length - 1))
  return { n: known.length, mean: expect.closeTo(mean, 10), sd: expect.closeTo(sd, 10) }
}

it.each([undefined, 'w'])('gives each column its own rows, with weights %s', (weights) => {
  const weightOf = (row) => (weights ? row.w : 1)
  const { summary, balance } = described({ ...BALANCE, columns: ['base', 'age'], weights, where: 'g > 1' })
  const kept = rows.filter(({ g }) => g > 1)
  expect(summary).toMatchObject(['base', 'age'].map((name) => ({ name, ...literalMoments(kept, name, weightOf) })))
  expect(summary[1]).toMatchObject({ min: 14, max: 16 })
  const arms = [0, 1].map((arm) => kept.filter(({ treated }) => treated === arm))
  expect(balance[0].means).toEqual(arms.map((arm) => literalMoments(arm, 'base', weightOf).mean))
  expect(balance[0].difference).toBeCloseTo(balance[0].means[1] - balance[0].means[0], 10)
})

it.each([
  ['base ~ treated', {}],
  ['base ~ treated | pair', { strata: ['pair'] }],
  ['base ~ track', { by: 'track' }],
])('takes its p-value from the recommended test of %s', (formula, settings) => {
  const [row] = described({ ...BALANCE, columns: ['base'], ...settings }).balance
  const { estimate, verdict, tests } = run(rows, formula, { draws: 199, methods: ['recommended'] })
  expect(row).toMatchObject({ method: verdict.method, p: tests[verdict.method].p })
  expect(row.difference).toEqual(estimate && expect.closeTo(estimate, 10))
})

it('keeps its level where a test that ignores the clusters does not', () => {
  const samples = upTo(60).map((seed) => pupils({ seed, shared: 1, schools: 14 }))
  const trusted = samples.filter(
    (data) => described({ ...BALANCE, draws: 99, columns: ['base'] }, data).balance[0].p <= 0.05,
  )
  const naive = samples.filter(
    (data) => run(data, 'base ~ treated', { methods: ['classical'] }).tests.classical.p <= 0.05,
  )
  expect(trusted.length).toBeLessThanOrEqual(7)
  expect(naive.length).toBeGreaterThan(20)
})

it('shows text as shares, and says why a row has no test', () => {
  const { balance } = described({ ...BALANCE, columns: ['track', 'treated'] })
  expect(balance.map(({ name }) => name)).toEqual(['track=arts', 'track=science', 'track=trades', 'treated'])
  expect(total(balance.slice(0, 3).map(({ means }) => means[0]))).toBeCloseTo(1, 12)
  expect(balance[3]).toMatchObject({ difference: 1, unavailable: 'It does not vary within the groups.' })
})

it('gives no p-value without clusters, and warns of clusters finer than the assignment', () => {
  const bare = described({ columns: ['base'], by: 'treated' })
  expect(bare.balance[0].p).toBeUndefined()
  expect(bare.warnings).toEqual(['The groups are not tested, as no column to cluster by is named.'])
  const classes = rows.map((row, place) => ({ ...row, class_id: 2 * row.g + (place % 2) }))
  expect(described({ ...BALANCE, columns: ['base'], cluster: ['class_id'] }, classes).warnings.join()).toContain(
    'is set by',
  )
})

it('under the confidentiality switch, gives no single value and no share of a few rows', () => {
  const rare = rows.map((row, place) => ({ ...row, twin: Number(place < 40 && place % 13 === 0) }))
  const spec = { ...BALANCE, columns: ['age', 'twin'] }
  const { summary, balance, groups, warnings } = described(spec, rare, { confidential: true })
  expect(summary).toEqual([{ name: 'age', factors: [{ name: 'age' }], ...literalMoments(rare, 'age') }])
  expect(balance.map(({ name, p }) => [name, p])).toEqual([['age', described(spec, rare).balance[0].p]])
  expect(groups.map(({ value }) => value)).toEqual([0, 1])
  expect(warnings.join()).toContain('1 of the columns cannot be shown')
  expect(described({ ...spec, by: 'twin' }, rare, { confidential: true }).groups).toBeUndefined()
})

it.each([
  [{ columns: ['base:age'] }, 'an interaction'],
  [{ columns: ['age'], by: 'base' }, 'too many'],
  [{ columns: ['age'], where: 'age > 99' }, 'No rows are left'],
  [{ columns: ['age'], strata: ['pair'] }, 'Strata serve only'],
  [{ columns: ['age'], weights: 'base' }, 'negative'],
  [{ ...BALANCE, columns: ['age'], method: 'magic' }, 'no method "magic"'],
])('refuses %j', (spec, reason) => {
  expect(() => described(spec)).toThrow(reason)
})
