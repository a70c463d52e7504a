// The effects by event time or cohort, in the words that tables, plots and prose share.
import type { AnalysisResult, TestValues } from '../contract/result.ts'
import { effectDecimals, valuesOf } from './describe.ts'
import { countOf, describeP, formatFixed, formatShort, typeset } from './format.ts'

export type Effect = NonNullable<AnalysisResult['effects']>[number]
export type PartialEffect = NonNullable<AnalysisResult['preTrend']>

export const ONE_CLUSTER = 'It rests on one treated cluster, whose own shock cannot be told from the effect.'

/** The test to show. With one treated cluster there is none: a clustered standard error would leave out its shock. */
export function shownTest({ breakdown }: AnalysisResult, effect: PartialEffect): TestValues | undefined {
  return breakdown && effect.clusters > 1 ? valuesOf(effect.tests[breakdown.method]) : undefined
}

export function whyNoTest({ breakdown }: AnalysisResult, effect: PartialEffect): string {
  const test = breakdown && effect.tests[breakdown.method]
  return effect.clusters > 1 && test && 'unavailable' in test ? test.unavailable : ONE_CLUSTER
}

export function shownTestLabel({ breakdown, effects = [] }: AnalysisResult): string | undefined {
  const test = breakdown && effects.at(0)?.tests[breakdown.method]
  return test && (test.shortLabel ?? test.label)
}

/** "−5 or earlier", "0", "2007". */
export function placeName({ at, pooled, cohort }: Pick<Effect, 'at' | 'pooled' | 'cohort'>): string {
  return cohort ?? `${typeset(String(at))}${pooled ? ` or ${pooled}` : ''}`
}

export function breakdownTitle({ breakdown }: AnalysisResult): string {
  return breakdown?.by === 'cohort' ? 'Effect by cohort' : 'Event study'
}

/** The pre-trend test of an event study, in words. */
export function describePreTrend(result: AnalysisResult, digits?: number): string | undefined {
  const { breakdown, preTrend } = result
  if (breakdown?.by !== 'event-time') return undefined
  if (!preTrend) return 'There are too few periods before the start to test whether the groups were already moving apart.'
  const gap = typeset(formatFixed(preTrend.estimate, effectDecimals(result, result, digits)))
  const average = `the effects before the start average ${gap}`
  const test = shownTest(result, preTrend)
  if (!test) return `Pre-trend: ${average}, which cannot be tested. ${whyNoTest(result, preTrend)}`
  const figures = `${average} (${describeP(test, digits)})`
  const thin = preTrend.thin ? ` It rests on only ${countOf(preTrend.clusters, 'treated cluster')}.` : ''
  // Rounded, because 1 - 0.9 falls just short of 0.1.
  return test.p <= Number(formatShort(1 - result.level, 12))
    ? `The groups were already moving apart: ${figures}. The estimate may reflect that trend and not the treatment.${thin}`
    : `No sign that the groups were already moving apart: ${figures}. A small trend could still go unseen.${thin}`
}

/** For the methods paragraph. */
export function breakdownSentences(result: AnalysisResult, test: string): string[] {
  const { breakdown, preTrend } = result
  if (!breakdown) return []
  const parts = breakdown.by === 'cohort' ? 'for each start date' : 'for each period before and after the start'
  return [
    `We also estimate the effect ${parts}, and test each on its own with ${test}.`,
    ...breakdown.notes,
    ...(preTrend ? ['We test for a pre-trend by pooling the periods before the start into one effect.'] : []),
  ]
}
