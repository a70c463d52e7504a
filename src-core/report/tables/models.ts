import type { AnalysisResult } from '../../contract/result.ts'
import { distinct, isJoint } from '../describe.ts'
import { findingNotes } from '../findings.ts'
import { type Labeller, labellerFor, RAW_NAMES } from '../labels.ts'
import type { AnalysisItem, ReportTable, SheetRow } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { namesThen, titled } from './cells.ts'
import { controlLines, fixedEffectLines, testedTerms, usualCoefficients } from './model-controls.ts'
import { estimatorLines } from './model-estimators.ts'
import type { Line, Model } from './model-lines.ts'
import { modelNotes } from './model-notes.ts'
import { sampleLines, summaryLines } from './model-summary.ts'
import { termRows, termSheet } from './model-terms.ts'

/** A name that Wildly made up only repeats what the column shows. */
export function columnOf({ name, hasAutomaticName, result, spec, data }: AnalysisItem): Model {
  return { name: hasAutomaticName ? '' : name, sheetName: name, result, spec, filters: data.filters }
}

function termsOf(models: readonly Model[], spec: ReportSpec): string[] {
  const results = models.map(({ result }) => result)
  const joint = results.filter(isJoint).map(({ param }) => param)
  return distinct(
    spec.coefficients ? [...spec.coefficients, ...joint] : [...testedTerms(results), ...usualCoefficients(models)],
  )
}

/** The outcome heads the table if all models share it, and otherwise each column. */
function headerOf(models: readonly Model[], labeller: Labeller): string[][] {
  const outcomes = models.map(({ result }) => labeller.term(result.outcome))
  const isShared = distinct(outcomes).length === 1
  const names = models.map(({ name }) => name)
  const rows = [['', ...models.map((_, i) => `(${i + 1})`)], ...(names.some(Boolean) ? [['', ...names]] : [])]
  if (!isShared) return [...rows, ['Outcome', ...outcomes]]
  return rows.with(-1, [`Outcome: ${outcomes[0]}`, ...rows[rows.length - 1].slice(1)])
}

function footOf(models: readonly Model[], terms: string[], spec: ReportSpec, labeller: Labeller): Line[][] {
  const results = models.map(({ result }) => result)
  return [
    estimatorLines(models, spec, labeller),
    [
      ...controlLines(models, terms, labeller, spec.notes),
      ...fixedEffectLines(results, labeller),
      ...sampleLines(models, labeller, spec.notes),
    ],
    summaryLines(models, spec, labeller),
  ]
}

/** Names stay as the data have them, for programs to match. */
function sheetOfModels(models: readonly Model[], terms: string[], spec: ReportSpec): SheetRow[] {
  const results = models.map(({ result }) => result)
  const findings = results.map(({ verdict }) => findingNotes(verdict).join(' ') || undefined)
  return [
    ['term', 'statistic', ...models.map(({ name, sheetName = name }, i) => sheetName || `Model ${i + 1}`)],
    ...terms.flatMap((term) => termSheet(term, results, spec)),
    [undefined, 'Outcome', ...results.map(({ outcome }) => outcome)],
    ...footOf(models, terms, { ...spec, notes: false }, RAW_NAMES).flatMap((lines) =>
      lines.flatMap(({ sheet }) => sheet),
    ),
    ...(findings.some(Boolean) ? [[undefined, 'Findings', ...findings]] : []),
  ]
}

/** Regression results with a column for each model, as journals print them. */
export function modelsTable(models: readonly Model[], spec: ReportSpec, title = 'Regression results'): ReportTable {
  const results = models.map(({ result }) => result)
  const labeller = labellerFor(results, spec)
  const terms = termsOf(models, spec)
  const foot = footOf(models, terms, spec, labeller)
  const sections = [
    terms.flatMap((term) => termRows(term, results, spec, labeller)),
    ...foot.map((lines) => lines.map(({ cells }) => cells)),
  ]
  return {
    title,
    header: headerOf(models, labeller),
    sections: sections.filter((rows) => rows.length > 0),
    align: namesThen(models.length, 'center'),
    notes: [...foot.flat().flatMap(({ notes = [] }) => notes), ...modelNotes(models, terms, spec, labeller)],
    sheet: () => sheetOfModels(models, terms, spec),
  }
}

/** The estimate from cluster-by-period means beside the one from the rows, as in MacKinnon and Webb's Table 5. */
export function aggregateTable(item: AnalysisItem, micro: AnalysisResult, spec: ReportSpec): ReportTable {
  const { result } = item
  const shared = { spec: item.spec, filters: item.data.filters }
  const models = [
    { ...shared, name: 'Individual rows', result: micro },
    { ...shared, name: 'Cell means', result },
  ]
  const methods = distinct([result, micro].flatMap(({ tests }) => Object.keys(tests)))
  const title = titled('Individual rows beside cluster-by-period means', item)
  return modelsTable(models, { ...spec, coefficients: testedTerms([result]), methods, intervals: false }, title)
}
