import { message } from '../../contract/message.ts'
import type { Cohort, Comparison } from './comparison.ts'
import { Cholesky } from '../../numerics/cholesky.ts'
import { groupDots } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, dot, zeros } from '../../numerics/vectors.ts'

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
  const sideOf = (period: number): number => +(periodWeights[period] > 0)
  // The weight before and after the start: in all, and in the cells that each group has.
  const wanted = zeros(2)
  const present = zeros(2 * groups)
  periodWeights.forEach((weight, period) => {
    wanted[sideOf(period)] += weight
  })
  for (let cell = 0; cell < cells.count; cell++) {
    present[2 * cells.cluster[cell] + sideOf(cells.period[cell])] += periodWeights[cells.period[cell]]
  }
  const cellWeights = zeros(cells.count)
  const noise = zeros(groups)
  for (let cell = 0; cell < cells.count; cell++) {
    const g = cells.cluster[cell]
    const period = cells.period[cell]
    if (periodWeights[period] === 0) continue
    cellWeights[cell] = (periodWeights[period] * wanted[sideOf(period)]) / present[2 * g + sideOf(period)]
    noise[g] += cellWeights[cell] ** 2 * cells.noise[cell]
  }
  for (let at = 0; at < 2 * groups; at++) if (present[at] === 0 && wanted[at & 1] !== 0) noise[at >> 1] = NaN
  return { cellWeights, noise }
}

/** Cells in all the contrasts that are kept for one frame. */
const MOST_KEPT_CELLS = 2e6

/** Placebo laws meet the same few combinations of periods again and again. */
const contrastsOn = perObject((cells: Comparison['cells']) => {
  const kept: (PeriodContrast & Pick<Cohort, 'periodWeights'>)[][] = []
  let keptCells = 0
  return ({ start, periodWeights, groupWeights }: Cohort): PeriodContrast => {
    const known = kept[start]?.find((other) => other.periodWeights.every((weight, t) => weight === periodWeights[t]))
    if (known) return known
    const contrast = contrastOfPeriods(cells, groupWeights.length, periodWeights)
    keptCells += cells.count
    if (keptCells <= MOST_KEPT_CELLS) kept[start] = [...(kept[start] ?? []), { ...contrast, periodWeights }]
    return contrast
  }
})

export function groupContrasts({ cells, controls, treatment }: Comparison, cohort: Cohort): GroupContrasts {
  const { cellWeights, noise } = contrastsOn(cells)(cohort)
  const shares = zeros(noise.length)
  const share = (side: number[], total: number): void => {
    const usable = side.filter((g) => !Number.isNaN(noise[g]))
    const weight = usable.reduce((all, g) => all + cohort.groupWeights[g], 0)
    for (const g of usable) shares[g] = (total * cohort.groupWeights[g]) / weight
  }
  share(cohort.members, cohort.weight / treatment.step)
  share(controls, -cohort.weight / treatment.step)
  return { cohort, cellWeights, noise, shares }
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
  const weights = groupWeights.map((weight, g) => (Number.isNaN(noise[g]) ? 0 : weight))
  const total = weights.reduce((a, b) => a + b)
  const columns = (covariates ?? [noise]).map((column) => column.map((value, g) => (weights[g] > 0 ? value : 0)))
  const means = columns.map((column) => dot(weights, column) / total)
  const centred = columns.map((column, j) => column.map((value) => value - means[j]))
  const weighted = centred.map((column) => column.map((value, g) => value * weights[g]))
  const gram = Float64Array.from(weighted.flatMap((left) => centred.map((right) => dot(left, right))))
  const references = columns.map((_, j) => gram[j * (columns.length + 1)] + 1e-8 * total * means[j] ** 2)
  const factor = new Cholesky(gram, columns.length, references)
  const ones = zeros(noise.length).fill(1)
  return (values) => {
    if (factor.rank === 0) return { variances: ones, rule: 'constant-covariates' }
    const squares = values.map((value) => value * value)
    const slopes = factor.solve(Float64Array.from(weighted, (column) => dot(column, squares)))
    const variances = zeros(noise.length).fill(dot(weights, squares) / total)
    const constant = variances[0] - slopes[0] * means[0]
    centred.forEach((column, j) => addScaled(variances, slopes[j], column))
    if (variances.every((variance, g) => variance > 0 || weights[g] === 0)) return { variances, rule: 'fitted' }
    return !covariates && constant < 0
      ? { variances: noise, rule: 'negative-constant' }
      : { variances: ones, rule: 'negative-slope' }
  }
}
