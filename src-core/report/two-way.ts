import type { AnalysisResult } from '../contract/result.ts'
import type { ControlKind } from '../contract/results/two-way.ts'
import { standardError } from './describe.ts'
import { estimatorTitle } from './estimator-words.ts'

export const COMPARISON_NAMES: Readonly<Record<ControlKind, string>> = {
  neverTreated: 'Against the never treated',
  laterAsControl: 'Against later starters',
  earlierAsControl: 'Against earlier starters',
  alwaysTreated: 'Against the always treated',
}

export const ALREADY_TREATED =
  'Comparisons against earlier starters and the always treated use treated units as controls, and mislead if the effect changes over time.'

export interface SideBySide {
  readonly name: string
  readonly estimate: number
  /** CV1. */
  readonly se?: number
  readonly n: number
}

/** The estimate beside that of two-way fixed effects; empty where the result has none to compare with. */
export function sideBySide(result: AnalysisResult): SideBySide[] {
  const { leastSquares, estimate, n } = result
  if (!leastSquares || estimate === undefined) return []
  return [
    { name: estimatorTitle(result), estimate, se: standardError(result), n },
    { name: 'Two-way fixed effects', ...leastSquares },
  ]
}
