import type { CoreTreatmentTiming } from '../contract/results/diagnostics.ts'
import { type Cells, cellsOf } from '../linear/aggregate.ts'
import type { Design } from '../linear/design.ts'
import type { Frame } from '../linear/frame.ts'
import { groupDots } from '../numerics/group-sums.ts'
import { perObject } from '../numerics/memo.ts'
import { sum, wholeZeros, zeros } from '../numerics/vectors.ts'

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
  readonly switches: Int32Array
  /** The weight of each cluster's treated rows. */
  readonly exposure: Float64Array
  readonly treatedClusters: number
  readonly alwaysTreated: number
  readonly reversals: number
}

/** A treatment as far as it is known cluster by cluster. */
export type Uptake = Omit<Treatment, 'share'>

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

/** Whether the regressor is seen to have a third value, or to vary within a cell. A measurement shows it at once. */
function exceedsTwoValues({ rootWeights }: Frame, regressor: Float64Array): boolean {
  const differs = (a: number, b: number): boolean => Math.abs(a - b) > 1e3 * EXACT * (Math.abs(a) + Math.abs(b))
  const seen: number[] = []
  for (let i = 0; i < regressor.length && seen.length < 3; i++) {
    if (rootWeights[i] === 0 && regressor[i] !== 0) return true
    const value = regressor[i] / rootWeights[i]
    if (rootWeights[i] > 0 && seen.every((earlier) => differs(earlier, value))) seen.push(value)
  }
  return seen.length > 2
}

function twoValuedCoding(frame: Frame, regressor: Float64Array): Coding | undefined {
  const means = exceedsTwoValues(frame, regressor) ? undefined : cellValues(frame, regressor)
  if (!means) return undefined
  const low = means.reduce((a, b) => Math.min(a, b))
  const high = means.reduce((a, b) => Math.max(a, b))
  const isEnd = (mean: number): boolean => Math.min(mean - low, high - mean) <= EXACT * (high - low)
  if (!(high > low && means.every(isEnd))) return undefined
  const untreated = Math.abs(low) <= Math.abs(high) ? low : high
  const step = untreated === low ? high - low : low - high
  return { coding: 'two-valued', step, share: means.map((mean) => Math.round(Math.abs((mean - untreated) / step))) }
}

/** Undefined unless every mean lies between zero and one. */
function asShares(means: Float64Array): Float64Array | undefined {
  for (let cell = 0; cell < means.length; cell++) {
    if (!(means[cell] >= 0 && means[cell] <= 1 + EXACT)) return undefined
    if (means[cell] > 1 - 1e-12) means[cell] = 1
  }
  return means
}

/** On data rows: three values, and too few zeros to fill the clusters that a dose would leave out. */
function isPlainlyMeasured(frame: Frame, regressor: Float64Array): boolean {
  if (frame.length < frame.observations || !exceedsTwoValues(frame, regressor)) return false
  let zeroRows = 0
  for (let at = regressor.indexOf(0); at >= 0; at = regressor.indexOf(0, at + 1)) {
    zeroRows++
    if (zeroRows >= FEWEST_WITHOUT_DOSE * frame.cluster.count) return false
  }
  return true
}

/** The cells are worked out only for a regressor that may be a treatment. */
function readCoding(frame: Frame, regressor: Float64Array): Coding | undefined {
  if (isPlainlyMeasured(frame, regressor)) return undefined
  const squares = groupDots(frame.cluster, regressor, regressor)
  const sums = groupDots(frame.cluster, regressor, frame.rootWeights)
  // A variable is 0/1 when it equals its own square.
  const isOwnSquare = squares.every((square, g) => Math.abs(square - sums[g]) <= EXACT * square)
  const share = isOwnSquare && asShares(cellsOf(frame).means(regressor))
  if (share) return { coding: 'zero-one', step: 1, share }
  const twoValued = twoValuedCoding(frame, regressor)
  if (twoValued) return twoValued
  if (squares.filter((square) => square === 0).length < FEWEST_WITHOUT_DOSE * squares.length) return undefined
  const means = cellsOf(frame).means(regressor)
  return { coding: 'dose', step: 1, share: means.map((mean) => +(mean !== 0)) }
}

/** The kind of a treatment that is taken up once and kept, and its counts. */
export function timingOf({ start, switches }: Pick<Uptake, 'start' | 'switches'>) {
  let kind: Uptake['kind'] = 'cluster-level'
  let commonStart = -1
  let treatedClusters = 0
  let alwaysTreated = 0
  for (let g = 0; g < start.length; g++) {
    if (start[g] < 0) continue
    treatedClusters++
    if (!switches[g]) alwaysTreated++
    else if (start[g] !== commonStart) {
      kind = commonStart < 0 ? 'common-start' : 'staggered'
      commonStart = start[g]
    }
  }
  return { kind, treatedClusters, alwaysTreated }
}

function withTiming(coding: Coding, cells: Cells, clusters: number): Treatment {
  const start = wholeZeros(clusters).fill(-1)
  const switches = wholeZeros(clusters)
  const reversed = wholeZeros(clusters)
  const exposure = zeros(clusters)
  let mixed = false
  for (let cell = 0; cell < coding.share.length; cell++) {
    const share = coding.share[cell]
    const g = cells.cluster[cell]
    if (share > 0 && start[g] < 0) start[g] = cells.period[cell]
    if (share < 1) switches[g] = 1
    if (share === 0 && start[g] >= 0) reversed[g] = 1
    if (share > 0 && share < 1) mixed = true
    exposure[g] += cells.weight[cell] * share
  }
  for (let g = 0; g < clusters; g++) if (start[g] < 0) switches[g] = 0
  const reversals = sum(reversed)
  const timing = timingOf({ start, switches })
  const kind = mixed ? 'within-cluster' : reversals > 0 ? 'reversing' : timing.kind
  return { ...coding, ...timing, kind, start, switches, exposure, reversals }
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
  const coding = readCoding(frame, regressor)
  return coding && oriented(withTiming(coding, cellsOf(frame), frame.cluster.count), cellsOf(frame))
}

/** Undefined unless one coefficient is tested and its regressor marks some rows as treated. */
export const treatmentOf = perObject(({ frame, regressor }: Design) => regressor && readTreatment(frame, regressor))
