// The upper part of a table of models: each term's estimate, standard error, interval and p-values.
import type { AnalysisResult, Inference, TestValues } from '../../contract/result.ts'
import {
  availableTests,
  distinct,
  effectDecimals,
  isJoint,
  recommendedTest,
  shortLabelOf,
  standardError,
  valuesOf,
} from '../describe.ts'
import { decimalsFor, formatFixed, formatP, formatPercent, starsFor } from '../format.ts'
import { type Labeller, termLabel } from '../labels.ts'
import type { Cell, SheetRow } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, fixedCell, indented, setCell, setFields, words } from './cells.ts'
import { inferencesOf } from './model-lines.ts'

/** What one model says about one term. */
interface Entry {
  readonly result: AnalysisResult
  readonly estimate?: number
  /** The one that is printed. */
  readonly se?: number
  readonly cv1Se?: number
  readonly decimals: number
  /** Absent for a control, which has only its CV1 test. */
  readonly inference?: Inference
  /** The leading one first. */
  readonly methods: readonly string[]
  readonly starredBy?: Pick<TestValues, 'p' | 'draws'>
}

/** The recommended test leads. Where it was wanted but not run, those that were run are shown. */
export function chosenMethods(inference: Inference, { methods }: ReportSpec): string[] {
  const { method } = inference.verdict
  const wanted = methods.map((id) => (id === 'recommended' ? method : id))
  const lacksRecommended = methods.includes('recommended') && !(method in inference.tests)
  const others = lacksRecommended ? availableTests(inference).map(([id]) => id) : []
  const leading = wanted.filter((id) => id === method)
  return distinct([...leading, ...wanted, ...others]).filter((id) => id in inference.tests)
}

export function starringMethod(inference: Inference, spec: ReportSpec): string | undefined {
  if (recommendedTest(inference)) return inference.verdict.method
  return chosenMethods(inference, spec).findLast((id) => valuesOf(inference.tests[id]))
}

/**
 * The standard error of the leading test. Beside a test that has none, CV1's would invite the t test that the verdict
 * rejected, so it is shown only with CV1's own p-value.
 */
export function shownError(result: AnalysisResult, inference: Inference, spec: ReportSpec): number | undefined {
  if (isJoint(inference)) return undefined
  const methods = chosenMethods(inference, spec)
  const leading = methods.flatMap((id) => valuesOf(inference.tests[id]) ?? []).at(0)
  return leading?.se ?? (methods.length === 0 || methods.includes('cv1') ? standardError(result, inference) : undefined)
}

function entryFor(term: string, result: AnalysisResult, spec: ReportSpec): Entry | undefined {
  const inference = inferencesOf(result).find(({ param }) => param === term)
  if (inference) {
    return {
      result,
      inference,
      estimate: inference.estimate,
      se: shownError(result, inference, spec),
      cv1Se: isJoint(inference) ? undefined : standardError(result, inference),
      decimals: effectDecimals(result, inference, spec.digits),
      methods: chosenMethods(inference, spec),
      starredBy: valuesOf(inference.tests[starringMethod(inference, spec) ?? '']),
    }
  }
  const coefficient = result.coefficients.find(({ name }) => name === term)
  if (!coefficient) return undefined
  const { estimate, se, p } = coefficient
  const decimals = decimalsFor(se ?? estimate, spec.digits)
  return { result, estimate, se, cv1Se: se, decimals, methods: [], starredBy: p === undefined ? undefined : { p } }
}

type Entries = readonly (Entry | undefined)[]

/** The p-values and intervals of one test in each column. Where the tests differ, the table's foot names them. */
function testRows(entries: Entries, idOf: (entry: Entry) => string | undefined, spec: ReportSpec): Cell[][] {
  const outcomes = entries.map((entry) => entry?.inference?.tests[idOf(entry) ?? ''])
  const tests = outcomes.map(valuesOf)
  const labels = distinct(outcomes.flatMap((outcome) => (outcome ? [shortLabelOf(outcome)] : [])))
  if (labels.length === 0) return []
  const method = labels.length === 1 ? `, ${labels[0]}` : ''
  const pCells = tests.map((test, i) =>
    test ? figure(formatP(test, spec.digits)) : outcomes[i] ? words('n/a') : BLANK,
  )
  const pRow = [indented(`p-value${method}`), ...pCells]
  if (!spec.intervals || !tests.some((test) => test?.ci)) return [pRow]
  const levels = distinct(entries.flatMap((entry) => entry?.result.level ?? []))
  const name = levels.length === 1 ? `${formatPercent(levels[0])} interval` : 'Interval'
  const sets = entries.map((entry, i) => (entry ? setCell(tests[i]?.ci, entry.decimals) : BLANK))
  return [pRow, [indented(name + method), ...sets]]
}

export function termRows(term: string, results: readonly AnalysisResult[], spec: ReportSpec, labeller: Labeller) {
  const entries = results.map((result) => entryFor(term, result, spec))
  if (!entries.some(Boolean)) return []
  const across = (cell: (entry: Entry) => Cell) => entries.map((entry) => (entry ? cell(entry) : BLANK))
  const label = termLabel(term, results, labeller)
  const estimateCell = ({ estimate, decimals, starredBy }: Entry): Cell =>
    estimate === undefined
      ? BLANK
      : { ...fixedCell(estimate, decimals), stars: spec.stars && starredBy ? starsFor(starredBy) : undefined }
  const errorCell = ({ se, decimals }: Entry) => (se === undefined ? BLANK : figure(`(${formatFixed(se, decimals)})`))
  const hasEstimates = entries.some((entry) => entry?.estimate !== undefined)
  const hasErrors = spec.standardErrors && entries.some((entry) => entry?.se !== undefined)
  const others = distinct(entries.flatMap((entry) => entry?.methods.slice(1) ?? []))
  return [
    [words(hasEstimates ? label : `Joint test of ${label}`), ...across(estimateCell)],
    ...(hasErrors ? [[indented(''), ...across(errorCell)]] : []),
    ...testRows(entries, ({ methods }) => methods.at(0), spec),
    ...others.flatMap((id) => testRows(entries, ({ methods }) => (methods[0] === id ? undefined : id), spec)),
  ]
}

/** A spreadsheet has a row for each method, and CV1's whether it is printed or not. */
export function termSheet(term: string, results: readonly AnalysisResult[], spec: ReportSpec): SheetRow[] {
  const entries = results.map((result) => entryFor(term, result, spec))
  const row = (statistic: string, values: SheetRow): SheetRow[] =>
    values.some((value) => value !== undefined) ? [[term, statistic, ...values]] : []
  const across = (value: (entry: Entry) => number | undefined) => entries.map((entry) => entry && value(entry))
  const methodRows = (id: string): SheetRow[] => {
    const tests = entries.map((entry) => valuesOf(entry?.inference?.tests[id]))
    const fields = tests.map((test) => setFields(spec.intervals ? test?.ci : undefined))
    const errors = tests.map((test) => test?.se)
    const hasOwnErrors = errors.some((se, i) => se !== undefined && se !== entries[i]?.cv1Se)
    return [
      ...(spec.standardErrors && hasOwnErrors ? row(`se (${id})`, errors) : []),
      ...row(
        `p (${id})`,
        tests.map((test) => test?.p),
      ),
      ...distinct(fields.flatMap(Object.keys)).flatMap((key) =>
        row(
          `${key} (${id})`,
          fields.map((field) => field[key]),
        ),
      ),
    ]
  }
  const estimates = across(({ estimate }) => estimate)
  const errors = spec.standardErrors ? across(({ cv1Se }) => cv1Se) : []
  const methods = distinct([...entries.flatMap((entry) => entry?.methods ?? []), 'cv1'])
  return [...row('estimate', estimates), ...row('se (CV1)', errors), ...methods.flatMap(methodRows)]
}
