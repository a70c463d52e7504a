import type { Conventions } from '../../cells/conventions.ts'
import { LIMITS } from '../../limits.ts'
import type { Header } from '../layout.ts'
import type { ImportOptions } from '../options.ts'
import { EvidenceBuilder, planEvidence } from '../rows/evidence.ts'
import { findingAt, linesLeftOut, type Finding, type SampleRow } from '../rows/findings.ts'
import { isSparse, REMARK_CELLS, RemarkFinder, type OddRow } from '../rows/remarks.ts'
import { totalLabelOf } from '../rows/total-labels.ts'
import { findTotals } from '../rows/totals.ts'
import { workbookTooLarge } from './archive.ts'
import type { SheetRow } from './workbook.ts'

export const SAMPLE_ROWS = 1000

export function filledColumns(rows: readonly SheetRow[]): number[] {
  const filled = new Set<number>()
  for (const { cells } of rows) cells.forEach((_, column) => filled.add(column))
  if (filled.size * rows.length * 8 > LIMITS.workbookBytes) throw workbookTooLarge()
  return [...filled].sort((a, b) => a - b)
}

export function asTexts({ line, cells }: SheetRow, columns: readonly number[]): SampleRow {
  return { line, cells: columns.map((column) => String(cells[column] ?? '')) }
}

/** The rows below the names that are remarks, repeat the names, or that the user leaves out. */
export function findNonData(body: readonly SheetRow[], columns: number[], header: Header, options: ImportOptions) {
  const headings = linesLeftOut(header.findings)
  const kept = new Set(options.keepRows)
  const dropped = new Set(options.dropRows)
  const sample = body.slice(0, SAMPLE_ROWS).map((row) => asTexts(row, columns))
  const remarkFinder = new RemarkFinder(sample, options)
  const names = header.names?.cells.filter(Boolean) ?? []
  const findings = new Map<number, Finding>()
  let oddRows: OddRow[] = []
  let spaced = false
  body.forEach((row, i) => {
    const { line } = row
    if (headings.has(line)) return
    const afterEmptyRow = i > 0 && line > body[i - 1].line + 1
    const filled = row.cells.filter((cell) => cell !== undefined)
    const texts = filled.length <= REMARK_CELLS && !kept.has(line) ? asTexts(row, columns) : undefined
    const repeatsNames = names.length > 1 && names.every((name, column) => String(filled[column]) === name)
    if (dropped.has(line)) findings.set(line, findingAt(asTexts(row, columns), 'chosen'))
    else if (repeatsNames && !kept.has(line)) findings.set(line, findingAt(asTexts(row, columns), 'names'))
    else if (texts && isSparse(texts, columns.length)) {
      const odd = { ...texts, afterEmptyRow, misfit: false }
      oddRows.push(odd)
      if (remarkFinder.isRemark(odd)) findings.set(line, findingAt(odd, 'remark'))
    } else {
      oddRows = []
      spaced ||= afterEmptyRow
    }
  })
  for (const finding of remarkFinder.footer(oddRows, spaced)) findings.set(finding.line, finding)
  return [...findings.values()]
}

export function findSheetTotals(rows: readonly SheetRow[], columns: number[], conventions: Conventions): Finding[] {
  const hasLabel = (column: number) => {
    const texts = new Set(rows.map(({ cells }) => cells[column]).filter((cell) => typeof cell === 'string'))
    return [...texts].some((text) => totalLabelOf(text))
  }
  const labelled = new Set([...columns.keys()].filter((i) => hasLabel(columns[i])))
  const sample = rows.slice(0, SAMPLE_ROWS)
  const sampleColumns = columns.map((column) => sample.map(({ cells }) => String(cells[column] ?? '')))
  const plan = planEvidence(sampleColumns, labelled, rows.length, conventions)
  const evidence = new EvidenceBuilder(plan, conventions, rows.length)
  for (const { line, cells } of rows) evidence.add(line, ({ column }) => cells[columns[column]] ?? '')
  return findTotals(evidence.finish())
}
