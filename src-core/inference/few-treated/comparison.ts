import type { Cells } from '../../model/aggregate.ts'
import type { Design } from '../../model/design.ts'
import { clusterWeights } from '../../model/frame.ts'
import { groupDots } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { range, scale, sum, zeros } from '../../numerics/vectors.ts'
import { type Treatment, treatmentOf } from '../../diagnostics/treatment.ts'
import { sizedCellsOf } from './cell-sizes.ts'

/** Treated groups that share a start, and the combination of periods that compares them with the rest. */
export interface Cohort {
  readonly start: number
  readonly members: number[]
  /** a_t of Ferman and Pinto: negative before the start. */
  readonly periodWeights: Float64Array
  /** The cohort's weight in the estimate. */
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

function objection(design: Design, treatment?: Treatment): string | undefined {
  if (design.frame.secondCluster) return 'It assumes independent groups, so it does not apply to two-way clustering.'
  if (!design.regressor) return 'It tests one treatment coefficient, not several or a combination.'
  if (treatment?.coding !== 'zero-one')
    return 'It needs a treatment that is 0 or 1, and this regressor takes other values. Recode it if it marks treatment.'
  if (treatment.kind === 'within-cluster') {
    return design.frame.period
      ? 'Treatment must be the same for all rows of a cluster in a period, and here it varies within them.'
      : 'Treatment varies within clusters. If it starts at a date, choose the time variable.'
  }
  if (treatment.kind === 'reversing') {
    return `Treatment must stay on once it starts, and it switches off in ${treatment.reversals} of the clusters. Leave out the periods after it ends.`
  }
  return undefined
}

function normalise(weights: Float64Array, start: number): Float64Array {
  scale(weights.subarray(0, start), -1 / sum(weights.subarray(0, start)))
  scale(weights.subarray(start), 1 / sum(weights.subarray(start)))
  return weights
}

/** Or the reason why the design is no such comparison. */
export const comparisonOf = perObject((design: Design): Comparison | string => {
  const treatment = treatmentOf(design)
  const reason = objection(design, treatment)
  if (reason || !treatment) return reason ?? ''
  const { frame } = design
  const cells = sizedCellsOf(frame)
  const periods = frame.period?.count ?? 1
  const groups = range(frame.cluster.count)
  const groupWeights = clusterWeights(frame)
  // What each cell's mean error adds to the estimate.
  const influence = scale(groupDots(cells, design.directions[0], frame.rootWeights), design.scales[0][0])
  const byPeriod = (values: Float64Array, include: (group: number) => boolean): Float64Array => {
    const totals = zeros(periods)
    for (let cell = 0; cell < cells.count; cell++)
      if (include(cells.cluster[cell])) totals[cells.period[cell]] += values[cell]
    return totals
  }
  const { start, switches } = treatment
  const differenced =
    treatment.kind !== 'cluster-level' && Math.abs(sum(byPeriod(influence, (g) => switches[g] === 1))) < 1e-7
  // A group that is treated throughout never changes, so in a difference in differences it is a comparison group.
  const cohortOf = groups.map((g) =>
    differenced && !switches[g] ? -1 : switches[g] ? start[g] : Math.min(start[g], 0),
  )
  const controls = groups.filter((g) => cohortOf[g] < 0)
  if (controls.length === 0) {
    return 'Every cluster is treated at some time, so none is left to compare with. Keep only the periods before the last start.'
  }
  const starts = [...new Set(cohortOf.filter((period) => period >= 0))].sort((a, b) => a - b)
  const overall = byPeriod(influence, () => true)
  if (starts.some((period) => Math.abs(sum(overall.subarray(period))) > 1e-7)) {
    return 'The model must compare treated with untreated clusters in the same periods. Add the time variable as a fixed effect.'
  }
  const cohorts = starts.map((period) => {
    const members = groups.filter((g) => cohortOf[g] === period)
    const isMember = (g: number): boolean => cohortOf[g] === period
    // Without group effects the estimate is no difference in differences; its own weights say what it compares.
    if (!differenced)
      return { start: period, members, groupWeights, periodWeights: byPeriod(influence, isMember), weight: 1 }
    const sizes = byPeriod(cells.weight, isMember)
    const weight = sum(sizes) * period * (periods - period)
    return { start: period, members, groupWeights, weight, periodWeights: normalise(sizes, period) }
  })
  const total = differenced ? sum(cohorts.map(({ weight }) => weight)) : 1
  return {
    cells,
    treatment,
    controls,
    differenced,
    cohorts: cohorts.map((cohort) => ({ ...cohort, weight: cohort.weight / total })),
  }
})
