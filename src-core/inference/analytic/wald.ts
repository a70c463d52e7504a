import type { ConfidenceSet } from '../../contract/result.ts'
import type { Tail } from '../../contract/spec.ts'
import { fUpperTail, tCritical, tUpperTail } from '../../numerics/distributions.ts'
import { studentize } from '../covariance.ts'
import type { Traces } from '../estimate.ts'
import { FARTHEST, type TestAnswer, type TestRequest } from '../method.ts'

export function tPValue(t: number, df: number, tail: Tail): number {
  if (tail === 'upper' || tail === 'lower') return tUpperTail(tail === 'upper' ? t : -t, df)
  return 2 * tUpperTail(Math.abs(t), df)
}

export function tInterval(estimate: number, se: number, df: number, alpha: number, tail: Tail): ConfidenceSet {
  const margin = se * tCritical(tail === 'upper' || tail === 'lower' ? alpha : alpha / 2, df)
  const bounded = margin < FARTHEST * se
  return [
    [bounded && tail !== 'lower' ? estimate - margin : null, bounded && tail !== 'upper' ? estimate + margin : null],
  ]
}

/** A t test, or Wald / q on F(q, df), from the covariance of the outcome's coordinates. */
export function waldTest(request: TestRequest, covariance: Float64Array, df: number): TestAnswer {
  const observed = studentize(request, covariance)
  if ('unavailable' in observed) return observed
  const { statistic, se } = observed
  const { alpha, tail, purpose } = request.settings
  const restrictions = request.nullValues.length
  if (se === undefined) return { statistic, df, restrictions, p: fUpperTail(statistic, restrictions, df) }
  const p = tPValue(statistic, df, tail)
  if (purpose !== 'report') return { statistic, p }
  return { se, statistic, df, p, ci: tInterval(request.estimate.values[0], se, df, alpha, tail) }
}

/** Degrees of freedom: those of the scaled chi-square that has the same mean and variance. */
export function satterthwaiteDf({ trace, traceOfSquare }: Traces): number {
  return trace ** 2 / traceOfSquare
}
