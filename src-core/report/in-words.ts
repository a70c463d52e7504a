import type { AnalysisResult } from '../contract/result.ts'
import type { Scale } from '../contract/results/analysis.ts'
import { unquoteName } from '../data/table.ts'
import { formatCount, formatShort } from './format.ts'
import type { Labeller } from './labels.ts'
import { coefficientScale } from './marginal.ts'
import { remarksOn } from './model-words.ts'

const isLog = (scale: Scale | undefined) => scale === 'log' || scale === 'named-log'

function sizeOf(value: number): string {
  const size = Math.abs(value)
  return size >= 1000 && size < 1e15 ? formatCount(size) : formatShort(size, 3)
}

/** "3.2 percentage points higher". In a logarithm, a change b is one of 100 (exp(b) - 1) percent. */
function changeIn(outcome: Scale, change: number): string {
  const direction = change < 0 ? 'lower' : 'higher'
  if (outcome === 'zero-one') return `${sizeOf(100 * change)} percentage points ${direction}`
  return isLog(outcome) ? `${sizeOf(100 * Math.expm1(change))}% ${direction}` : `${sizeOf(change)} ${direction}`
}

/** What a logarithm is of: its argument where it is written out. */
function amountOf(name: string, labeller: Labeller): string {
  const [, inside] = /^\(?(?:log|ln)\(([^()]+)\)\)?$/.exec(name) ?? []
  return inside === undefined ? `"${labeller.term(name)}" (in levels)` : `"${labeller.term(unquoteName(inside))}"`
}

/** A logit or probit speaks through its marginal effect, and Poisson as a log outcome does. */
function inOutcomeUnits(result: AnalysisResult): Pick<AnalysisResult, 'estimate' | 'units'> {
  const { estimate, units, marginalEffect } = result
  if (!coefficientScale(result)) return result
  if (!marginalEffect || !units?.regressor) return {}
  if (marginalEffect.percentChange === undefined) return { estimate: marginalEffect.estimate, units }
  return { estimate, units: { ...units, outcome: 'log' } }
}

/** The estimate as a sentence, in percentage points for a 0/1 outcome and in percent for a logarithm. */
function effectInWords(result: AnalysisResult, labeller: Labeller): string | undefined {
  const { factors = [] } = result
  const { estimate, units } = inOutcomeUnits(result)
  if (estimate === undefined || !units) return undefined
  const { outcome, regressor } = units
  const y = `"${labeller.term(result.outcome)}"`
  const cause = factors.at(0)?.name ?? result.param
  const x = `"${labeller.term(cause)}"`
  const guessed = [outcome === 'named-log' && y, regressor === 'named-log' && x].filter(Boolean)
  const proviso =
    guessed.length > 0
      ? `, taking ${guessed.join(' and ')} to be ${guessed.length > 1 ? 'natural logarithms' : 'a natural logarithm'}`
      : ''
  if (regressor === undefined) {
    if (outcome === 'amount') return undefined
    const unit = outcome === 'zero-one' ? 'percentage points' : 'log points, or roughly percent'
    return `The estimate is ${estimate < 0 ? '−' : ''}${sizeOf(100 * estimate)} ${unit}${proviso}.`
  }
  // A rise of 1% adds log(1.01) to a logarithm.
  const change = isLog(regressor) ? estimate * Math.log(1.01) : estimate
  if (isLog(outcome) && !Number.isFinite(Math.expm1(change))) return undefined
  const step = regressor === 'zero-one' ? `${x} at 1 rather than 0` : `one more unit of ${x}`
  const level = outcome === 'zero-one' ? `the probability of ${y}` : y
  // The proviso names a column that is only taken for a logarithm.
  const amount = outcome === 'named-log' ? 'the outcome' : amountOf(result.outcome, labeller)
  const subject = isLog(outcome) && !result.marginalEffect ? amount : level
  return `With ${isLog(regressor) ? `${amountOf(cause, labeller)} 1% higher` : step}, ${subject} is an estimated ${changeIn(outcome, change)}${proviso}.`
}

/** That sentence, and what a reader must know beside it. */
export function estimateInWords(result: AnalysisResult, labeller: Labeller): string | undefined {
  return [effectInWords(result, labeller), ...remarksOn(result)].filter(Boolean).join(' ') || undefined
}
