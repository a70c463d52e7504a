import { type Message, message } from '../../contract/message.ts'
import { departure, type Design, type Fit, influenceNorm, restrictedResiduals } from '../../model/design.ts'
import { jackknifeOf, leaveOut } from '../../model/jackknife.ts'
import { type Grouping, groupDots } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, combine, copyOf, scale } from '../../numerics/vectors.ts'
import { covarianceOf, cv1Sandwich, cv3Sandwich, type Sandwich, studentize } from '../covariance.ts'
import { type TestAnswer, type TestRequest, type Unavailable, withNotes } from '../method.ts'
import { ReferenceDistribution } from '../resampling/reference-distribution.ts'
import { invertFixedDraws } from '../resampling/intervals.ts'
import { momentsAt, NullDependentStatistics, settleConstantVariances } from '../resampling/null-dependent.ts'
import type { BatchVisitor } from './linear-forms.ts'
import type { Series } from './problem.ts'
import { runDraws } from './run-draws.ts'
import type { WeightPlan } from './weights.ts'

export interface WildVariant {
  /** Whether the residuals come from the fit under the null. */
  readonly restricted: boolean
  /** Whether each cluster's residuals come from the fit without it. */
  readonly jackknifed?: boolean
  /** Whether t and t* use CV3 in place of CV1. */
  readonly cv3?: boolean
}

const leftOutOfControls = perObject((fit: Fit) => leaveOut(fit.design.controls.span, fit.residuals))

/** Each cluster's residuals from the whole model fitted without it (Woodbury on the controls' solution). */
function leftOutOfModel(fit: Fit): Float64Array {
  const { cluster, starts } = fit.design.frame
  const { leftOut, scores } = jackknifeOf(fit.design)
  const residuals = copyOf(leftOutOfControls(fit))
  leftOut.forEach((direction, i) => {
    groupDots(cluster, direction, fit.residuals).forEach((size, g) =>
      addScaled(residuals, size, scores[i], starts[g], starts[g + 1]),
    )
  })
  return residuals
}

function residualsFor({ fit, nullValues }: TestRequest, { restricted, jackknifed }: WildVariant): Float64Array {
  if (!restricted) return jackknifed ? leftOutOfModel(fit) : fit.residuals
  const departed = departure(fit, nullValues)
  if (!jackknifed) return restrictedResiduals(fit, departed)
  return addScaled(combine(jackknifeOf(fit.design).leftOut, departed), 1, leftOutOfControls(fit))
}

/** The residuals under the null are those at the estimate plus t times a fixed vector: these two, in that order. */
function residualsLinearInT(fit: Fit, { jackknifed }: WildVariant, coordinateSe: number): Float64Array[] {
  const atEstimate = jackknifed ? leftOutOfControls(fit) : fit.residuals
  const direction = jackknifed ? jackknifeOf(fit.design).leftOut[0] : fit.design.directions[0]
  return [atEstimate, scale(copyOf(direction), coordinateSe)]
}

/** The variance in t and t*. Jackknifed residuals need every cluster to be dispensable, even beside CV1. */
function sandwichFor(design: Design, { jackknifed, cv3 }: WildVariant): Sandwich | Unavailable {
  if (!jackknifed && !cv3) return cv1Sandwich(design)
  const jackknife = cv3Sandwich(design)
  return cv3 || 'unavailable' in jackknife ? jackknife : cv1Sandwich(design)
}

/**
 * Every wild bootstrap: y* = Xb + v u (MacKinnon and Webb 2017, eq. 3), with t* centred on the b that made it.
 * The variant says which residuals u and which standard error, and `groups` which rows share a weight v.
 */
export function wildTest(request: TestRequest, variant: WildVariant, groups: Grouping, plan: WeightPlan): TestAnswer {
  const { fit, settings } = request
  const { span, directions } = fit.design
  const sandwich = sandwichFor(fit.design, variant)
  if ('unavailable' in sandwich) return sandwich
  const observed = studentize(request, covarianceOf(sandwich, fit.residuals))
  if ('unavailable' in observed) return observed

  const { statistic, se, coordinateSe } = observed
  const indefinite = sandwich.parts.length > 1
  const reference = new ReferenceDistribution(request, statistic, plan.total)
  const run = (series: Series[], visit: BatchVisitor): void =>
    runDraws({ span, series, groups, parts: sandwich.parts }, plan, settings.purpose === 'decision', visit)
  const seriesOf = (residuals: Float64Array): Series[] =>
    directions.map((direction, i) => ({ direction, score: sandwich.scores[i], residuals }))
  const centre = variant.restricted ? request.nullValues[0] : fit.estimates[0]
  const unit = influenceNorm(fit.design)
  const record = (moments: Float64Array): boolean =>
    reference.addMoments(moments, directions.length, indefinite, centre, unit)

  const wantsEveryNull = settings.purpose === 'report' && se !== undefined && variant.restricted
  const atEveryNull = wantsEveryNull ? new NullDependentStatistics(plan.total, indefinite) : undefined
  if (atEveryNull) {
    run(residualsLinearInT(fit, variant, coordinateSe).flatMap(seriesOf), (terms) =>
      record(momentsAt(atEveryNull.keep(settleConstantVariances(terms)), statistic)),
    )
  } else {
    run(seriesOf(residualsFor(request, variant)), record)
  }
  if (reference.valid === 0)
    return {
      unavailable: message`The two-way variance is not positive in any bootstrap draw. Cluster one way instead.`,
    }
  const answer = reference.answer(plan.enumerated)
  if (settings.purpose !== 'report') return answer

  const interval =
    se !== undefined &&
    (atEveryNull?.invert(fit.estimates[0], se, settings, plan.enumerated) ??
      invertFixedDraws(reference.statistics, fit.estimates[0], se, settings))
  return withNotes(
    { ...(se !== undefined && { se }), ...answer, ...interval, weights: plan.distribution },
    reference.dropped > 0 && message`${reference.dropped} draws whose two-way variance is not positive were left out.`,
    smallestPNote(request, variant, plan),
  )
}

/** With few sign patterns the smallest p-value can lie above any usual level. */
function smallestPNote({ settings }: TestRequest, variant: WildVariant, plan: WeightPlan): Message | undefined {
  if (!plan.enumerated || plan.distribution !== 'rademacher' || !variant.restricted || variant.jackknifed)
    return undefined
  const inverse = 2 ** (settings.tail === 'upper' || settings.tail === 'lower' ? plan.groups : plan.groups - 1)
  if (inverse > 256) return undefined
  return message`With ${plan.groups} clusters and these weights the smallest possible p-value is 1/${inverse}. Webb's six-point weights give finer steps.`
}
