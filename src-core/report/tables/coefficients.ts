import type { Coefficient, Inference, TestValues } from '../../contract/result.ts'
import {
  availableTests,
  describeDraws,
  describeNull,
  distinct,
  effectDecimals,
  groupByMessage,
  recommendedTest,
  standardError,
  TAIL_PHRASES,
} from '../describe.ts'
import { decimalsFor, describeP, formatPercent, formatPPrecision, STARS_LEGEND } from '../format.ts'
import { gradeCaveats } from '../findings.ts'
import { labellerFor, termLabel } from '../labels.ts'
import type { AnalysisItem, Cell, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, fixedCell, layOut, pCell, setCell, setFields, sheetOf, titled, words } from './cells.ts'
import { precisionNotes, sampleNote, testRecords } from './tests.ts'

export function coefficientsTable(item: AnalysisItem, spec: ReportSpec): ReportTable {
  const { result } = item
  const labeller = labellerFor([result], spec)
  const decimals = ({ se, estimate }: Coefficient) => decimalsFor(se ?? estimate, spec.digits)
  return {
    title: titled('Coefficients', item),
    ...layOut(result.coefficients, [
      { header: 'Term', cell: ({ name }) => words(termLabel(name, [result], labeller)) },
      { header: 'Estimate', cell: (row) => fixedCell(row.estimate, decimals(row)) },
      { header: 'Std. error', cell: (row) => fixedCell(row.se, decimals(row)) },
      { header: 't', cell: ({ statistic }) => fixedCell(statistic, 2) },
      { header: 'p-value', cell: ({ p }) => (p === undefined ? BLANK : pCell({ p }, spec)) },
      {
        header: `${formatPercent(result.level)} interval`,
        align: 'center',
        cell: (row) => setCell(row.ci, decimals(row)),
      },
    ]),
    notes: [
      sampleNote(result, labeller),
      'Standard errors are cluster-robust (CV1), with t tests against zero. These can reject too often when clusters are few or unequal.',
      ...(result.collinear.length > 0 ? [`Dropped as collinear: ${result.collinear.join(', ')}.`] : []),
      ...(spec.stars ? [`${STARS_LEGEND}.`] : []),
    ],
    sheet: () =>
      sheetOf(
        result.coefficients.map(({ name, estimate, se, statistic, p, ci }) => ({
          term: name,
          estimate,
          se,
          statistic,
          p,
          ...setFields(ci),
        })),
      ),
  }
}

/** The recommended test, or the first that was run in its place. Where it fails, none of those that it beat steps in. */
export function leadingTest(inference: Inference): TestValues | undefined {
  return inference.verdict.method in inference.tests ? recommendedTest(inference) : availableTests(inference).at(0)?.[1]
}

/** Coefficients tested one by one, as in an event study. */
export function eachTable(item: AnalysisItem, each: readonly Inference[], spec: ReportSpec): ReportTable {
  const { result } = item
  const labeller = labellerFor([result], spec)
  const tests = each.flatMap((inference) => leadingTest(inference) ?? [])
  const methods = distinct(tests.map(({ label }) => label))
  const decimals = (inference: Inference) => effectDecimals(result, inference, spec.digits)
  const fromTest = (cell: (test: TestValues, inference: Inference) => Cell) => (inference: Inference) => {
    const test = leadingTest(inference)
    return test ? cell(test, inference) : BLANK
  }
  const joint = leadingTest(result)
  const nulls = distinct(each.flatMap((inference) => inference.null))
  return {
    title: titled('Coefficients tested one by one', item),
    ...layOut(each, [
      { header: 'Term', cell: ({ param }) => words(termLabel(param, [result], labeller)) },
      { header: 'Estimate', cell: (row) => fixedCell(row.estimate, decimals(row)) },
      { header: 'Std. error', cell: (row) => fixedCell(standardError(result, row), decimals(row)) },
      { header: 'p-value', cell: fromTest((test) => pCell(test, spec)) },
      { header: 'Precision', cell: fromTest((test) => figure(formatPPrecision(test))) },
      {
        header: `${formatPercent(result.level)} interval`,
        align: 'center',
        cell: fromTest((test, row) => setCell(test.ci, decimals(row))),
      },
      { header: 'Method', align: 'left', cell: fromTest(({ label }) => (methods.length > 1 ? words(label) : BLANK)) },
    ]),
    notes: [
      sampleNote(result, labeller),
      `Standard errors are cluster-robust (CV1). Tests are ${TAIL_PHRASES[result.tail]}${methods.length === 1 ? `, by ${methods[0]},` : ''} and are not adjusted for testing several coefficients.`,
      ...(nulls.some((value) => value !== 0) ? [`Null hypotheses: ${each.map(describeNull).join('; ')}.`] : []),
      ...gradeNotes(each),
      ...groupByMessage(tests.map((test) => [test.label, describeDraws(test)])),
      ...precisionNotes(tests),
      ...(joint ? [`Joint test of all, by ${joint.label}: ${describeP(joint, spec.digits)}.`] : []),
      ...(spec.stars ? [`${STARS_LEGEND}.`] : []),
    ],
    sheet: () => sheetOf(each.flatMap((inference) => testRecords(result, inference))),
  }
}

function gradeNotes(each: readonly Inference[]): string[] {
  const messages = each.map(({ param, verdict }) => [param, gradeCaveats(verdict).join(' ')] as const)
  const alike = distinct(messages.map(([, message]) => message)).length === 1
  return alike ? gradeCaveats(each[0].verdict) : groupByMessage(messages)
}
