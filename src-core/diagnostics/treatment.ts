import type { CoreTreatmentTiming } from '../contract/results/diagnostics.ts'
import { type Cells, cellsOf } from '../linear/aggregate.ts'
import type { Design } from '../linear/design.ts'
import type { Frame } from '../linear/frame.ts'
import { groupDots } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { sum } from '../numerics/vectors.ts'

interface Coding {
  /** A dose is any other regressor that is zero throughout some clusters; nonzero counts as treated. */
  readonly coding: 'zero-one' | 'two-valued' | 'dose'
  /** What treatment adds to the regressor: -1 where it is coded 1 to 0. One for a dose. */
  readonly step: number
  /** The share of each cell that is treated. */
  readonly share: Float64Array
  /** A repeal: clusters that never change count as untreated, though the regressor is as low in them as after it. */
  readonly countsChanges?: boolean
}

/** Who is treated and when, as read from the tested regressor. */
export interface Treatment extends Coding {
  readonly kind: CoreTreatmentTiming['kind']
  /** Each cluster's first treated period, or -1 if it has none. */
  readonly start: Int32Array
  /** 1 for the clusters that have both treated and untreated rows. */
  readonly switches: Uint8Array
  readonly treatedClusters: number
  readonly alwaysTreated: number
  readonly reversals: number
}

const EXACT = 1e-9
/** Years of schooling are zero for a few people, which does not make the rest a treated group. */
const FEWEST_WITHOUT_DOSE = 0.05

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

function readCoding(frame: Frame, cells: Cells, regressor: Float64Array): Coding | undefined {
  const means = cells.means(regressor)
  const squares = groupDots(frame.cluster, regressor, regressor)
  const sums = groupDots(frame.cluster, regressor, frame.rootWeights)
  // A variable is 0/1 when it equals its own square.
  if (
    means.every((mean) => mean >= 0 && mean <= 1 + EXACT) &&
    squares.every((square, g) => Math.abs(square - sums[g]) <= EXACT * square)
  ) {
    return { coding: 'zero-one', step: 1, share: means.map((mean) => (mean > 1 - 1e-12 ? 1 : mean)) }
  }

  const low = means.reduce((a, b) => Math.min(a, b))
  const high = means.reduce((a, b) => Math.max(a, b))
  const isEnd = (mean: number): boolean => Math.min(mean - low, high - mean) <= EXACT * (high - low)
  if (high > low && means.every(isEnd) && cellValues(frame, regressor)) {
    const untreated = Math.abs(low) <= Math.abs(high) ? low : high
    const step = untreated === low ? high - low : low - high
    return { coding: 'two-valued', step, share: means.map((mean) => Math.round(Math.abs((mean - untreated) / step))) }
  }
  if (squares.filter((square) => square === 0).length < FEWEST_WITHOUT_DOSE * squares.length) return undefined
  return { coding: 'dose', step: 1, share: means.map((mean) => +(mean !== 0)) }
}

function withTiming(coding: Coding, cells: Cells, clusters: number): Treatment {
  const start = new Int32Array(clusters).fill(-1)
  const hasUntreatedRows = new Uint8Array(clusters)
  const reversed = new Uint8Array(clusters)
  let mixed = false
  coding.share.forEach((share, cell) => {
    const g = cells.cluster[cell]
    if (share > 0 && start[g] < 0) start[g] = cells.period[cell]
    if (share < 1) hasUntreatedRows[g] = 1
    if (share === 0 && start[g] >= 0) reversed[g] = 1
    if (share > 0 && share < 1) mixed = true
  })
  const switches = hasUntreatedRows.map((untreated, g) => +(untreated === 1 && start[g] >= 0))
  const starts = new Set(start.filter((_, g) => switches[g])).size
  const treatedClusters = start.filter((period) => period >= 0).length
  const reversals = sum(reversed)
  const timing = starts === 0 ? 'cluster-level' : starts === 1 ? 'common-start' : 'staggered'
  const kind = mixed ? 'within-cluster' : reversals > 0 ? 'reversing' : timing
  return {
    ...coding,
    kind,
    start,
    switches,
    treatedClusters,
    alwaysTreated: treatedClusters - sum(switches),
    reversals,
  }
}

/** Which of a regressor's two values marks treatment: the one that clusters move to, and that most do not hold throughout. */
function oriented(asCoded: Treatment, cells: Cells): Treatment {
  const { coding, kind, step, share, start, alwaysTreated, treatedClusters } = asCoded
  if (coding === 'dose' || (kind !== 'reversing' && kind !== 'within-cluster')) return asCoded
  const clusters = start.length
  const mirror = withTiming({ coding, step: -step, share: share.map((treated) => 1 - treated) }, cells, clusters)
  if (mirror.kind !== 'common-start' && mirror.kind !== 'staggered') {
    return alwaysTreated > clusters / 2 && treatedClusters === clusters ? mirror : asCoded
  }
  if (alwaysTreated > 0 || mirror.alwaysTreated === 0) return mirror
  const changed = mirror.share.map((treated, cell) => treated * mirror.switches[cells.cluster[cell]])
  return withTiming({ coding, step: -step, share: changed, countsChanges: true }, cells, clusters)
}

export function readTreatment(frame: Frame, regressor: Float64Array): Treatment | undefined {
  const cells = cellsOf(frame)
  const coding = readCoding(frame, cells, regressor)
  return coding && oriented(withTiming(coding, cells, frame.cluster.count), cells)
}

/** Undefined unless one coefficient is tested and its regressor marks some rows as treated. */
export const treatmentOf = perObject(({ frame, regressor }: Design) => regressor && readTreatment(frame, regressor))
