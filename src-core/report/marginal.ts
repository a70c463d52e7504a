// A nonlinear model's effect in the units of its outcome.
import type { AnalysisResult, ConfidenceSet, Inference } from '../contract/result.ts'
import { estimatorInfo } from '../spec/declared-options.ts'
import { decimalsFor, formatFixed, formatPercent, formatSet } from './format.ts'

export interface LeadingEffect {
  readonly key: 'marginalEffect' | 'percentChange'
  readonly name: string
  readonly figure: string
  /** Its uncertainty, in words and a figure. */
  readonly spread?: { readonly name: string; readonly figure: string }
}

/** What the coefficients are changes in, where that is not the outcome: "log odds". */
export function coefficientScale({ estimator }: Pick<AnalysisResult, 'estimator'>): string | undefined {
  return estimatorInfo(estimator).coefficientScale
}

function inPercent(set: ConfidenceSet): ConfidenceSet {
  const percent = (end: number): number => 100 * Math.expm1(end)
  return set.map(([low, high]) => [
    low === null ? -100 : percent(low),
    high === null || !Number.isFinite(percent(high)) ? null : percent(high),
  ])
}

/** The percent change, with the coefficient's `set` carried over to it, or else the average marginal effect. */
export function leadingEffect(
  { marginalEffect, level }: Pick<AnalysisResult, 'marginalEffect' | 'level'>,
  set?: ConfidenceSet,
  digits?: number,
): LeadingEffect | undefined {
  if (!marginalEffect) return undefined
  const { estimate, se, percentChange } = marginalEffect
  if (percentChange !== undefined) {
    const decimals = decimalsFor(percentChange, digits ?? (Math.abs(percentChange) >= 1 ? 1 : undefined))
    return {
      key: 'percentChange',
      name: 'Percent change',
      figure: `${formatFixed(percentChange, decimals)}%`,
      spread: set && { name: `${formatPercent(level)} interval`, figure: formatSet(inPercent(set), decimals) },
    }
  }
  const decimals = decimalsFor(se ?? estimate, digits)
  return {
    key: 'marginalEffect',
    name: 'Average marginal effect',
    figure: formatFixed(estimate, decimals),
    spread: se === undefined ? undefined : { name: 'CV1 standard error', figure: formatFixed(se, decimals) },
  }
}

/** The weakest first stage. */
export function effectiveF({ diagnostics: { firstStage = [] } }: Pick<Inference, 'diagnostics'>): number | undefined {
  return firstStage.length > 0 ? Math.min(...firstStage.map((stage) => stage.effectiveF)) : undefined
}

export function formatF(f: number): string {
  return formatFixed(f, f < 100 ? 2 : 0)
}
