import type { CoreTreatmentTiming } from '../contract/results/diagnostics.ts'
import { type Cells, cellsOf } from '../model/aggregate.ts'
import type { Design } from '../model/design.ts'
import type { Frame } from '../model/frame.ts'
import { groupDots } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { sum } from '../numerics/vectors.ts'

/** Who is treated and when, as read from the tested regressor. */
export interface Treatment {
  /** A dose is any other regressor that is zero throughout some clusters; nonzero counts as treated. */
  readonly coding: 'zero-one' | 'two-valued' | 'dose'
  readonly kind: CoreTreatmentTiming['kind']
  /** The share of each cell that is treated. */
  readonly share: Float64Array
  /** Each cluster's first treated period, or -1 if it has none. */
  readonly start: Int32Array
  /** 1 for the clusters that have both treated and untreated rows. */
  readonly switches: Uint8Array
  readonly treatedClusters: number
  readonly alwaysTreated: number
  readonly reversals: number
}

const EXACT = 1e-9

/** The regressor's value in each cell, if it has one value in each. */
export function cellValues(frame: Frame, regressor: Float64Array): Float64Array | undefined {
  const cells = cellsOf(frame)
  const means = cells.means(regressor)
  for (let i = 0; i < frame.length; i++) {
    const expected = frame.rootWeights[i] * means[cells.codes[i]]
    if (Math.abs(regressor[i] - expected) > 1e-12 * Math.abs(expected)) return undefined
  }
  return means
}

function readShares(
  frame: Frame,
  cells: Cells,
  regressor: Float64Array,
): Pick<Treatment, 'coding' | 'share'> | undefined {
  const means = cells.means(regressor)
  const squares = groupDots(frame.cluster, regressor, regressor)
  const sums = groupDots(frame.cluster, regressor, frame.rootWeights)
  // A variable is 0/1 when it equals its own square.
  if (
    means.every((mean) => mean >= 0 && mean <= 1 + EXACT) &&
    squares.every((square, g) => Math.abs(square - sums[g]) <= EXACT * square)
  ) {
    return { coding: 'zero-one', share: means.map((mean) => (mean > 1 - 1e-12 ? 1 : mean)) }
  }

  const [low, high] = [means.reduce((a, b) => Math.min(a, b)), means.reduce((a, b) => Math.max(a, b))]
  const isEnd = (mean: number): boolean => Math.min(mean - low, high - mean) <= EXACT * (high - low)
  if (high > low && means.every(isEnd) && cellValues(frame, regressor)) {
    const untreated = Math.abs(low) <= Math.abs(high) ? low : high
    return { coding: 'two-valued', share: means.map((mean) => Math.round(Math.abs(mean - untreated) / (high - low))) }
  }
  if (!squares.includes(0)) return undefined
  return { coding: 'dose', share: means.map((mean) => +(mean !== 0)) }
}

export function readTreatment(frame: Frame, regressor: Float64Array): Treatment | undefined {
  const cells = cellsOf(frame)
  const read = readShares(frame, cells, regressor)
  if (!read) return undefined
  const clusters = frame.cluster.count
  const start = new Int32Array(clusters).fill(-1)
  const [untreatedRows, reversed] = [new Uint8Array(clusters), new Uint8Array(clusters)]
  let mixed = false
  read.share.forEach((share, cell) => {
    const g = cells.cluster[cell]
    if (share > 0 && start[g] < 0) start[g] = cells.period[cell]
    if (share < 1) untreatedRows[g] = 1
    if (share === 0 && start[g] >= 0) reversed[g] = 1
    if (share > 0 && share < 1) mixed = true
  })
  const switches = untreatedRows.map((untreated, g) => +(untreated === 1 && start[g] >= 0))
  const starts = new Set(start.filter((_, g) => switches[g])).size
  const treatedClusters = start.filter((period) => period >= 0).length
  const reversals = sum(reversed)
  const timing = starts === 0 ? 'cluster-level' : starts === 1 ? 'common-start' : 'staggered'
  const kind = mixed ? 'within-cluster' : reversals > 0 ? 'reversing' : timing
  return { ...read, kind, start, switches, treatedClusters, alwaysTreated: treatedClusters - sum(switches), reversals }
}

/** Undefined unless one coefficient is tested and its regressor marks some rows as treated. */
export const treatmentOf = perObject(({ frame, regressor }: Design) => regressor && readTreatment(frame, regressor))
