import { UserError } from '../contract/errors.ts'
import { groupDots, groupSums } from '../numerics/group-sums.ts'
import { cross, type Grouping, groupSizes, isNested, parentsIn, pickRows, sortByGroup } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { norm, range, zeros } from '../numerics/vectors.ts'
import type { FixedEffect, Frame } from './frame.ts'
import { carryRounding } from './rounding.ts'

const MOST_AVERAGED_LEVELS = 500

/** The cluster-by-period cells that have rows, in that order; with no time variable, the clusters. */
export interface Cells extends Grouping {
  readonly cluster: Int32Array
  readonly period: Int32Array
  /** Total weight: P in Ferman and Pinto. */
  readonly weight: Float64Array
  /** The variance of the cell's mean per unit of row variance: 1 / M. */
  readonly noise: Float64Array
  /** The weighted mean of a frame vector in each cell. */
  means(vector: Float64Array): Float64Array
}

export const cellsOf = perObject((frame: Frame): Cells => {
  const { rootWeights, period, cellSize } = frame
  const { codes, count } = period ? cross(frame.cluster, period) : frame.cluster
  const cells = { codes, count }
  const weight = groupDots(cells, rootWeights, rootWeights)
  const perWeight = (sums: Float64Array): Float64Array => {
    for (let cell = 0; cell < count; cell++) sums[cell] /= weight[cell]
    return sums
  }
  const means = (vector: Float64Array): Float64Array => perWeight(groupDots(cells, rootWeights, vector))
  const cluster = new Int32Array(count)
  const periods = new Int32Array(count)
  for (let i = 0; i < codes.length; i++) {
    cluster[codes[i]] = frame.cluster.codes[i]
    if (period) periods[codes[i]] = period.codes[i]
  }
  const noise = cellSize
    ? means(cellSize.map((size, i) => size * rootWeights[i])).map((size) => 1 / size)
    : perWeight(perWeight(groupSums(cells, frame.squaredWeights)))
  return { codes, count, cluster, period: periods, weight, noise, means }
})

export interface Aggregation {
  readonly frame: Frame
  /** The fixed effects that are constant within cells. */
  readonly fixedEffects: FixedEffect[]
  /** For the others, the share of each level in each cell. */
  readonly shares: Float64Array[]
  /** A vector on the original frame, as cell means on the new one. */
  apply(vector: Float64Array): Float64Array
}

/** Whether every fixed effect is constant within cells, or has few enough levels to be averaged. */
export function canAggregate(frame: Frame, fixedEffects: readonly FixedEffect[]): boolean {
  return fixedEffects.every((effect) => effect.count <= MOST_AVERAGED_LEVELS || isNested(cellsOf(frame), effect))
}

/** The averaged dummies of a fixed effect that varies within cells, scaled by the cells' `rootWeights`. */
function sharesOf(effect: Grouping, frame: Frame, rootWeights: Float64Array): Float64Array[] {
  const cells = cellsOf(frame)
  const shares = range(effect.count).map(() => zeros(cells.count))
  cells.codes.forEach((cell, i) => {
    shares[effect.codes[i]][cell] += (frame.rootWeights[i] ** 2 / cells.weight[cell]) * rootWeights[cell]
  })
  return shares
}

/** One row per cell. A cell weighs what its average row weighs, so unweighted data give unweighted means. */
export function aggregate(frame: Frame, fixedEffects: readonly FixedEffect[]): Aggregation {
  if (!canAggregate(frame, fixedEffects)) {
    throw new UserError(
      `A fixed effect with over ${MOST_AVERAGED_LEVELS} levels varies within cluster-by-period cells, so it cannot be averaged.`,
      'Drop that fixed effect, or analyse the rows without aggregating.',
    )
  }
  const cells = cellsOf(frame)
  const source = new Int32Array(cells.count)
  for (let row = 0; row < frame.length; row++) source[cells.codes[row]] = row
  const onCells = <T extends Grouping>(grouping: T): T => pickRows(grouping, source)
  const carry = <T extends Grouping>(grouping: T | undefined): T | undefined => {
    if (!grouping || parentsIn(cells, grouping)) return grouping && onCells(grouping)
    throw new UserError(
      'The second clustering, or the grouping of the bootstrap weights, varies within cluster-by-period cells.',
      'Remove it, or analyse the rows without aggregating.',
    )
  }
  const rowCounts = groupSums(cells, frame.counts)
  const rootWeights = cells.weight.map((weight, cell) => Math.sqrt(weight / rowCounts[cell]))
  const shrinkage = norm(rootWeights) / norm(frame.rootWeights)
  const apply = (vector: Float64Array): Float64Array => {
    const means = cells.means(vector)
    for (let cell = 0; cell < cells.count; cell++) means[cell] *= rootWeights[cell]
    carryRounding(vector, means, shrinkage)
    return means
  }
  const constant = fixedEffects.filter((effect) => isNested(cells, effect))
  const cluster = onCells(frame.cluster)
  return {
    frame: {
      length: cells.count,
      observations: cells.count,
      rootWeights,
      cluster,
      starts: sortByGroup(cluster).starts,
      sizes: groupSizes(cluster),
      secondCluster: carry(frame.secondCluster),
      drawBy: carry(frame.drawBy),
      period: carry(frame.period),
      counts: zeros(cells.count).fill(1),
      squaredWeights: rootWeights.map((root) => root ** 4),
      meanWeight: frame.meanWeight,
      // Averaging single rows reveals no size, so there the weights still stand for it.
      cellSize: frame.cellSize || cells.count < frame.observations ? cells.noise.map((noise) => 1 / noise) : undefined,
      varianceCovariates: frame.varianceCovariates,
    },
    fixedEffects: constant.map(onCells),
    shares: fixedEffects
      .filter((effect) => !constant.includes(effect))
      .flatMap((effect) => sharesOf(effect, frame, rootWeights)),
    apply,
  }
}
