import { type Message, message, plural } from '../../contract/message.ts'
import type { GroupContrast } from '../../contract/result.ts'
import { type Fit, influenceNorm } from '../../linear/design.ts'
import { clusterWeights, type Frame } from '../../linear/frame.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, copyOf, dot, largest, range, sum, zeros } from '../../numerics/vectors.ts'
import type { DonorModel, Unavailable } from '../estimate.ts'
import { estimateFloor } from '../least-squares/sandwich.ts'
import { groupSizesOf, WEIGHTS_AS_SIZES, weightsAreSizes } from './cell-sizes.ts'
import type { Cohort, Comparison } from './comparison.ts'
import type { RestrictedContrasts } from './donor-draws.ts'
import {
  contrastValues,
  type GroupContrasts,
  groupContrasts,
  NO_COMPARISON_GROUP,
  varianceModel,
  type VarianceRule,
} from './group-contrasts.ts'

const RULE_NOTES: Record<VarianceRule, Message | undefined> = {
  fitted: undefined,
  'constant-covariates': message`All groups have the same size here, so no correction was possible. If the rows are averages, give the cell sizes behind them.`,
  'negative-constant': message`Some fitted variances were not positive, so variance was taken as inversely proportional to size, as the paper prescribes.`,
  'negative-slope': message`Some fitted variances were not positive, so all groups were given the same variance, as the paper prescribes.`,
}
export const EXACT_FIT: Unavailable = {
  unavailable: message`The model fits every group's change exactly, so nothing is left to measure chance variation by. More groups are needed.`,
}

const CONSTANT_COVARIATES = message`The variance covariates are the same in all groups, so no correction was possible.`

/** Who lends to whom, which does not depend on the outcome. */
export const donorsOf = perObject((comparison: Comparison) => {
  const contrasts = comparison.cohorts.map((cohort) => groupContrasts(comparison, cohort))
  const groups = contrasts[0].noise.length
  const gaps = zeros(groups)
  for (const { noise } of contrasts) addScaled(gaps, 1, noise)
  const pool = range(groups).filter((g) => !Number.isNaN(gaps[g]))
  if (pool.length < 2 || !contrasts.every(({ shares }) => comparison.controls.some((g) => shares[g] !== 0)))
    return NO_COMPARISON_GROUP
  return { contrasts, pool, pools: Array<number[]>(groups).fill(pool) }
})

const varianceModelsOn = perObject((frame: Frame) =>
  perObject((noise: Float64Array) => varianceModel({ noise }, clusterWeights(frame), frame.varianceCovariates)),
)

/** Step 3 for one contrast's W. Without the correction all groups have the same variance. */
export function withVariances(
  frame: Frame,
  { noise }: Pick<GroupContrasts, 'noise'>,
  values: Float64Array,
  corrected: boolean,
): RestrictedContrasts {
  if (!corrected) return { values, variances: zeros(noise.length).fill(1), rule: 'fitted' }
  const { variances, rule } = varianceModelsOn(frame)(noise)(values)
  return { values, variances, rule }
}

/** Ferman and Pinto, section II.C, steps 2 and 3: each group's W under any null, and its fitted variance. */
export function donorModel(fit: Fit, comparison: Comparison, corrected: boolean): DonorModel | Unavailable {
  const { frame, directions } = fit.design
  const groups = frame.cluster.count
  const donors = donorsOf(comparison)
  if ('unavailable' in donors) return donors
  const { contrasts, pool, pools } = donors

  const valuesOf = (vector: Float64Array): Float64Array[] => {
    const means = comparison.cells.means(vector)
    return contrasts.map((contrast) => contrastValues(comparison, contrast, means))
  }
  const unrestricted = valuesOf(fit.residuals)
  const slopes = valuesOf(directions[0])
  const unit = Math.sqrt(
    sum(contrasts.map(({ shares }, c) => (dot(shares, shares) * dot(unrestricted[c], unrestricted[c])) / groups)),
  )
  if (!(unit > estimateFloor(fit))) return EXACT_FIT
  // The residuals under a null are the unrestricted ones plus a multiple of the tested direction, and so is W.
  const fitAt = (nullValue: number): RestrictedContrasts[] =>
    contrasts.map((contrast, c) => {
      const departure = (fit.estimates[0] - nullValue) / influenceNorm(fit.design)
      return withVariances(frame, contrast, addScaled(copyOf(unrestricted[c]), departure, slopes[c]), corrected)
    })
  return {
    contrasts,
    pools,
    fitAt,
    reported: {
      unit,
      groups: (fits) => describeGroups(frame, contrasts, fits),
      notes: (fits) => [...(corrected ? varianceNotes(frame, fits) : []), ...balanceNotes(frame, comparison, pool)],
    },
  }
}

/** Each group's W for the cohort with most members, to be plotted against its size. */
export function describeGroups(
  frame: Frame,
  contrasts: readonly { noise: Float64Array; cohort: Pick<Cohort, 'members'> }[],
  fits: RestrictedContrasts[],
): GroupContrast[] {
  const memberCounts = contrasts.map(({ cohort }) => cohort.members.length)
  const shown = memberCounts.indexOf(largest(memberCounts))
  const { cohort, noise } = contrasts[shown]
  const { values, variances } = fits[shown]
  const usable = range(noise.length).filter((g) => !Number.isNaN(noise[g]))
  const sizes = groupSizesOf(frame)
  // The fall-back variances are known only up to a factor.
  const factor = sum(usable.map((g) => values[g] ** 2 / variances[g])) / usable.length
  const members = new Set(cohort.members)
  return usable.map((g) => ({
    id: frame.cluster.id(g),
    size: sizes[g],
    w: values[g],
    sd: Math.sqrt(factor * variances[g]),
    treated: members.has(g),
  }))
}

export function varianceNotes(frame: Frame, fits: RestrictedContrasts[]): (Message | false | undefined)[] {
  const rules = [...new Set(fits.map(({ rule }) => rule))]
  return [
    !frame.varianceCovariates && weightsAreSizes(frame) && WEIGHTS_AS_SIZES,
    ...rules.map((rule) =>
      rule === 'constant-covariates' && frame.varianceCovariates ? CONSTANT_COVARIATES : RULE_NOTES[rule],
    ),
  ]
}

function balanceNotes({ cluster, period }: Frame, { cells }: Comparison, pool: number[]): (Message | false)[] {
  const leftOut = cluster.count - pool.length
  return [
    cells.count < cluster.count * (period?.count ?? 1) &&
      message`The panel is unbalanced: each group's before and after means use the periods that it has.`,
    leftOut > 0 &&
      message`Groups that are not observed on both sides of every start lend no residuals; there ${plural(leftOut, 'is', 'are')} ${leftOut}.`,
  ]
}
