// Figures that are shown beside a test: its histogram, the clusters' shares, and the cluster that stands out.
import { expect, test } from 'vitest'
import { textOf } from '../../../src-core/contract/message.ts'
import { reasonsFor } from '../../../src-core/diagnostics/verdict.ts'
import { histogramOf } from '../../../src-core/inference/resampling/histogram.ts'
import { numbered } from '../../../src-core/model/categories.ts'
import { expectClose } from '../support/checks.ts'
import { total } from '../support/literal.ts'
import { microRows, run, upTo } from '../support/samples.ts'

test('a histogram centres its end bins on the central draws, and counts the wild ones apart', () => {
  const draws = Float64Array.from([-1e6, ...upTo(1200).map((i) => 10 + 2 * (i % 60)), 1e6, Infinity])
  expect(histogramOf(draws)).toEqual({ start: 9, width: 2, counts: Array(60).fill(20), outside: 3 })
})

test('the partial leverages of a joint test add up to one', () => {
  const { clusters } = run(microRows(1), 'y ~ x + c', { param: ['x', 'c'], methods: ['cv1'] }).diagnostics
  expectClose(total(clusters.map(({ partialLeverage }) => partialLeverage)), 1)
})

test.each([
  [20, 0.5, 0.3, undefined],
  [20, 0.51, 0.3, /treated rows: cluster "4" has 51%/],
  [20, 0.5, 0.31, /leans on cluster "8".* 31%/],
  [5, 0.5, 0.5, undefined],
  [5, 0.5, 0.51, /leans on cluster "8".* 51%/],
])(
  'of %i treated clusters, one with %d of the rows and one with %d of the variance',
  (count, rows, variance, named) => {
    const facts = {
      clusters: 40,
      gStar: { independent: 30, correlated: 30 },
      dominant: { cluster: 7, share: variance },
      minority: { side: 'treated', count, others: 40 - count, largest: { cluster: 3, share: rows } },
    }
    const names = numbered('g', { codes: Int32Array.from(upTo(40)), count: 40 })
    const [, ...standouts] = reasonsFor(facts, { grade: 'reliable', concerns: [] }, names).map((reason) =>
      textOf(reason),
    )
    expect(standouts).toEqual(named ? [expect.stringMatching(named)] : [])
  },
)
