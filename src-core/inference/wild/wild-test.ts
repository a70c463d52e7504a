import { count, type Message, message } from '../../contract/message.ts'
import { covarianceOf, studentize, unitOf } from '../covariance.ts'
import type { WildSamples, WildVariant } from '../estimate.ts'
import { type TestAnswer, type TestRequest, withNotes } from '../method.ts'
import { invertFixedDraws } from '../resampling/intervals.ts'
import { momentsAt, NullDependentStatistics, settleConstantVariances } from '../resampling/null-dependent.ts'
import { ReferenceDistribution } from '../resampling/reference-distribution.ts'
import { invertByRefitting, mostDrawsForRefittedSet } from './refitted-set.ts'
import { storedWeights } from './stored-weights.ts'
import type { WeightPlan } from './weights.ts'

const NEVER_POSITIVE = {
  unavailable: message`The two-way variance is not positive in any bootstrap draw. Cluster one way instead.`,
}
const NO_FIT = { unavailable: message`The model cannot be fitted under this null, which is too far from the estimate.` }

/** Every wild bootstrap: sets the observed t against those of the samples that the plan's weights make. */
export function wildTest(
  request: TestRequest,
  variant: WildVariant,
  samples: WildSamples,
  plan: WeightPlan,
): TestAnswer {
  const { estimate, nullValues, settings } = request
  const observed = studentize(request, covarianceOf(samples.variance))
  if ('unavailable' in observed) return observed

  const { statistic, se, coordinateSe } = observed
  const indefinite = samples.variance.length > 1
  const reference = new ReferenceDistribution(request, statistic, plan.total)
  const centre = variant.restricted ? nullValues[0] : estimate.values[0]
  const unit = unitOf(estimate)
  const record = (moments: Float64Array): boolean =>
    reference.addMoments(moments, nullValues.length, indefinite, centre, unit)

  const wantsEveryNull = settings.purpose === 'report' && se !== undefined && variant.restricted
  const refits = wantsEveryNull && !samples.drawAlongNull
  const replay = refits && plan.total <= mostDrawsForRefittedSet(plan) ? storedWeights(plan) : undefined
  const atEveryNull = wantsEveryNull && !refits ? new NullDependentStatistics(plan.total, indefinite) : undefined
  if (atEveryNull) {
    const visit = (terms: Float64Array): boolean =>
      record(momentsAt(atEveryNull.keep(settleConstantVariances(terms)), statistic))
    samples.drawAlongNull?.(coordinateSe, { plan, mayStopEarly: false, visit })
  } else {
    samples.drawAt(nullValues, {
      plan: replay?.() ?? plan,
      mayStopEarly: settings.purpose === 'decision',
      visit: record,
    })
  }
  if (reference.valid === 0) return indefinite ? NEVER_POSITIVE : NO_FIT
  const answer = reference.answer(plan.enumerated)
  if (settings.purpose !== 'report') return answer

  const interval =
    se !== undefined &&
    (refits
      ? replay && invertByRefitting(request, samples, replay, se)
      : (atEveryNull?.invert(estimate.values[0], se, settings, plan.enumerated) ??
        invertFixedDraws(reference.statistics, estimate.values[0], se, settings)))
  return withNotes(
    { ...(se !== undefined && { se }), ...answer, ...interval, weights: plan.distribution },
    reference.dropped > 0 && message`${reference.dropped} draws whose two-way variance is not positive were left out.`,
    refits && !replay && message`For a confidence set, use at most ${count(mostDrawsForRefittedSet(plan))} draws.`,
    samples.drawAlongNull && smallestPNote(request, variant, plan),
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
