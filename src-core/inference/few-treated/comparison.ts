import { message } from '../../contract/message.ts'
import { type Treatment, treatmentOf, type Uptake } from '../../diagnostics/treatment.ts'
import type { Cells } from '../../linear/aggregate.ts'
import { type Design, influenceNorm } from '../../linear/design.ts'
import { clusterWeights, type Frame } from '../../linear/frame.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { groupStarts } from '../../numerics/grouping.ts'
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
export interface Comparison<Known extends Uptake = Uptake> {
  readonly cells: Cells
  readonly treatment: Known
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
function periodTotals(frame: Frame, values: Float64Array, groups: readonly number[]): Float64Array {
  const cells = sizedCellsOf(frame)
  const firstCells = firstCellsOf(cells)
  const { period } = cells
  const totals = zeros(frame.period?.count ?? 1)
  for (const g of groups)
    for (let cell = firstCells[g], end = firstCells[g + 1]; cell < end; cell++) totals[period[cell]] += values[cell]
  return totals
}

/** Ferman and Pinto's eq. 2 with weights: each period's share of its side of the start, negative before it. */
function beforeAfterWeights(sizes: Float64Array, start: number): Float64Array {
  let before = 0
  let after = 0
  for (let t = 0; t < start; t++) before -= sizes[t]
  for (let t = start; t < sizes.length; t++) after += sizes[t]
  for (let t = 0; t < sizes.length; t++) sizes[t] /= t < start ? before : after
  return sizes
}

type Members = Pick<Cohort, 'start' | 'members'>

/** A group that is treated throughout never changes, so in a difference in differences it is a comparison group. */
function sortIntoCohorts(
  { start, switches }: Uptake,
  differenced: boolean,
): { cohorts: Members[]; controls: number[] } {
  const cohorts = new Map<number, Members>()
  const controls: number[] = []
  for (let g = 0; g < start.length; g++) {
    const period = switches[g] ? start[g] : differenced ? -1 : Math.min(start[g], 0)
    if (period < 0) controls.push(g)
    else if (cohorts.has(period)) cohorts.get(period)?.members.push(g)
    else cohorts.set(period, { start: period, members: [g] })
  }
  return { cohorts: [...cohorts.values()].sort((a, b) => a.start - b.start), controls }
}

/** A cohort of a difference in differences weighs its size times the periods before times the periods after. */
function weighByTiming(frame: Frame, cohorts: Members[]): Cohort[] {
  const sizes = cohorts.map(({ members }) => periodTotals(frame, sizedCellsOf(frame).weight, members))
  const weights = cohorts.map(({ start }, c) => sum(sizes[c]) * start * (sizes[c].length - start))
  const total = sum(weights)
  const groupWeights = clusterWeights(frame)
  return cohorts.map(({ start, members }, c) => ({
    start,
    members,
    groupWeights,
    weight: weights[c] / total,
    periodWeights: beforeAfterWeights(sizes[c], start),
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

/** For a model that is known to have the effects of groups and of periods. */
export function differenceInDifferences(frame: Frame, treatment: Uptake): Comparison | Unavailable {
  const { cohorts, controls } = sortIntoCohorts(treatment, true)
  if (controls.length === 0) return NONE_UNTREATED
  return { cells: sizedCellsOf(frame), treatment, cohorts: weighByTiming(frame, cohorts), controls, differenced: true }
}

/** Writes the estimate as in Ferman and Pinto's eq. 3, for each cohort; or says why the design is no such comparison. */
export const readComparison = perObject((design: Design): Comparison<Treatment> | Unavailable => {
  const treatment = absorbingTreatment(design)
  if ('unavailable' in treatment) return treatment
  const { frame } = design
  const cells = sizedCellsOf(frame)
  const groups = range(frame.cluster.count)
  // What each cell's mean error adds to the effect of treatment.
  const influence = scale(
    groupDots(cells, design.directions[0], frame.rootWeights),
    treatment.step * influenceNorm(design),
  )
  const switching = groups.filter((g) => treatment.switches[g])
  const differenced =
    treatment.kind !== 'cluster-level' && Math.abs(sum(periodTotals(frame, influence, switching))) < NEGLIGIBLE
  if (treatment.countsChanges && !differenced) return REPEAL_IN_LEVELS

  const { cohorts, controls } = sortIntoCohorts(treatment, differenced)
  if (controls.length === 0) return NONE_UNTREATED
  const overall = periodTotals(frame, influence, groups)
  if (cohorts.some(({ start }) => Math.abs(sum(overall.subarray(start))) > NEGLIGIBLE)) return NO_PERIOD_EFFECTS
  if (Math.abs(dot(influence, treatment.share) - 1) > 10 * NEGLIGIBLE) return NO_CONSTANT

  // Without group effects the estimate is no difference in differences; its own weights say what it compares.
  const byOwnWeights = (cohort: Members): Cohort => ({
    ...cohort,
    groupWeights: clusterWeights(frame),
    weight: 1,
    periodWeights: periodTotals(frame, influence, cohort.members),
  })
  const weighted = differenced ? weighByTiming(frame, cohorts) : cohorts.map(byOwnWeights)
  return { cells, treatment, cohorts: weighted, controls, differenced }
})
