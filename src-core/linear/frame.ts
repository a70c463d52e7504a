import { groupDots } from '../numerics/group-sums.ts'
import type { Grouping } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import type { Categories } from '../model/categories.ts'
import type { FixedEffect } from '../model/sample.ts'
import { zeros } from '../numerics/vectors.ts'

export type { FixedEffect }

/**
 * The rows that all algebra runs on, sorted by cluster.
 *
 * Rotating the data rows within a cluster changes no cluster-level statistic. So the rows of a cell (one cluster,
 * period and level of each fixed effect) become one *cell row*, their mean times the root of their total weight,
 * and what varies within cells becomes a few *spread rows*, on which every dummy is zero.
 * Half a million rows become some 1,500, and every method costs that much less.
 */
export interface Frame {
  readonly length: number
  /** Data rows behind the frame: N. */
  readonly observations: number
  /** What a constant of one becomes: the root of the weight in a cell row, zero in a spread row. */
  readonly rootWeights: Float64Array
  readonly cluster: Categories
  /** Cluster g holds the rows from `starts[g]` up to `starts[g + 1]`. */
  readonly starts: Int32Array
  /** Data rows in each cluster. */
  readonly sizes: Float64Array
  readonly secondCluster?: Categories
  readonly drawBy?: Grouping
  readonly period?: Categories
  /** Data rows in a cell row. */
  readonly counts: Float64Array
  /** The sum of squared weights in a cell row. */
  readonly squaredWeights: Float64Array
  /** The mean of the weights as given, before they were scaled to one. */
  readonly meanWeight?: number
  /** The cell-size column of aggregate data, as its mean in each cell row. */
  readonly cellSize?: Float64Array
  readonly varianceCovariates?: Float64Array[]
  /** How many dimensions of the data each row stands for, where some stand for more than one. */
  readonly dimensions?: Float64Array
  /** Where no regressor varies within cells and rows weigh the same: the cell row that each row belongs to. */
  readonly cellRow?: Int32Array
}

/** A regression laid out on a frame. Columns are scaled by the root of the weights. */
export interface FramedData {
  readonly frame: Frame
  readonly fixedEffects: FixedEffect[]
  readonly intercept: boolean
  readonly regressors: Float64Array[]
  readonly outcome: Float64Array
}

/** The total weight of each cluster. Callers share the result and leave it unchanged. */
export const clusterWeights = perObject(({ cluster, rootWeights }: Frame) =>
  groupDots(cluster, rootWeights, rootWeights),
)

/** True when every row is a data row, as methods that treat rows singly need. */
export function holdsDataRows(frame: Frame): boolean {
  return frame.length === frame.observations && !frame.rootWeights.includes(0)
}

/** The dummy for the rows of each cluster from its start on; a start of -1 is never. */
export function treatmentColumn({ length, rootWeights, cluster, period }: Frame, starts: Int32Array): Float64Array {
  const column = zeros(length)
  for (let i = 0; i < length; i++) {
    const start = starts[cluster.codes[i]]
    if (start >= 0 && (period ? period.codes[i] : 0) >= start) column[i] = rootWeights[i]
  }
  return column
}
