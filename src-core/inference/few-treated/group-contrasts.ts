import { message } from '../../contract/message.ts'
import type { Cohort, Comparison } from './comparison.ts'
import { Cholesky } from '../../numerics/cholesky.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, copyOf, dot, product, sum, zeros } from '../../numerics/vectors.ts'

export const NO_COMPARISON_GROUP = {
  unavailable: message`No comparison group is observed both before and after each start.`,
}

/** One cohort's combination of periods, applied to every group (Ferman and Pinto, eq. 2). */
export interface GroupContrasts {
  readonly cohort: Cohort
  /** Each cell's weight in its group's W. */
  readonly cellWeights: Float64Array
  /** The part of var(W) that falls with cell size: the sum of a^2 / M. NaN for a group with no W. */
  readonly noise: Float64Array
  /** Each group's weight in the estimate (eq. 3): of one sign for members, and of the other for comparison groups. */
  readonly shares: Float64Array
}

type PeriodContrast = Pick<GroupContrasts, 'cellWeights' | 'noise'>

/**
 * A group with empty cells spreads their weight over its other periods on the same side of the start.
 * One with no period on a side has no W for that cohort.
 */
function contrastOfPeriods(cells: Comparison['cells'], groups: number, periodWeights: Float64Array): PeriodContrast {
  const { cluster, period, count } = cells
  // The weight before and after the start: in all, and in the cells that each group has.
  const wanted = zeros(2)
  const present = zeros(2 * groups)
  for (let t = 0; t < periodWeights.length; t++) wanted[periodWeights[t] > 0 ? 1 : 0] += periodWeights[t]
  for (let cell = 0; cell < count; cell++) {
    const weight = periodWeights[period[cell]]
    present[2 * cluster[cell] + (weight > 0 ? 1 : 0)] += weight
  }
  const stretches = zeros(2 * groups)
  for (let at = 0; at < 2 * groups; at++) stretches[at] = present[at] === 0 ? 0 : wanted[at & 1] / present[at]
  const cellWeights = zeros(count)
  const noise = zeros(groups)
  for (let cell = 0; cell < count; cell++) {
    const weight = periodWeights[period[cell]]
    cellWeights[cell] = weight * stretches[2 * cluster[cell] + (weight > 0 ? 1 : 0)]
    noise[cluster[cell]] += cellWeights[cell] * cellWeights[cell] * cells.noise[cell]
  }
  for (let at = 0; at < 2 * groups; at++) if (present[at] === 0 && wanted[at & 1] !== 0) noise[at >> 1] = NaN
  return { cellWeights, noise }
}

/** Cells in all the contrasts that are kept for one frame. */
const MOST_KEPT_CELLS = 4e6

function areEqual(left: Float64Array, right: Float64Array): boolean {
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return false
  return true
}

/**
 * Placebo laws meet the same combinations of periods again and again: one for each start in a balanced panel, and
 * else one for each start and group. Those of larger cohorts seldom return, so they are not kept.
 */
const contrastsOn = perObject((cells: Comparison['cells']) => {
  const kept = new Map<number, { periodWeights: Float64Array; contrast: PeriodContrast }>()
  return ({ members, periodWeights, groupWeights }: Cohort): PeriodContrast => {
    let key = 0
    for (let t = 0; t < periodWeights.length; t++) key += periodWeights[t] * (t + 1) * (t + 1)
    const known = kept.get(key)
    if (known && areEqual(known.periodWeights, periodWeights)) return known.contrast
    const contrast = contrastOfPeriods(cells, groupWeights.length, periodWeights)
    if (members.length === 1 && kept.size * cells.count < MOST_KEPT_CELLS) kept.set(key, { periodWeights, contrast })
    return contrast
  }
})

/** Divides a total among the groups of one side that have a W. */
function share(total: number, side: number[], groupWeights: Float64Array, { noise, shares }: GroupContrasts): void {
  let weight = 0
  for (let i = 0; i < side.length; i++) if (!Number.isNaN(noise[side[i]])) weight += groupWeights[side[i]]
  const perWeight = total / weight
  for (let i = 0; i < side.length; i++)
    if (!Number.isNaN(noise[side[i]])) shares[side[i]] = perWeight * groupWeights[side[i]]
}

export function groupContrasts({ cells, controls, treatment }: Comparison, cohort: Cohort): GroupContrasts {
  const { cellWeights, noise } = contrastsOn(cells)(cohort)
  const contrasts = { cohort, cellWeights, noise, shares: zeros(noise.length) }
  share(cohort.weight / treatment.step, cohort.members, cohort.groupWeights, contrasts)
  share(-cohort.weight / treatment.step, controls, cohort.groupWeights, contrasts)
  return contrasts
}

/** W for every group, from the mean residual in each cell. */
export function contrastValues(
  { cells }: Comparison,
  { cellWeights, noise }: GroupContrasts,
  cellMeans: Float64Array,
): Float64Array {
  return groupDots({ codes: cells.cluster, count: noise.length }, cellWeights, cellMeans)
}

export type VarianceRule = 'fitted' | 'constant-covariates' | 'negative-constant' | 'negative-slope'

export interface VarianceFit {
  readonly variances: Float64Array
  readonly rule: VarianceRule
}

/**
 * Prepares the weighted regression of W^2 on a constant and 1 / M (Ferman and Pinto, section II.C, step 3), with their
 * rule for fitted values that are not positive (section V.A). `covariates` replaces the cell-size term.
 */
export function varianceModel(
  { noise }: Pick<GroupContrasts, 'noise'>,
  groupWeights: Float64Array,
  covariates?: Float64Array[],
): (values: Float64Array) => VarianceFit {
  const groups = noise.length
  const weights = copyOf(groupWeights)
  for (let g = 0; g < groups; g++) if (Number.isNaN(noise[g])) weights[g] = 0
  const total = sum(weights)
  const centred = (covariates ?? [noise]).map(copyOf)
  const means = centred.map((column) => {
    for (let g = 0; g < groups; g++) if (weights[g] === 0) column[g] = 0
    const mean = dot(weights, column) / total
    for (let g = 0; g < groups; g++) column[g] -= mean
    return mean
  })
  const weighted = centred.map((column) => product(column, weights))
  const gram = new Float64Array(weighted.flatMap((left) => centred.map((right) => dot(left, right))))
  const references = means.map((mean, j) => gram[j * (means.length + 1)] + 1e-8 * total * mean ** 2)
  const factor = new Cholesky(gram, means.length, references)
  const ones = zeros(groups).fill(1)
  return (values) => {
    if (factor.rank === 0) return { variances: ones, rule: 'constant-covariates' }
    const squares = product(values, values)
    const slopes = factor.solve(new Float64Array(weighted.map((column) => dot(column, squares))))
    const variances = zeros(noise.length).fill(dot(weights, squares) / total)
    const constant = variances[0] - slopes[0] * means[0]
    centred.forEach((column, j) => addScaled(variances, slopes[j], column))
    if (variances.every((variance, g) => variance > 0 || weights[g] === 0)) return { variances, rule: 'fitted' }
    return !covariates && constant < 0
      ? { variances: noise, rule: 'negative-constant' }
      : { variances: ones, rule: 'negative-slope' }
  }
}
