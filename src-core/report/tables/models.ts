import type { AnalysisResult, Inference, TestValues } from '../../contract/result.ts'
import {
  availableTests,
  distinct,
  effectDecimals,
  isJoint,
  recommendedTest,
  standardError,
  valuesOf,
  shortLabelOf,
} from '../describe.ts'
import { findingNotes } from '../findings.ts'
import { decimalsFor, formatCount, formatFixed, formatGStar, formatP, formatPercent, starsFor } from '../format.ts'
import type { AnalysisItem, Cell, ReportTable, SheetRow } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, fixedCell, indented, namesThen, setCell, setFields, titled, words } from './cells.ts'
import { modelNotes } from './model-notes.ts'

export interface Model {
  readonly name: string
  readonly result: AnalysisResult
}

/** One row as it is printed, and the rows that it becomes in a spreadsheet. */
interface Line {
  readonly cells: Cell[]
  readonly sheet: SheetRow[]
}

/** What one model says about one term. */
interface Entry {
  readonly result: AnalysisResult
  readonly estimate?: number
  readonly se?: number
  readonly decimals: number
  /** Absent for a control, which has only its CV1 test. */
  readonly inference?: Inference
  readonly starredBy?: Pick<TestValues, 'p' | 'draws'>
}

/** Regression results with a column for each model, as journals print them. */
export function modelsTable(models: readonly Model[], spec: ReportSpec, title = 'Regression results'): ReportTable {
  const results = models.map(({ result }) => result)
  const tested = results.flatMap((result) => [...(result.members ?? []), result.param])
  const jointlyTested = distinct(results.filter(isJoint).map(({ param }) => param))

  const terms = distinct(spec.coefficients ? [...spec.coefficients, ...jointlyTested] : tested)

  const sections = [terms.flatMap((term) => termLines(term, results, spec)), summaryLines(results)].filter(
    (lines) => lines.length > 0,
  )

  const names = models.map(({ name }) => name)
  const findings = results.map(({ verdict }) => findingNotes(verdict).join(' ') || undefined)
  const numbers = models.map((_, i) => `(${i + 1})`)
  return {
    title,
    header: [numbers, ...(names.some(Boolean) ? [names] : [])].map((row) => ['', ...row]),
    sections: sections.map((lines) => lines.map(({ cells }) => cells)),
    align: namesThen(models.length, 'center'),
    notes: modelNotes(
      results.map((result) => ({
        result,
        shown: inferencesOf(result)
          .filter(({ param }) => terms.includes(param))
          .map((inference) => ({
            inference,
            methods: chosenMethods(inference, spec),
            starredBy: starringMethod(inference, spec),
          })),
      })),
      spec,
    ),
    sheet: () => [
      ['term', 'statistic', ...names.map((name, i) => name || `Model ${i + 1}`)],
      ...sections.flat().flatMap(({ sheet }) => sheet),
      ...(findings.some(Boolean) ? [[undefined, 'Findings', ...findings]] : []),
    ],
  }
}

/** The estimate from cluster-by-period means beside the one from the rows, as in MacKinnon and Webb's Table 5. */
export function aggregateTable({ name, result }: AnalysisItem, micro: AnalysisResult, spec: ReportSpec): ReportTable {
  const models = [
    { name: 'Individual rows', result: micro },
    { name: 'Cell means', result },
  ]
  const methods = distinct([result, micro].flatMap(({ tests }) => Object.keys(tests)))
  const title = titled('Individual rows beside cluster-by-period means', { name })
  return modelsTable(models, { ...spec, coefficients: undefined, methods, intervals: false }, title)
}

function inferencesOf(result: AnalysisResult): Inference[] {
  return [...(result.each ?? []), result]
}

/** Where none of the chosen methods was run, those that were: a tested term is never left without a p-value. */
function chosenMethods(inference: Inference, { methods }: ReportSpec): string[] {
  const wanted = distinct(methods.map((id) => (id === 'recommended' ? inference.verdict.method : id)))
  const lacksRecommended = methods.includes('recommended') && !(inference.verdict.method in inference.tests)
  const others = lacksRecommended ? availableTests(inference).map(([id]) => id) : []
  return distinct([...wanted, ...others]).filter((id) => id in inference.tests)
}

function starringMethod(inference: Inference, spec: ReportSpec): string | undefined {
  if (recommendedTest(inference)) return inference.verdict.method
  return chosenMethods(inference, spec).findLast((id) => valuesOf(inference.tests[id]))
}

function entryFor(term: string, result: AnalysisResult, spec: ReportSpec): Entry | undefined {
  const inference = inferencesOf(result).find(({ param }) => param === term)
  if (inference) {
    return {
      result,
      inference,
      estimate: inference.estimate,
      se: isJoint(inference) ? undefined : standardError(result, inference),
      decimals: effectDecimals(result, inference, spec.digits),
      starredBy: valuesOf(inference.tests[starringMethod(inference, spec) ?? '']),
    }
  }
  const coefficient = result.coefficients.find(({ name }) => name === term)
  if (!coefficient) return undefined
  const { estimate, se, p } = coefficient
  return {
    result,
    estimate,
    se,
    decimals: decimalsFor(se ?? estimate, spec.digits),
    starredBy: p === undefined ? undefined : { p },
  }
}

function termLines(term: string, results: readonly AnalysisResult[], spec: ReportSpec): Line[] {
  const entries = results.map((result) => entryFor(term, result, spec))
  if (!entries.some(Boolean)) return []
  const across = (cell: (entry: Entry) => Cell) => entries.map((entry) => (entry ? cell(entry) : BLANK))
  const lines: Line[] = []

  if (entries.some((entry) => entry?.estimate !== undefined)) {
    const estimateCell = ({ estimate, decimals, starredBy }: Entry) => ({
      ...fixedCell(estimate, decimals),
      stars: spec.stars && starredBy ? starsFor(starredBy) : undefined,
    })
    lines.push({
      cells: [words(term), ...across(estimateCell)],
      sheet: [[term, 'estimate', ...entries.map((entry) => entry?.estimate)]],
    })
  } else {
    lines.push({ cells: [words(`Joint test of ${term}`), ...across(() => BLANK)], sheet: [] })
  }
  if (spec.standardErrors && entries.some((entry) => entry?.se !== undefined)) {
    lines.push({
      cells: [
        indented(''),
        ...across(({ se, decimals }) => (se === undefined ? BLANK : figure(`(${formatFixed(se, decimals)})`))),
      ],
      sheet: [[term, 'se (CV1)', ...entries.map((entry) => entry?.se)]],
    })
  }
  const methods = distinct(entries.flatMap((entry) => (entry?.inference ? chosenMethods(entry.inference, spec) : [])))
  return [...lines, ...methods.flatMap((id) => methodLines(term, id, entries, spec))]
}

/** One method's p-values for a term, then its intervals. */
function methodLines(term: string, id: string, entries: readonly (Entry | undefined)[], spec: ReportSpec): Line[] {
  const outcomes = entries.map((entry) => entry?.inference?.tests[id])
  const tests = outcomes.map(valuesOf)
  const label = shortLabelOf(outcomes.find(Boolean) ?? { label: id })
  const pCells = tests.map((test, i) =>
    test ? figure(formatP(test, spec.digits)) : outcomes[i] ? words('n/a') : BLANK,
  )
  const lines: Line[] = [
    {
      cells: [indented(`p-value, ${label}`), ...pCells],
      sheet: [[term, `p (${id})`, ...tests.map((test) => test?.p)]],
    },
  ]
  if (!spec.intervals || !tests.some((test) => test?.ci)) return lines

  const levels = distinct(entries.flatMap((entry) => entry?.result.level ?? []))
  const fields = tests.map((test) => setFields(test?.ci))
  lines.push({
    cells: [
      indented(`${levels.length === 1 ? `${formatPercent(levels[0])} interval` : 'Interval'}, ${label}`),
      ...entries.map((entry, i) => (entry ? setCell(tests[i]?.ci, entry.decimals) : BLANK)),
    ],
    sheet: distinct(fields.flatMap(Object.keys)).map((key) => [
      term,
      `${key} (${id})`,
      ...fields.map((field) => field[key]),
    ]),
  })
  return lines
}

/** G* at the correlation that the user chose, or else at the estimated one. */
export function effectiveClusters({ diagnostics: { gStar } }: Inference): number | undefined {
  return gStar && (gStar.chosen ?? gStar.rhoHat ?? gStar.rho0)
}

function summaryLines(results: readonly AnalysisResult[]): Line[] {
  const line = <Value extends string | number>(
    label: string,
    valueOf: (result: AnalysisResult) => Value | undefined,
    cellOf: (value: Value) => Cell,
  ): Line[] => {
    const values = results.map(valueOf)
    if (values.every((value) => value === undefined)) return []
    const cells = values.map((value) => (value === undefined ? BLANK : cellOf(value)))
    return [{ cells: [words(label), ...cells], sheet: [[undefined, label, ...values]] }]
  }
  const count = (value: number) => figure(formatCount(value))
  const effects = distinct(results.flatMap(({ fixedEffects }) => fixedEffects.map(({ name }) => name)))
  const absorbs = (result: AnalysisResult, effect: string) => result.fixedEffects.some(({ name }) => name === effect)
  const levelsDiffer = distinct(results.map(({ level }) => level)).length > 1
  return [
    ...line('Outcome', ({ outcome }) => outcome, words),
    ...effects.flatMap((effect) =>
      line(`${effect} fixed effects`, (result) => (absorbs(result, effect) ? 'Yes' : 'No'), words),
    ),
    ...line('Weights', ({ weights }) => weights, words),
    ...line('Observations', ({ n }) => n, count),
    ...line('Clustered by', ({ clusterings }) => clusterings.map(({ name }) => name).join(' and '), words),
    ...line('Clusters (G)', ({ clusters }) => clusters, count),
    ...line('Clusters, second way', ({ clusterings }) => clusterings.at(1)?.count, count),
    ...line('Effective clusters (G*)', effectiveClusters, (value: number) => figure(formatGStar(value))),
    ...line('Treated clusters', ({ diagnostics }) => diagnostics.treatedClusters, count),
    ...(levelsDiffer
      ? line(
          'Confidence level',
          ({ level }) => level,
          (level: number) => figure(formatPercent(level)),
        )
      : []),
  ]
}
