import type { AnalysisResult, Inference, TestValues } from '../../../src-core/contract/result.ts'
import { describeNull, isJoint, recommendedTest } from '../../../src-core/report/describe.ts'
import { formatPercent, formatShort } from '../../../src-core/report/format.ts'

/** Rounded, because 1 - 0.9 falls just short of 0.1. */
const alphaOf = (level: number) => Number(formatShort(1 - level, 12))

/** The recommended test's answer in a sentence. */
export function conclusion(result: AnalysisResult, test: TestValues): string {
  if (result.verdict.grade === 'unreliable' && result.verdict.findings?.length)
    return 'Draw no conclusion from these numbers until what is noted above is settled.'
  if (result.verdict.grade === 'unreliable')
    return 'No test can be trusted on this design, so draw no conclusion from this p-value.'
  const alpha = alphaOf(result.level)
  const level = `at the ${formatPercent(alpha)} level`
  const rejects = test.p <= alpha
  if ([result.null].flat().some((value) => value !== 0)) {
    return `The test ${rejects ? 'rejects' : 'does not reject'} ${level} that ${describeNull(result)}.`
  }
  if (isJoint(result)) {
    return rejects
      ? `Taken together, these effects differ from zero ${level}.`
      : `Taken together, these effects cannot be told apart from zero ${level}.`
  }
  if (result.tail === 'upper' || result.tail === 'lower') {
    const side = result.tail === 'upper' ? 'above' : 'below'
    return rejects
      ? `The effect is ${side} zero ${level}, one-sided.`
      : `The data do not show ${level} that the effect is ${side} zero.`
  }
  return rejects
    ? `The effect differs from zero ${level}.`
    : `The effect cannot be told apart from zero ${level}. That does not show that there is none.`
}

/** Whether the subgroups' effects differ. `compared` are their names, in order. */
export function differenceConclusion(difference: Inference, compared: readonly string[], confidence: number): string {
  const subject = isJoint(difference) ? '' : `The difference is ${compared[1]} less ${compared[0]}. `
  const test = recommendedTest(difference)
  if (!test || difference.verdict.grade === 'unreliable')
    return `${subject}Draw no conclusion about it from this p-value.`
  const alpha = alphaOf(confidence)
  const level = `at the ${formatPercent(alpha)} level`
  return test.p <= alpha
    ? `${subject}The effects differ ${level}.`
    : `${subject}The effects cannot be told apart ${level}, whatever each one's own p-value.`
}
