import type { CoreSampleReport } from '../contract/results/analysis.ts'
import { groupByValue, type Grouping, pickRows } from '../numerics/grouping.ts'
import { scale, sum } from '../numerics/vectors.ts'
import type { Categories } from './categories.ts'
import { countSingletons, type Sample } from './sample.ts'

/** A grouping on some of its rows, without the groups that have none. `former` holds each group's earlier code. */
export function narrowed<T extends Grouping>(grouping: T, rows: Int32Array): T & { readonly former: Float64Array } {
  const { codes, count, values: former } = groupByValue(grouping.codes, rows)
  const { id, label } = grouping as Partial<Categories>
  const names = id && label && { id: (code: number) => id(former[code]), label: (code: number) => label(former[code]) }
  return { ...grouping, ...names, codes, count, former }
}

export function picked(values: Float64Array, places: ArrayLike<number>): Float64Array {
  const chosen = new Float64Array(places.length)
  for (let i = 0; i < places.length; i++) chosen[i] = values[places[i]]
  return chosen
}

/**
 * The sample at the positions that an estimator can use, with the rest reported as `dropped`.
 * Periods keep their codes, so that the distance between two of them stays what it was.
 */
export function withoutRows(sample: Sample, kept: Int32Array, dropped: CoreSampleReport['dropped']): Sample {
  if (kept.length === sample.rows.length) return sample
  const narrow = <T extends Grouping>(grouping?: T): T | undefined => grouping && narrowed(grouping, kept)
  const cluster = narrowed(sample.cluster, kept)
  const fixedEffects = sample.fixedEffects.map((effect) => narrowed(effect, kept))
  const weights = sample.weights && picked(sample.weights, kept)
  const mean = weights ? sum(weights) / kept.length : 1
  return {
    ...sample,
    rows: kept.map((position) => sample.rows[position]),
    regressors: sample.regressors.map((regressor) => ({
      ...regressor,
      levels: regressor.levels.map(({ codes, level }) => ({ codes: kept.map((position) => codes[position]), level })),
    })),
    fixedEffects,
    weights: weights && scale(weights, 1 / mean),
    meanWeight: sample.meanWeight && sample.meanWeight * mean,
    cluster,
    secondCluster: narrow(sample.secondCluster),
    drawBy: narrow(sample.drawBy),
    unit: narrow(sample.unit),
    period: sample.period && pickRows(sample.period, kept),
    cellSize: sample.cellSize && picked(sample.cellSize, kept),
    varianceCovariates: sample.varianceCovariates?.map((means) => picked(means, cluster.former)),
    report: {
      ...sample.report,
      dropped: [...sample.report.dropped, ...dropped],
      singletons: countSingletons(fixedEffects),
    },
  }
}
