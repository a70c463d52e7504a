// The evidence and the thresholds behind the findings, on patterns small enough to work out by hand.
import { describe, expect, test } from 'vitest'
import {
  chanceOfAgreement,
  followsOrderOfGroups,
  isMoreThanTreatment,
  patternOf,
  persistsAcrossClusters,
} from '../../../src-core/review/level-evidence.ts'
import { fewDraws, oddWeights } from '../../../src-core/review/settings-findings.ts'
import { expectClose } from '../support/checks.ts'
import { upTo } from '../support/samples.ts'
import { analysed, idsOf, stateRows } from './studies.ts'

const grouping = (codes) => ({ codes: Int32Array.from(codes), count: Math.max(...codes) + 1 })

/** Each group's path of the regressor over the periods, with so many rows in each cell. */
function panelOf(paths, copies = 1) {
  const rows = paths.flatMap((path, g) =>
    path.flatMap((value, t) => upTo(copies).map((copy) => ({ g, t, copy, value }))),
  )
  const by = (codeOf) => grouping(rows.map(codeOf))
  const values = Float64Array.from(rows, ({ value }) => value)
  return {
    by,
    pattern: patternOf(
      by(({ g }) => g),
      by(({ t }) => t),
      () => values,
    ),
  }
}
const levelsOf = (values) => panelOf(values.map((value) => [value])).pattern

test('the chance that independent clusters agree within groups is that of the most telling period', () => {
  const { pattern, by } = panelOf(
    [
      [0, 1],
      [0, 0],
      [0, 0],
      [0, 0],
    ],
    3,
  )
  const clusters = by(({ g, copy }) => 3 * g + copy)
  // In each group, two clusters must match the first.
  expectClose(chanceOfAgreement(pattern, clusters), 0.25 ** 2 * 0.75 ** 6)
})

describe('a regressor persists across clusters', () => {
  const persists = (paths, clusterOf = ({ t }) => t) => {
    const { pattern, by } = panelOf(paths)
    return persistsAcrossClusters(pattern, by(clusterOf))
  }
  /** Groups in opposite pairs around a steep trend. Of a group's 20 steps, so many change its sign. */
  const flipping = (groups, flips) =>
    upTo(groups).map((g) => upTo(21).map((t) => 10 * t + (-1) ** (g + Math.min(t, flips))))

  test('when its correlation over time, net of the trend, exceeds a half', () => {
    expect([4, 5].map((flips) => persists(flipping(10, flips)))).toEqual([true, false])
  })

  test('and four standard errors, which for 40 steps is 0.63', () => {
    expect([3, 4].map((flips) => persists(flipping(2, flips)))).toEqual([true, false])
  })

  test('and the clusters cut more than half of the steps', () => {
    const cutting = (cuts) => persists(flipping(10, 0), ({ t }) => Math.min(t, cuts))
    expect([11, 10].map(cutting)).toEqual([true, false])
  })
})

test.each([
  [[0, 0, 1, 5], true],
  [[5, 1, 1, 0], true],
  [[0, 1, 0, 1], false],
])('%j follows the order of its groups: %s', (values, expected) => {
  expect(followsOrderOfGroups(levelsOf(values))).toBe(expected)
})

test.each([
  ['five schools in two arms', [0, 1, 0, 1, 1], true],
  ['four schools', [0, 1, 0, 1], false],
  ['cohorts, with all the untreated in one', [1, 1, 0, 1, 1, 1], false],
  ['doses in order, with a code for none at the end', [1, 2, 3, 4, 0], false],
  ['doses in order, with it at the start', [9, 1, 2, 3, 4], false],
  ['amounts in no order', [1, 4, 2, 5, 3], true],
])('groups that are more than a description of the treatment: %s', (_, values, expected) => {
  expect(isMoreThanTreatment(levelsOf(values))).toBe(expected)
})

test.each([
  [0, true],
  [1, false],
  [2, false],
  [3, true],
])('five treated groups beside %i that never change are more than cohorts: %s', (unchanged, expected) => {
  const paths = [...Array(5).fill([0, 1]), ...Array(unchanged).fill([0, 0])]
  expect(isMoreThanTreatment(panelOf(paths).pattern)).toBe(expected)
})

test.each([
  // The exact size is the number of ranks that reject, over draws + 1.
  [10, 0.95, 'symmetric', 'unreliable', 9999],
  [11, 0.95, 'symmetric', 'caution', 9999],
  [98, 0.95, 'symmetric', 'caution', 9999],
  [99, 0.95, 'symmetric'],
  [108, 0.95, 'symmetric', 'caution', 9999],
  [109, 0.95, 'symmetric'],
  [99, 0.95, 'equal-tail', 'caution', 9999],
  [119, 0.95, 'equal-tail'],
  [999, 0.999, 'symmetric', 'caution', 99_999],
  [4999, 0.999, 'symmetric'],
])('%i draws at the level %d, %s', (draws, level, tail, ceiling, enough) => {
  const [finding] = fewDraws({ draws, level, tail })
  expect([finding?.ceiling, finding?.fix.changes.draws]).toEqual([ceiling, enough])
})

test.each([
  ['rademacher', 7, 'unreliable'],
  ['rademacher', 8, 'caution'],
  ['rademacher', 10, 'caution'],
  ['rademacher', 11, undefined],
  ['four-point', 5, 'caution'],
  ['four-point', 6, undefined],
  ['mammen', 29, 'unreliable'],
  ['mammen', 30, 'caution'],
  ['normal', 99, 'caution'],
  ['normal', 100, undefined],
])('%s weights with %i equal clusters', (wildWeights, clusters, ceiling) => {
  const facts = { clusters, df: clusters - 1, gStar: { independent: clusters, correlated: clusters } }
  expect(oddWeights({ wildWeights }, facts)[0]?.ceiling).toBe(ceiling)
})

describe('a tax in a panel of states', () => {
  const rows = stateRows({ states: 20, years: 8 })
  const findingsOn = (taxOf, formula) => {
    const taxed = rows.map((row) => ({ ...row, tax: taxOf(row) + 0.1 * row.jobless }))
    return analysed(taxed, formula, 'state').verdict.findings.map(({ id, message }) => [
      id,
      message.includes('lasting differences'),
      message.includes('changes over'),
    ])
  }

  test('lacks the effects of whatever it mostly varies with', () => {
    expect(findingsOn(({ state }) => state % 7, 'y ~ tax')).toEqual([['missing-effects', true, false]])
    expect(findingsOn(({ year }) => year, 'y ~ tax')).toEqual([['missing-effects', false, true]])
    expect(findingsOn(({ state, year }) => (state % 7) + year, 'y ~ tax | state + year')).toEqual([])
  })
})

test('a size column is offered only if every size is positive', () => {
  const rows = stateRows({ states: 20, years: 4, startOf: (state) => (state ? Infinity : 2002) })
  const gapped = rows.map((row, i) => ({ ...row, population: i === 9 ? 0 : row.population }))
  const result = analysed(gapped, 'y ~ law | state + year', 'state')
  expect([idsOf(result), result.verdict.findings[0].fix.choose]).toEqual([['cell-size'], 'cellSize'])
})
