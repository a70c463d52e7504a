import type { AnalysisResult, Inference, TestResult, TestValues } from '../../contract/result.ts'
import {
  availableTests,
  describeClusters,
  describeDraws,
  describeNull,
  effectDecimals,
  groupByMessage,
  isJoint,
  TAIL_PHRASES,
  valuesOf,
  shortLabelOf,
} from '../describe.ts'
import { estimatorTitle } from '../estimator-words.ts'
import { findingNotes, gradeCaveats } from '../findings.ts'
import {
  countOf,
  formatDf,
  formatFixed,
  formatPercent,
  formatPInterval,
  formatPPrecision,
  STARS_LEGEND,
} from '../format.ts'
import { type Labeller, labellerFor, termLabel } from '../labels.ts'
import type { AnalysisItem, Cell, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import {
  BLANK,
  figure,
  fixedCell,
  layOut,
  pCell,
  setCell,
  setFields,
  sheetOf,
  titled,
  words,
  yesNo,
  type Column,
  type SheetRecord,
} from './cells.ts'

const RECOMMENDED_MARK = '†'
const STATISTIC_DECIMALS = 2

type TestRow = [id: string, test: TestResult]

/** Every method's test of the one hypothesis. A method that cannot apply says why in its row. */
export function testsTable(item: AnalysisItem, spec: ReportSpec): ReportTable {
  const { result } = item
  const decimals = effectDecimals(result, result, spec.digits)
  const isRecommended = ([id]: TestRow) => Number(id === result.verdict.method)
  const rows = Object.entries(result.tests).toSorted((a, b) => isRecommended(b) - isRecommended(a))
  const column = (header: string, cell: (test: TestValues) => Cell, align?: 'left' | 'center'): Column<TestRow> => ({
    header,
    align,
    cell: ([, test]) => ('unavailable' in test ? BLANK : cell(test)),
  })
  const ownEstimates = availableTests(result).some(([, test]) => test.estimate !== undefined)
  const isStudentized = (test: TestValues) => test.se !== undefined || isJoint(result)

  const { header, sections, align } = layOut(rows, [
    {
      header: 'Method',
      cell: ([id, { label }]) => words(id === result.verdict.method ? `${label} ${RECOMMENDED_MARK}` : label),
    },
    column('Estimate', (test) => (ownEstimates ? fixedCell(test.estimate ?? result.estimate, decimals) : BLANK)),
    column('Std. error', (test) => fixedCell(test.se, decimals)),
    column(isJoint(result) ? 'F' : 't', (test) =>
      isStudentized(test) ? fixedCell(test.statistic, STATISTIC_DECIMALS) : BLANK,
    ),
    column('df', (test) => figure(formatDf(test))),
    { header: 'p-value', cell: ([, test]) => ('unavailable' in test ? words('n/a') : pCell(test, spec)) },
    column('Precision', (test) => figure(formatPPrecision(test))),
    column(`${formatPercent(result.level)} interval`, (test) => setCell(test.ci, decimals), 'center'),
  ])
  const explained = sections[0].map((cells, i) => {
    const [, test] = rows[i]
    if (!('unavailable' in test)) return cells
    return [cells[0], { text: `Not available. ${test.unavailable}`, spans: true }, ...cells.slice(2).map(() => BLANK)]
  })
  return {
    title: titled(`Tests of ${termLabel(result.param, [result], labellerFor([result], spec))}`, item),
    header,
    sections: [explained],
    align,
    notes: testNotes(result, decimals, spec),
    sheet: () =>
      sheetOf(
        [result, ...(result.micro ? [result.micro] : [])].flatMap((fit) => {
          const fitted = result.micro && (fit === result ? 'cell means' : 'individual rows')
          return [fit, ...(fit.each ?? [])]
            .flatMap((inference) => testRecords(fit, inference))
            .map((record) => ({ ...record, fitted }))
        }),
      ),
  }
}

function testNotes(result: AnalysisResult, decimals: number, spec: ReportSpec): string[] {
  const { verdict, estimate } = result
  const tests = availableTests(result).map(([, test]) => ({ ...test, short: shortLabelOf(test) }))

  return [
    sampleNote(result, labellerFor([result], spec)),
    (estimate === undefined
      ? ''
      : `The ${result.estimator ? `estimate (${estimatorTitle(result)})` : 'least-squares estimate'} is ${formatFixed(estimate, decimals)}. `) +
      `The null hypothesis is that ${describeNull(result)}${isJoint(result) ? '' : `; tests are ${TAIL_PHRASES[result.tail]}`}.`,
    verdict.method in result.tests
      ? `${RECOMMENDED_MARK} The test that best suits the design.`
      : `The test that best suits the design, ${verdict.label}, is not shown.`,
    ...gradeCaveats(verdict),
    ...groupByMessage(tests.map((test) => [test.short, describeDraws(test)])),
    ...precisionNotes(tests),
    ...groupByMessage(tests.flatMap((test) => (test.notes ?? []).map((note) => [test.short, note] as const))),
    ...(spec.stars ? [`${STARS_LEGEND}.`] : []),
  ]
}

export function sampleNote(result: AnalysisResult, labeller: Labeller): string {
  const clusterings = result.clusterings.map(({ name, count }) => ({ name: labeller.term(name), count }))
  const weighted = result.weights ? `, weighted by ${labeller.term(result.weights)}` : ''
  return `Outcome: ${labeller.term(result.outcome)}. ${countOf(result.n, 'observation')}${weighted}, clustered by ${describeClusters({ clusterings })}.`
}

export function precisionNotes(tests: readonly TestValues[]): string[] {
  const meanings = [
    tests.some((test) => test.pSe) && 'the simulation error of the p-value',
    tests.some((test) => test.enumerated) && 'the exact fraction where all draws were tried',
  ].filter(Boolean)
  const ties = tests.some(formatPInterval) ? ' (from ties left out to ties counted)' : ''
  return meanings.length > 0 ? [`Precision is ${meanings.join(', or ')}${ties}.`] : []
}

/** One record for each method, complete enough to stand alone in a spreadsheet. */
export function testRecords(result: AnalysisResult, inference: Inference): SheetRecord[] {
  return Object.entries(inference.tests).map(([method, outcome]) => {
    const test = valuesOf(outcome)
    return {
      method,
      label: outcome.label,
      tested: inference.param,
      estimate: test && (test.estimate ?? inference.estimate),
      se: test?.se,
      marginal_effect: inference.marginalEffect?.estimate,
      marginal_effect_se: inference.marginalEffect?.se,
      percent_change: inference.marginalEffect?.percentChange,
      statistic: test?.statistic,
      restrictions: test?.restrictions,
      df: test?.df,
      p: test?.p,
      p_lower: test?.pLower,
      p_se: test?.pSe,
      ...setFields(test?.ci),
      draws: test?.draws,
      enumerated: yesNo(test?.enumerated),
      weights: test?.weights,
      recommended: yesNo(method === inference.verdict.method),
      null: Array.isArray(inference.null) ? inference.null.join(' / ') : inference.null,
      tail: result.tail,
      level: result.level,
      outcome: result.outcome,
      cluster: result.clusterings.map(({ name }) => name).join(' and '),
      n: result.n,
      clusters: result.clusters,
      findings: findingNotes(result.verdict).join(' ') || undefined,
      note: 'unavailable' in outcome ? outcome.unavailable : outcome.notes?.join(' '),
    }
  })
}
