import type { AnalysisResult, Difference, Subgroup } from '../contract/result.ts'
import { describeClusters } from './describe.ts'
import { describeEstimator, describeTwoWayWeights } from './estimator-words.ts'
import { countOf, formatCount, formatFixed, formatGStar, GRADE_NAMES } from './format.ts'
import { modelFacts } from './model-words.ts'
import type { AnalysisItem, Fact } from './model.ts'

/** What was fitted, and to which rows. */
export function analysisFacts(item: AnalysisItem): Fact[] {
  const { result, spec } = item
  const effects = result.fixedEffects.map(
    ({ name, levels, nested }) => `${name} (${countOf(levels, 'level')}${nested ? ', nested in the clusters' : ''})`,
  )
  const facts: (readonly [string, string | undefined])[] = [
    ['Model', result.formula],
    ['Estimator', describeEstimator(item)],
    ...modelFacts(item),
    ['Defined', spec.define.join('; ')],
    ['Filter', spec.where],
    ['Sample', describeSample(result)],
    ['Weights', result.weights],
    ['Clustered by', describeClusters(result) + describeTreated(result)],
    ['Effective clusters', describeGStar(result)],
    ['Treatment', result.diagnostics.treatment?.summary],
    ['Two-way weights', describeTwoWayWeights(result)],
    ['Fixed effects', effects.join(', ')],
    ['k', `${formatCount(result.k)}. ${result.kRule}`],
    ['Collinear', result.collinear.join(', ')],
  ]
  return facts.flatMap(([name, value]) => (value ? [[name, value]] : []))
}

/** Each subgroup's verdict and that of their difference, or why it has none. */
export function subgroupLines({ splitBy, groups = [], difference, verdict: whole }: AnalysisResult): string[] {
  const lineOf = (name: string, part: Subgroup | Difference): string => {
    if ('unavailable' in part) return `${name}: not available. ${part.unavailable}`
    const { grade, label, reasons, findings = [] } = part.verdict
    const own = findings.filter(({ id }) => !whole.findings?.some((other) => other.id === id))
    const why = [...own.map(({ message }) => message), ...(grade === 'reliable' ? [] : reasons)]
    return [`${name}: ${GRADE_NAMES[grade]}, by ${label}.`, ...why].join(' ')
  }
  return [
    ...groups.map((group) => lineOf(`Where ${splitBy} is ${group.label}`, group)),
    ...(difference ? [lineOf('Their difference', difference)] : []),
  ]
}

function describeSample(result: AnalysisResult): string {
  const { n, sample } = result.micro ?? result
  const dropped = sample.dropped.map(({ cause, rows }) => `${formatCount(rows)} (${cause})`)
  return [
    result.micro && `${countOf(result.n, 'cluster-by-period mean')} from `,
    dropped.length > 0
      ? `${formatCount(n)} of ${countOf(sample.rows, 'row')}; dropped: ${dropped.join(', ')}`
      : countOf(n, 'row'),
    sample.singletons > 0 && `; ${countOf(sample.singletons, 'singleton')} kept`,
  ]
    .filter(Boolean)
    .join('')
}

function describeTreated({ diagnostics: { treatedClusters } }: AnalysisResult): string {
  return treatedClusters === undefined ? '' : `, ${formatCount(treatedClusters)} treated`
}

function describeGStar({ diagnostics: { gStar, rho } }: AnalysisResult): string | undefined {
  if (!gStar) return undefined
  const values: [number | undefined, string][] = [
    [gStar.chosen, 'the chosen rho'],
    [rho === undefined ? undefined : gStar.rhoHat, `the estimated rho of ${formatFixed(rho ?? NaN, 3)}`],
    [gStar.rho0, 'rho = 0'],
    [gStar.rho1, 'rho = 1'],
  ]
  return values.flatMap(([value, at]) => (value === undefined ? [] : [`${formatGStar(value)} at ${at}`])).join(', ')
}
