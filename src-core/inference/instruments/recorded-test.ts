import { count, type Message, message } from '../../contract/message.ts'
import type { ConfidenceSet } from '../../contract/result.ts'
import { type TestAnswer, type TestRequest, withNotes } from '../method.ts'
import { ReferenceDistribution } from '../resampling/reference-distribution.ts'
import { invertByScanning } from '../resampling/scan.ts'
import { TailCount } from '../resampling/tail-count.ts'
import { bytesPerDraw } from '../wild/stored-weights.ts'
import { chooseDistribution, planWeights } from '../wild/weights.ts'
import type { RecordedSamples } from './capabilities.ts'

/** Doubles held at once. A confidence set needs every record. */
const MOST_HELD = 3e7

export interface Observed {
  statisticAt(nullValues: readonly number[]): number
  /** The unit in which the confidence set is scanned; absent where there is to be none. */
  readonly unit?: number
}

/** What an odd set says about the instruments. */
export function setNote(set: ConfidenceSet | undefined, { settings }: TestRequest): Message | undefined {
  if (set?.length === 0) {
    return message`The confidence set is empty: the instruments point to different effects, so at least one of them is invalid or the effect differs between those whom they move.`
  }
  const infiniteEnds = set?.flat().filter((end) => end === null).length ?? 0
  const expected = settings.tail === 'upper' || settings.tail === 'lower' ? 1 : 0
  return infiniteEnds > expected
    ? message`The confidence set is unbounded: the instruments are too weak to rule out arbitrarily large effects.`
    : undefined
}

/** Sets the observed statistic against a recorded bootstrap, and inverts the test with the same draws at each null. */
export function recordedTest(request: TestRequest, samples: RecordedSamples, observed: Observed): TestAnswer {
  const { nullValues, settings, estimate } = request
  const { groups, size } = samples
  const plan = planWeights(chooseDistribution(settings.wildWeights, groups), groups, settings.draws, request.random)
  const mostDraws = Math.ceil(MOST_HELD / (size + bytesPerDraw(plan) / 8))
  const reference = new ReferenceDistribution(request, observed.statisticAt(nullValues), plan.total)
  let records: Float64Array = new Float64Array()
  for (let done = 0; done < plan.total; done += mostDraws) {
    records = samples.record({ ...plan, total: Math.min(mostDraws, plan.total - done) })
    for (const statistic of samples.statistics(records, nullValues)) reference.add(statistic, NaN)
  }
  const answer = reference.answer(plan.enumerated)
  if (settings.purpose !== 'report') return answer
  const { unit } = observed
  const reported = { ...answer, weights: plan.distribution }
  if (unit === undefined) return reported
  if (plan.total > mostDraws) {
    return withNotes(reported, message`For a confidence set on this model, use at most ${count(mostDraws)} draws.`)
  }
  const pFrom = (tau: number, draws: number): number => {
    const at = [estimate.values[0] - tau * unit]
    // The first draws of an enumeration are no random sample of it.
    const used = plan.enumerated ? records : records.subarray(0, size * Math.min(draws, plan.total))
    const statistics = samples.statistics(used, at)
    const tally = new TailCount(observed.statisticAt(at), settings.tail)
    tally.addAll(statistics, 0, statistics.length)
    return tally.p
  }
  return { ...reported, ...invertByScanning(pFrom, estimate.values[0], unit, settings.alpha) }
}
