// The facts that the verdict is graded on, counted by hand.
import { describe, expect, test } from 'vitest'
import { unevenResiduals } from '../../../src-core/diagnostics/residual-spread.ts'
import { treatmentOf } from '../../../src-core/diagnostics/treatment.ts'
import { designFacts } from '../../../src-core/estimators/least-squares/design-facts.ts'
import { numbered } from '../../../src-core/model/categories.ts'
import { expectClose } from '../support/checks.ts'
import { panelRows } from '../support/panels.ts'
import { leastSquaresFit, microRows, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const designOf = (rows, formula, options) => leastSquaresFit(tableFrom(rows), specFor(formula, options)).design
const factsOf = (rows, formula, options) => designFacts(designOf(rows, formula, options))

/** Six clusters of 2, 4, ..., 12 rows, of which the first few are treated. */
const trial = (treated) => microRows(1, 6, 1, 2, 2).map((row) => ({ ...row, d: +(row.g < treated) }))

test.each([
  [2, { side: 'treated', count: 2, others: 4 }, [2, 4], 3 / 9, 1],
  [3, { side: 'treated', count: 3, others: 3 }, [2, 4, 6], 4 / 10, 2],
  [4, { side: 'untreated', count: 2, others: 4 }, [10, 12], 11 / 5, 5],
])('the minority when %i of six clusters are treated', (treated, counts, sizes, sizeRatio, largest) => {
  const { minority, treatedClusters } = factsOf(trial(treated), 'y ~ d')
  const all = sizes.reduce((a, b) => a + b)
  expect({ ...minority, treatedClusters }).toMatchObject({
    ...counts,
    treatedClusters: treated,
    largest: { cluster: largest },
  })
  expectClose(
    [minority.effective, minority.sizeRatio, minority.largest.share],
    [(all / Math.hypot(...sizes)) ** 2, sizeRatio, sizes.at(-1) / all],
  )
})

test('the degrees of freedom are those of the adjusted jackknife, and none with a pivotal cluster', () => {
  const { df } = run(trial(3), 'y ~ d', { methods: ['cv3-adjusted'] }).tests['cv3-adjusted']
  expectClose(factsOf(trial(3), 'y ~ d').df, df)
  expect(factsOf(trial(1), 'y ~ d')).toMatchObject({ df: 0, hasPivotalCluster: true, canJackknife: false })
})

test('the dominant cluster has the largest share of the variance', () => {
  const clusters = run(trial(1), 'y ~ d', { methods: ['cv1'] }).diagnostics.clusters
  const { dominant } = factsOf(trial(1), 'y ~ d')
  expect(dominant.cluster).toBe(0)
  expectClose(dominant.share, clusters[0].partialLeverage)
})

test.each([
  [[5, 6], 5, undefined],
  [[6, 5], 5, undefined],
  [[3, 2], 2, undefined],
  [[2, 5], 5, { count: 1, most: 2 }],
])(
  'a joint test of treatments in %j clusters goes by the scarcer, unless a thin one stands apart',
  ([first, second], count, thin) => {
    const rows = panelRows(1, { groups: 14, periods: 2 }).map((row) => ({
      ...row,
      a: +(row.g < first),
      b: +(row.g >= 14 - second),
    }))
    const design = designOf(rows, 'y ~ a + b', { param: ['a', 'b'] })
    const { minority, thinCoefficients } = designFacts(design, design.controls.regressors)
    expect([minority.count, thinCoefficients]).toEqual([count, thin])
  },
)

describe('two-way clustering is as weak as its weaker dimension', () => {
  const grid = (isTreated) => panelRows(1, { groups: 8, periods: 10 }).map((row) => ({ ...row, d: +isTreated(row) }))

  test.each([
    ['the second', ({ g, t }) => g < 4 && t < 2, { count: 2, others: 8 }],
    ['the first', ({ g, t }) => g < 2 && t < 4, { count: 2, others: 6 }],
    ['both', ({ g, t }) => g < 3 && t < 3, { count: 3, others: 5 }],
  ])('when treated clusters are scarce in %s', (_, isTreated, minority) => {
    const [both, ...each] = [['g', 't'], ['g'], ['t']].map((cluster) => factsOf(grid(isTreated), 'y ~ d', { cluster }))
    expect(both).toMatchObject({ twoWay: true, clusters: 8, canJackknife: false, minority })
    for (const errors of ['independent', 'correlated'])
      expectClose(both.gStar[errors], Math.min(...each.map(({ gStar }) => gStar[errors])))
    expectClose(both.df, both.gStar.independent - 1)
  })
})

test.each([
  [1, 2, 1],
  [-1, -3, -2],
  [0, -2, -2],
  [-1, 1, 2],
])(
  'of the values %d and %d the one farther from zero, or else the higher, marks treatment',
  (untreated, treated, step) => {
    const rows = trial(2).map((row) => ({ ...row, d: row.d ? treated : untreated }))
    const treatment = treatmentOf(designOf(rows, 'y ~ d'))
    expectClose([treatment.treatedClusters, treatment.step], [2, step])
  },
)

describe('an uneven outcome', () => {
  function spreadOf(squares, rows = squares.map(() => 1)) {
    const clusters = numbered('g', { codes: Int32Array.from(squares.keys()), count: squares.length })
    const found = unevenResiduals(Float64Array.from(squares), Float64Array.from(rows), clusters)
    return found && (found.inOneCluster ? 'in one' : 'in a few')
  }
  const noisy = (count, clusters) => upTo(clusters).map((g) => +(g < count))

  test.each([
    ['over half of the variance', 'in one', [4.1, 1, 1, 1, 1]],
    ['half of it', undefined, [4, 1, 1, 1, 1]],
    ['nearly all, among four clusters', undefined, [99, 1, 1, 1]],
    ['60% of it and 29% of the rows', 'in one', [6, 1, 1, 1, 1], [29, 20, 20, 20, 11]],
    ['60% of it and 31% of the rows', undefined, [6, 1, 1, 1, 1], [31, 20, 20, 20, 9]],
    ['5 noisy clusters of 40', 'in a few', noisy(5, 40)],
    ['6 of 40', undefined, noisy(6, 40)],
    ['14 of 200', 'in a few', noisy(14, 200)],
    ['15 of 200', undefined, noisy(15, 200)],
  ])('%s', (_, expected, squares, rows) => expect(spreadOf(squares, rows)).toBe(expected))
})
