import type { BalanceRow, DescriptionResult, SummaryRow } from '../../contract/result.ts'
import { distinct, nameTest, valuesOf } from '../describe.ts'
import { caveatsOf } from '../findings.ts'
import { countOf, decimalsFor, formatCount, formatFixed, joinWords, STARS_LEGEND } from '../format.ts'
import { type Labeller, labellerFor, RAW_NAMES } from '../labels.ts'
import type { Cell, DescriptionItem, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, fixedCell, indented, layOut, namesThen, pCell, sheetOf, words } from './cells.ts'
import { filterNotes } from './model-notes.ts'
import { subgroupName } from './subgroups.ts'

/** Enough for three digits of the standard deviation, and at least as many as a share needs. */
function decimalsOf(sd: number | null | undefined, { digits }: ReportSpec): number {
  const usual = sd && sd >= 1 ? Math.max(0, 2 - Math.floor(Math.log10(sd))) : undefined
  return digits === undefined && usual !== undefined ? usual : decimalsFor(sd ?? undefined, digits)
}

function sampleNotes({ result, spec, data }: DescriptionItem, labeller: Labeller): string[] {
  const hasShares = result.summary.some(({ factors }) => factors.some(({ level }) => level !== undefined))
  return [
    ...filterNotes([...(data.filters ?? []), ...(spec.where ? [spec.where] : [])], labeller),
    ...(result.weights ? [`Statistics are weighted by ${labeller.term(result.weights)}.`] : []),
    ...(hasShares ? ['The mean of a category is its share.'] : []),
  ]
}

export function summaryTable(item: DescriptionItem, spec: ReportSpec): ReportTable {
  const { result } = item
  const labeller = labellerFor([result], spec)
  const statistic = (row: SummaryRow, value?: number) => fixedCell(value, decimalsOf(row.sd, spec))
  const extreme = (row: SummaryRow, value?: number) =>
    [row.min, row.max].every(Number.isInteger) ? fixedCell(value, 0) : statistic(row, value)
  const clusters = result.clusterings.map(({ name, count }) => `${countOf(count, 'cluster')} (${labeller.term(name)})`)
  return {
    title: 'Summary statistics',
    ...layOut(result.summary, [
      { header: '', cell: ({ factors }) => words(labeller.factors(factors)) },
      { header: 'N', cell: ({ n }) => figure(formatCount(n)) },
      { header: 'Mean', cell: (row) => statistic(row, row.mean) },
      { header: 'Std. dev.', cell: (row) => statistic(row, row.sd) },
      { header: 'Min', cell: (row) => extreme(row, row.min) },
      { header: 'Max', cell: (row) => extreme(row, row.max) },
    ]),
    notes: [
      `The sample has ${countOf(result.n, 'observation')}${clusters.length > 0 ? ` in ${joinWords(clusters)}` : ''}.`,
      ...sampleNotes(item, labeller),
    ],
    sheet: () => sheetOf(result.summary.map(({ name, n, mean, sd, min, max }) => ({ name, n, mean, sd, min, max }))),
  }
}

const testOf = ({ tests, method = '' }: BalanceRow) => valuesOf(tests?.[method])

/** A sentence that is true of only some of the tested rows names them. */
function byRow(rows: readonly BalanceRow[], sentencesOf: (row: BalanceRow) => string[], labeller: Labeller): string[] {
  return distinct(rows.flatMap(sentencesOf)).map((sentence) => {
    const own = rows.filter((row) => sentencesOf(row).includes(sentence))
    if (own.length === rows.length) return sentence
    return `${joinWords(own.map(({ factors }) => labeller.factors(factors)))}: ${sentence}`
  })
}

function testNotes(result: DescriptionResult, spec: ReportSpec, labeller: Labeller): string[] {
  const { balance = [], groups = [], strata, clusterings } = result
  const within = strata.length > 0 ? `, within strata of ${joinWords(strata.map((name) => labeller.term(name)))}` : ''
  const tested = balance.filter(testOf)
  const sentencesOf = (row: BalanceRow): string[] => {
    const test = testOf(row)
    if (!test || !row.verdict) return []
    const isOther = row.method !== row.verdict.method
    return [
      `Inference is by ${nameTest(test)}.`,
      ...(isOther ? [`The test that best suits the design, ${row.verdict.label}, is not shown.`] : []),
      ...caveatsOf(row.verdict),
    ]
  }
  const clusteredBy = joinWords(clusterings.map(({ name }) => labeller.term(name)))
  return [
    ...(groups.length === 2 ? [`The difference is (2) less (1)${within}.`] : []),
    ...(clusterings.length > 0 && tested.length < balance.length ? ['n/a: no test can be computed.'] : []),
    ...(tested.length > 0
      ? [
          `Each p-value tests that the means are equal${groups.length === 2 ? '' : within}, allowing for clustering by ${clusteredBy}.`,
          ...byRow(tested, sentencesOf, labeller),
          ...(spec.stars ? [`${STARS_LEGEND}.`] : []),
        ]
      : []),
  ]
}

function balanceRecord(row: BalanceRow, names: readonly string[]) {
  const test = testOf(row)
  const figures = names.flatMap((name, i) => [
    [`mean (${name})`, row.means[i] ?? undefined] as const,
    [`sd (${name})`, row.sds[i] ?? undefined] as const,
    [`n (${name})`, row.counts[i]] as const,
  ])
  const { name, difference, p, method, unavailable, verdict } = row
  const tested = { difference, se: test?.se, p, method, grade: verdict?.grade, note: unavailable }
  return { name, ...Object.fromEntries(figures), ...tested }
}

export function balanceTable(item: DescriptionItem, by: string, spec: ReportSpec): ReportTable {
  const { result } = item
  const { balance = [], groups = [], clusterings } = result
  const labeller = labellerFor([result], spec)
  const hasGaps = balance.some(({ counts }) => counts.some((count, i) => count < groups[i].n))
  const extras: { header: string; cell: (row: BalanceRow, decimals: number) => Cell }[] = [
    ...(groups.length === 2
      ? [{ header: 'Difference', cell: (row: BalanceRow, decimals: number) => fixedCell(row.difference, decimals) }]
      : []),
    ...(clusterings.length > 0 ? [{ header: 'p-value', cell: (row: BalanceRow) => cellOfP(testOf(row), spec) }] : []),
    ...(hasGaps
      ? [{ header: 'N', cell: ({ counts }: BalanceRow) => figure(formatCount(counts.reduce((a, b) => a + b))) }]
      : []),
  ]
  const blanks = extras.map(() => BLANK)
  const linesOf = (row: BalanceRow): Cell[][] => {
    const decimals = decimalsOf(Math.max(...row.sds.map((sd) => sd ?? 0)), spec)
    const means = row.means.map((mean) => fixedCell(mean ?? undefined, decimals))
    const sds = row.sds.map((sd) => (sd === null ? BLANK : figure(`(${formatFixed(sd, decimals)})`)))
    const first = [words(labeller.factors(row.factors)), ...means, ...extras.map(({ cell }) => cell(row, decimals))]
    return row.factors.some(({ level }) => level !== undefined) ? [first] : [first, [indented(''), ...sds, ...blanks]]
  }
  const counts = (label: string, values: readonly (number | undefined)[]): Cell[][] =>
    values.includes(undefined)
      ? []
      : [[words(label), ...values.map((value) => figure(formatCount(value ?? 0))), ...blanks]]
  const sizes = groups.map(({ n }) => n)
  const clusters = groups.map((group) => group.clusters)
  const rawNames = groups.map((group) => subgroupName(group, by, RAW_NAMES))
  return {
    title: `Balance by ${labeller.term(by)}`,
    header: [
      ['', ...groups.map((_, i) => `(${i + 1})`), ...extras.map(() => '')],
      ['', ...groups.map((group) => subgroupName(group, by, labeller)), ...extras.map(({ header }) => header)],
    ],
    sections: [balance.flatMap(linesOf), [...counts('Observations', sizes), ...counts('Clusters', clusters)]],
    align: namesThen(groups.length + extras.length, 'center'),
    notes: [
      'Means, with standard deviations in parentheses.',
      ...sampleNotes(item, labeller),
      ...testNotes(result, spec, labeller),
    ],
    sheet: () => sheetOf(balance.map((row) => balanceRecord(row, rawNames))),
  }
}

function cellOfP(test: ReturnType<typeof testOf>, spec: ReportSpec): Cell {
  return test ? pCell(test, spec) : words('n/a')
}
