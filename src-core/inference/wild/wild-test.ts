import { departure, type Fit, restrictedResiduals } from '../../model/design.ts'
import { jackknifeOf, leaveOut } from '../../model/jackknife.ts'
import { type Grouping, groupDots } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, combine, copyOf, scale } from '../../numerics/vectors.ts'
import { covarianceOf, cv1Sandwich, cv3Sandwich, studentize } from '../covariance.ts'
import { type TestAnswer, type TestRequest, withNotes } from '../method.ts'
import { Draws } from '../resampling/draws.ts'
import { invertFixedDraws } from '../resampling/intervals.ts'
import { momentsAt, NullDependentDraws, settleConstantVariances } from '../resampling/null-dependent.ts'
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

/** Every wild bootstrap: the variant says which residuals and standard error, `groups` which rows share a weight. */
export function wildTest(request: TestRequest, variant: WildVariant, groups: Grouping, plan: WeightPlan): TestAnswer {
  const { fit, settings } = request
  const { design } = fit
  const jackknife = variant.jackknifed || variant.cv3 ? cv3Sandwich(design) : undefined
  if (jackknife && 'unavailable' in jackknife) return jackknife
  const sandwich = variant.cv3 && jackknife ? jackknife : cv1Sandwich(design)
  const observed = studentize(request, covarianceOf(sandwich, fit.residuals))
  if ('unavailable' in observed) return observed

  const { statistic, se, spread } = observed
  const { directions } = design
  const indefinite = sandwich.parts.length > 1
  const draws = new Draws(request, statistic, plan.total)
  const run = (series: Series[], visit: BatchVisitor): void =>
    runDraws({ span: design.span, series, groups, parts: sandwich.parts }, plan, settings.purpose === 'decision', visit)
  const seriesOf = (residuals: Float64Array): Series[] =>
    directions.map((direction, i) => ({ direction, score: sandwich.scores[i], residuals }))
  const centre = variant.restricted ? request.nullValues[0] : fit.estimates[0]
  const unit = design.scales[0][0]
  const record = (moments: Float64Array, size: number): boolean =>
    draws.addMoments(moments, size, indefinite, centre, unit)

  const wantsInterval = settings.purpose === 'report' && se !== undefined
  const moving = wantsInterval && variant.restricted ? new NullDependentDraws(plan.total, indefinite) : undefined
  if (moving) {
    // The residuals under the null are those at the estimate plus t times a fixed vector.
    const atEstimate = variant.jackknifed ? leftOutOfControls(fit) : fit.residuals
    const perUnitOfT = scale(copyOf(variant.jackknifed ? jackknifeOf(design).leftOut[0] : directions[0]), spread)
    run([...seriesOf(atEstimate), ...seriesOf(perUnitOfT)], (terms) =>
      record(momentsAt(moving.keep(settleConstantVariances(terms)), statistic), 1),
    )
  } else {
    run(seriesOf(residualsFor(request, variant)), (moments) => record(moments, directions.length))
  }
  if (draws.valid === 0)
    return { unavailable: 'The two-way variance is not positive in any bootstrap draw. Cluster one way instead.' }
  const answer = draws.answer(plan.enumerated)
  if (settings.purpose !== 'report') return answer

  const interval =
    se !== undefined &&
    (moving?.invert(fit.estimates[0], se, settings, plan.enumerated) ??
      invertFixedDraws(draws.statistics, fit.estimates[0], se, settings))
  return withNotes(
    { ...(se !== undefined && { se }), ...answer, ...interval, weights: plan.distribution },
    draws.dropped > 0 && `${draws.dropped} draws whose two-way variance is not positive were left out.`,
    coarseness(request, variant, plan),
  )
}

/** With few sign patterns the smallest p-value can lie above any usual level. */
function coarseness({ settings }: TestRequest, variant: WildVariant, plan: WeightPlan): string | undefined {
  if (!plan.enumerated || plan.distribution !== 'rademacher' || !variant.restricted || variant.jackknifed)
    return undefined
  const inverse = 2 ** (settings.tail === 'upper' || settings.tail === 'lower' ? plan.groups : plan.groups - 1)
  if (inverse > 256) return undefined
  return `With ${plan.groups} clusters and these weights the smallest possible p-value is 1/${inverse}. Webb's six-point weights give finer steps.`
}
