import type { AnalysisResult, TestValues } from '../../../src-core/contract/result.ts'
import { describeNull, isJoint } from '../../../src-core/report/describe.ts'
import { formatPercent, formatShort } from '../../../src-core/report/format.ts'

/** The recommended test's answer in a sentence. */
export function conclusion(result: AnalysisResult, test: TestValues): string {
  if (result.verdict.grade === 'unreliable' && result.verdict.findings?.length)
    return 'Draw no conclusion from these numbers until what is noted above is settled.'
  if (result.verdict.grade === 'unreliable')
    return 'No test can be trusted on this design, so draw no conclusion from this p-value.'
  // Rounded, because 1 - 0.9 falls just short of 0.1.
  const alpha = Number(formatShort(1 - result.level, 12))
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
