import { message } from '../../contract/message.ts'
import { type Treatment, treatmentOf } from '../../diagnostics/treatment.ts'
import type { Cells } from '../../linear/aggregate.ts'
import { type Design, influenceNorm } from '../../linear/design.ts'
import { clusterWeights } from '../../linear/frame.ts'
import { groupDots, groupStarts } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { dot, largest, range, scale, sum, zeros } from '../../numerics/vectors.ts'
import type { Unavailable } from '../method.ts'
import { sizedCellsOf } from './cell-sizes.ts'

/** Treated groups that share a start, and the combination of periods that compares them with the rest. */
export interface Cohort {
  readonly start: number
  readonly members: number[]
  /** a_t of Ferman and Pinto: negative before the start. */
  readonly periodWeights: Float64Array
  /** The cohort's weight in the effect of treatment, which is the estimate times the treatment's `step`. */
  readonly weight: number
  /** Each group's weight among the members, or among the comparison groups. */
  readonly groupWeights: Float64Array
}

/** The estimate written as comparisons of group means, which is what every few-treated method needs. */
export interface Comparison {
  readonly cells: Cells
  readonly treatment: Treatment
  readonly cohorts: Cohort[]
  readonly controls: number[]
  /** Whether the model removes the groups' levels, so that the estimate is a difference in differences. */
  readonly differenced: boolean
}

/** A sum of the cells' weights in the effect that is below this is zero. */
const NEGLIGIBLE = 1e-7

/** The treatment, if it is one that groups take up once and keep. */
function absorbingTreatment(design: Design): Treatment | Unavailable {
  if (design.frame.secondCluster)
    return { unavailable: message`It assumes independent groups, so it does not apply to two-way clustering.` }
  if (!design.regressor)
    return { unavailable: message`It tests one treatment coefficient, not several or a combination.` }
  const treatment = treatmentOf(design)
  if (!treatment || treatment.coding === 'dose') {
    return {
      unavailable: message`It needs a treatment that is 0 or 1, and this regressor takes other values. Recode it if it marks treatment.`,
    }
  }
  if (treatment.kind === 'within-cluster') {
    return {
      unavailable: design.frame.period
        ? message`Treatment must be the same for all rows of a cluster in a period, and here it varies within them.`
        : message`Treatment varies within clusters. If it starts at a date, choose the time variable.`,
    }
  }
  if (treatment.kind === 'reversing') {
    return {
      unavailable: message`Treatment must stay on once it starts, and it switches off in ${treatment.reversals} of the clusters. Leave out the periods after it ends.`,
    }
  }
  return treatment
}

/** Where each group's cells start. */
const firstCellsOf = perObject(({ cluster }: Cells) => groupStarts({ codes: cluster, count: largest(cluster) + 1 }))

/** For each period, the total of a value over the cells of some groups. */
type PeriodTotals = (values: Float64Array, include: (group: number) => boolean) => Float64Array

function periodTotals(cells: Cells, periods: number): PeriodTotals {
  const firstCells = firstCellsOf(cells)
  const { period } = cells
  return (values, include) => {
    const totals = zeros(periods)
    for (let g = 0; g + 1 < firstCells.length; g++) {
      if (!include(g)) continue
      for (let cell = firstCells[g], end = firstCells[g + 1]; cell < end; cell++) totals[period[cell]] += values[cell]
    }
    return totals
  }
}

/** Ferman and Pinto's eq. 2 with weights: each period's share of its side of the start, negative before it. */
function beforeAfterWeights(sizes: Float64Array, start: number): Float64Array {
  scale(sizes.subarray(0, start), -1 / sum(sizes.subarray(0, start)))
  scale(sizes.subarray(start), 1 / sum(sizes.subarray(start)))
  return sizes
}

/** A cohort of a difference in differences weighs its size times the periods before times the periods after. */
function weighByTiming(cohorts: { start: number; sizes: Float64Array }[]): Pick<Cohort, 'weight' | 'periodWeights'>[] {
  const weights = cohorts.map(({ start, sizes }) => sum(sizes) * start * (sizes.length - start))
  const total = sum(weights)
  return cohorts.map(({ start, sizes }, c) => ({
    weight: weights[c] / total,
    periodWeights: beforeAfterWeights(sizes, start),
  }))
}

const NONE_UNTREATED: Unavailable = {
  unavailable: message`Every cluster is treated at some time, so none is left to compare with. Keep only the periods before the last start.`,
}
const NO_PERIOD_EFFECTS: Unavailable = {
  unavailable: message`The model must compare treated with untreated clusters in the same periods. Add the time variable as a fixed effect.`,
}
const REPEAL_IN_LEVELS: Unavailable = {
  unavailable: message`The treatment switches off, which can be tested only as a change within clusters. Add the cluster variable as a fixed effect.`,
}
const NO_CONSTANT: Unavailable = {
  unavailable: message`Without a constant, this coding of the treatment compares no groups. Add a constant, or recode it as 0 for untreated and 1 for treated.`,
}

/** Writes the estimate as in Ferman and Pinto's eq. 3, for each cohort; or says why the design is no such comparison. */
export const readComparison = perObject((design: Design): Comparison | Unavailable => {
  const treatment = absorbingTreatment(design)
  if ('unavailable' in treatment) return treatment
  const { frame } = design
  const { start, switches, step } = treatment
  const cells = sizedCellsOf(frame)
  const byPeriod = periodTotals(cells, frame.period?.count ?? 1)
  // What each cell's mean error adds to the effect of treatment.
  const influence = scale(groupDots(cells, design.directions[0], frame.rootWeights), step * influenceNorm(design))
  const differenced =
    treatment.kind !== 'cluster-level' && Math.abs(sum(byPeriod(influence, (g) => switches[g] === 1))) < NEGLIGIBLE
  if (treatment.countsChanges && !differenced) return REPEAL_IN_LEVELS

  const groups = range(frame.cluster.count)
  // A group that is treated throughout never changes, so in a difference in differences it is a comparison group.
  const cohortOf = groups.map((g) => (switches[g] ? start[g] : differenced ? -1 : Math.min(start[g], 0)))
  const controls = groups.filter((g) => cohortOf[g] < 0)
  if (controls.length === 0) return NONE_UNTREATED
  const starts = [...new Set(cohortOf.filter((period) => period >= 0))].sort((a, b) => a - b)
  const overall = byPeriod(influence, () => true)
  if (starts.some((period) => Math.abs(sum(overall.subarray(period))) > NEGLIGIBLE)) return NO_PERIOD_EFFECTS
  if (Math.abs(dot(influence, treatment.share) - 1) > 10 * NEGLIGIBLE) return NO_CONSTANT

  const inCohort = (values: Float64Array, period: number): Float64Array =>
    byPeriod(values, (g) => cohortOf[g] === period)
  // Without group effects the estimate is no difference in differences; its own weights say what it compares.
  const weighting = differenced
    ? weighByTiming(starts.map((period) => ({ start: period, sizes: inCohort(cells.weight, period) })))
    : starts.map((period) => ({ weight: 1, periodWeights: inCohort(influence, period) }))
  const cohorts = starts.map((period, c) => ({
    start: period,
    members: groups.filter((g) => cohortOf[g] === period),
    groupWeights: clusterWeights(frame),
    ...weighting[c],
  }))
  return { cells, treatment, cohorts, controls, differenced }
})
