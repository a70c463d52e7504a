// Sentences on instruments, nonlinear models, several outcomes and the level of clustering.
import type { AnalysisResult } from '../contract/result.ts'
import { sidesOfInstrument } from '../model/instruments.ts'
import { authorYear, recommendedTest, shortLabelOf } from './describe.ts'
import { countOf, formatFixed, formatP, joinWords } from './format.ts'
import { coefficientScale, formatF } from './marginal.ts'
import type { AnalysisItem, Fact } from './model.ts'

type Sentence = string | false | undefined

/** What the recommended test's set means, where instruments leave it empty or unbounded. */
function oddSet(result: AnalysisResult): Sentence {
  const set = recommendedTest(result)?.ci
  if (!set || !result.diagnostics.firstStage) return undefined
  if (set.length === 0) return 'The interval is empty: no one effect agrees with all the instruments, so doubt them.'
  const isOneSided = result.tail === 'upper' || result.tail === 'lower'
  if (set.flat().filter((end) => end === null).length <= +isOneSided) return undefined
  return set.length === 1 && set[0].every((end) => end === null)
    ? 'The interval holds every value: the instruments are too weak to rule out any effect.'
    : 'The interval is unbounded: the instruments are too weak to limit the size of the effect, and only the values outside it are ruled out.'
}

/** What a reader must know beside the estimate. */
export function remarksOn(result: AnalysisResult): Sentence[] {
  const scale = coefficientScale(result)
  const { outcomes, estimate, marginalEffect } = result
  return [
    oddSet(result),
    scale && estimate !== undefined && `The coefficient is a change in ${scale}.`,
    scale &&
      estimate !== undefined &&
      !marginalEffect &&
      'No marginal effect is given, since what is tested cannot change while the other terms stay as they are.',
    outcomes && `This is the first of ${outcomes.length} outcomes, with no adjustment for the others.`,
  ]
}

export function describeClusterLevel({ diagnostics: { clusterLevel } }: AnalysisResult): string | undefined {
  if (!clusterLevel) return undefined
  return 'unavailable' in clusterLevel ? `Not tested. ${clusterLevel.unavailable}` : clusterLevel.summary
}

function strengths({ diagnostics: { firstStage = [] } }: AnalysisResult): string[] {
  return firstStage.map(
    ({ name, f, effectiveF }) =>
      `${name}: ${f === undefined ? '' : `clustered F ${formatF(f)}, `}effective F ${formatF(effectiveF)}`,
  )
}

export function modelFacts({ result, spec }: AnalysisItem): (readonly [Fact[0], string | undefined])[] {
  return [
    ['Instruments', spec.instrument],
    ['First stage', strengths(result).join('; ')],
    ['LIML kappa', result.kappa === undefined ? undefined : formatFixed(result.kappa, 4)],
    ['No finite estimate', result.separated?.join(', ')],
    ['Level of clustering', describeClusterLevel(result)],
  ]
}

function instrumentSentences({ result, spec }: AnalysisItem, cite: (key: string) => string): Sentence[] {
  const { firstStage } = result.diagnostics
  if (!spec.instrument || !firstStage) return []
  const { endogenous, instruments } = sidesOfInstrument(spec.instrument)
  const figures = joinWords(firstStage.map(({ effectiveF }) => formatF(effectiveF)))
  return [
    `We instrument ${joinWords(endogenous)} with ${joinWords(instruments)}.`,
    `The effective first-stage F (${authorYear(cite('montielOleaPflueger2013'))}) is ${figures}.`,
  ]
}

function nonlinearSentences({ marginalEffect, ...result }: AnalysisResult, cite: (key: string) => string): Sentence[] {
  if (!coefficientScale(result)) return []
  const isPercent = marginalEffect?.percentChange !== undefined
  return [
    `Any observations that the model predicts perfectly are left out, and bootstraps are linearized as in ${cite('mackinnonNielsenWebb2024')}.`,
    marginalEffect &&
      (isPercent
        ? 'We report the percent change, 100 (exp(b) - 1).'
        : `We report the average ${marginalEffect.discrete ? 'change in probability from 0 to 1' : 'marginal effect'}, with a cluster-robust standard error by the delta method.`),
  ]
}

/** For the methods paragraph, after the sentence that names the model. */
export function modelSentences(item: AnalysisItem, cite: (key: string) => string): Sentence[] {
  const { outcomes, adjustedTest = '', diagnostics, tests } = item.result
  const level = diagnostics.clusterLevel
  const hasRomanoWolf = outcomes?.some(({ adjusted }) => adjusted.romanoWolf !== undefined)
  return [
    ...instrumentSentences(item, cite),
    ...nonlinearSentences(item.result, cite),
    outcomes &&
      `We fit the same model to ${countOf(outcomes.length, 'outcome')} (${outcomes.map(({ outcome }) => outcome).join(', ')}) on their common sample, and adjust the ${shortLabelOf(tests[adjustedTest])} p-values as in ${cite('holm1979')}${hasRomanoWolf ? ` and ${cite('romanoWolf2005')}` : ''}.`,
    level &&
      'p' in level &&
      `We test clustering by ${level.finer} against our coarser clusters as in ${cite('mackinnonNielsenWebb2023level')} (p-value ${formatP(level)}).`,
  ]
}
