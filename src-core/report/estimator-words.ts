import type { AnalysisResult } from '../contract/result.ts'
import { estimatorInfo } from '../spec/declared-options.ts'
import { authorYear } from './describe.ts'
import { formatCount, formatPercent } from './format.ts'
import type { AnalysisItem } from './model.ts'

export function estimatorTitle({ estimator }: Pick<AnalysisResult, 'estimator'>): string {
  return estimatorInfo(estimator).title
}

/** The choices among the estimator's own settings, as the window names them: "compare with: units never treated". */
function settingsOf({ result, spec }: AnalysisItem): string[] {
  return Object.entries(estimatorInfo(result.estimator).options).flatMap(([field, { label, control, keepsFit }]) => {
    const value: unknown = Reflect.get(spec, field)
    if (keepsFit) return []
    if (control.kind === 'column') return typeof value === 'string' ? `${label.toLowerCase()}: ${value}` : []
    if (control.kind !== 'choice') return []
    const chosen = control.choices.find(([id]) => id === value) ?? (control.none ? undefined : control.choices[0])
    return chosen ? `${label}: ${chosen[1]}`.toLowerCase() : []
  })
}

/** "Group-time (compare with: units not yet treated)". Undefined for least squares, which goes without saying. */
export function describeEstimator(item: AnalysisItem): string | undefined {
  if (!item.result.estimator) return undefined
  const settings = settingsOf(item)
  return estimatorTitle(item.result) + (settings.length > 0 ? ` (${settings.join('; ')})` : '')
}

/** To follow "by": "least squares", "the imputation estimator (Borusyak, Jaravel and Spiess 2024)". */
export function estimatorPhrase(item: AnalysisItem, cite: (key: string) => string): string {
  const { phrase, source } = estimatorInfo(item.result.estimator)
  const details = item.result.estimator ? [...(source ? [authorYear(cite(source.reference))] : []), ...settingsOf(item)] : []
  return details.length > 0 ? `${phrase} (${details.join('; ')})` : phrase
}

/** How a two-way fit weighs the treated periods when starts are staggered. */
export function describeTwoWayWeights({ diagnostics: { staggered } }: AnalysisResult): string | undefined {
  if (!staggered) return undefined
  const { negativeCells, treatedCells, negativeWeightShare } = staggered
  const cells = `of the ${formatCount(treatedCells)} treated unit-periods`
  return negativeCells === 0
    ? `None ${cells} has a negative weight in the estimate.`
    : `${formatCount(negativeCells)} ${cells} ${negativeCells === 1 ? 'has' : 'have'} a negative weight in the estimate, ${formatPercent(negativeWeightShare, 1)} of all the weight.`
}
