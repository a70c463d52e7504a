// The foot of a table of models: the sample, the fit and the clusters.
import type { AnalysisResult } from '../../contract/result.ts'
import { estimatorInfo } from '../../spec/declared-options.ts'
import { distinct, effectiveClusters, shortLabelOf } from '../describe.ts'
import { formatCount, formatFixed, formatGStar, formatNumber, formatPercent } from '../format.ts'
import type { Labeller } from '../labels.ts'
import type { ReportSpec } from '../spec.ts'
import { figure, words } from './cells.ts'
import { letterOf, type Line, lineOf, type Model } from './model-lines.ts'
import { chosenMethods } from './model-terms.ts'

/** In characters: about two lines of a column. */
const LONGEST_SAMPLE = 24

const count = (value: number) => figure(formatCount(value))

/** A row of words, only where the models differ in them. */
function lineIfUnlike(label: string, values: readonly (string | undefined)[]): Line[] {
  return distinct(values).length > 1 ? lineOf(label, values, words) : []
}

export function estimatorOf({ result }: Model): string {
  return estimatorInfo(result.estimator).title
}

export function sampleLines(models: readonly Model[], labeller: Labeller, hasNotes: boolean): Line[] {
  if (models.some(({ isSubgroup, spec }) => isSubgroup && !spec.where)) return []
  const samples = models.map(({ spec }) => (spec.where?.trim() ? labeller.condition(spec.where) : 'All'))
  const long = hasNotes ? distinct(samples).filter(({ length }) => length > LONGEST_SAMPLE) : []
  const cells = samples.map((sample) => (long.includes(sample) ? letterOf(long.indexOf(sample)) : sample))
  const notes = long.map((sample, place) => `Sample ${letterOf(place)}: ${sample}.`)
  return lineOf<string>('Sample', cells, words).map((line) => ({ ...line, notes }))
}

export function summaryLines(models: readonly Model[], spec: ReportSpec, labeller: Labeller): Line[] {
  const each = <Value>(valueOf: (result: AnalysisResult) => Value) => models.map(({ result }) => valueOf(result))
  const share = (value: number) => figure(formatFixed(value, Math.max(2, spec.digits ?? 3)))
  const leadingTests = each((result) => chosenMethods(result, spec).map((id) => shortLabelOf(result.tests[id]))[0])
  const clusteredBy = each(({ clusterings }) => clusterings.map(({ name }) => labeller.term(name)).join(' and '))
  const weights = each((result) => result.weights && labeller.term(result.weights))
  const levels = each(({ level }) => level)
  return [
    ...lineIfUnlike('Estimator', models.map(estimatorOf)),
    ...lineOf<string>('Weights', weights.some(Boolean) ? weights.map((name) => name ?? 'None') : [], words),
    ...lineOf(
      'Mean of outcome',
      each(({ outcomeMean }) => outcomeMean),
      (mean: number) => figure(formatNumber(Math.abs(mean) < 1e-12 ? 0 : mean, spec.digits)),
    ),
    ...lineOf(
      'R²',
      each(({ rSquared }) => rSquared),
      share,
    ),
    ...lineOf(
      'Within R²',
      each(({ withinRSquared }) => withinRSquared),
      share,
    ),
    ...lineOf(
      'Observations',
      each(({ n }) => n),
      count,
    ),
    ...lineOf<string>('Clustered by', clusteredBy, words),
    ...lineOf(
      'Clusters (G)',
      each(({ clusters }) => clusters),
      count,
    ),
    ...lineOf(
      'Clusters, second way',
      each(({ clusterings }) => clusterings.at(1)?.count),
      count,
    ),
    ...lineOf('Effective clusters (G*)', each(effectiveClusters), (value: number) => figure(formatGStar(value))),
    ...lineOf(
      'Treated clusters',
      each(({ diagnostics }) => diagnostics.treatedClusters),
      count,
    ),
    ...lineIfUnlike('Test', leadingTests),
    ...lineOf('Confidence level', distinct(levels).length > 1 ? levels : [], (level: number) =>
      figure(formatPercent(level)),
    ),
  ]
}
