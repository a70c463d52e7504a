import type { ConfidenceSet, TestValues } from '../../contract/result.ts'
import { formatFixed, formatP, formatSet, starsFor } from '../format.ts'
import type { Cell, ReportItem, ReportTable, SheetRow } from '../model.ts'
import type { ReportSpec } from '../spec.ts'

export const BLANK: Cell = { text: '' }

export const words = (text: string): Cell => ({ text })
export const indented = (text: string): Cell => ({ text, indent: true })
export const figure = (text: string): Cell => ({ text, figure: true })

export function fixedCell(value: number | undefined, decimals: number): Cell {
  return value === undefined ? BLANK : figure(formatFixed(value, decimals))
}

export function setCell(set: ConfidenceSet | undefined, decimals: number): Cell {
  return set ? figure(formatSet(set, decimals)) : BLANK
}

export function pCell(test: Pick<TestValues, 'p' | 'draws'>, spec: ReportSpec): Cell {
  return { ...figure(formatP(test, spec.digits)), stars: spec.stars ? starsFor(test) : undefined }
}

/** One column of a table whose rows are `Row`s. */
export interface Column<Row> {
  readonly header: string
  readonly align?: ReportTable['align'][number]
  readonly cell: (row: Row) => Cell
}

/** Lays out one section. A column that is blank in every row is left out. */
export function layOut<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
): Pick<ReportTable, 'header' | 'sections' | 'align'> {
  const shown = columns.filter((column, i) => i === 0 || rows.some((row) => column.cell(row).text !== ''))
  return {
    header: [shown.map(({ header }) => header)],
    sections: [rows.map((row) => shown.map(({ cell }) => cell(row)))],
    align: shown.map(({ align }, i) => align ?? (i === 0 ? 'left' : 'right')),
  }
}

/** The alignment of a column of names followed by `count` columns of figures. */
export function namesThen(count: number, align: 'right' | 'center'): ReportTable['align'] {
  return ['left', ...Array.from({ length: count }, () => align)]
}

export function titled(title: string, { name }: Pick<ReportItem, 'name'>): string {
  return name ? `${title} (${name})` : title
}

export type SheetRecord = Record<string, SheetRow[number]>

/** A header of every key that some record fills, then a row for each record. */
export function sheetOf(records: readonly SheetRecord[]): SheetRow[] {
  const filled = new Map<string, boolean>()
  for (const record of records) {
    for (const key in record) filled.set(key, filled.get(key) || record[key] !== undefined)
  }
  const header = [...filled.keys()].filter((key) => filled.get(key))
  return [header, ...records.map((record) => header.map((key) => record[key]))]
}

/** `ci_low` and `ci_high`, then `ci2_low` and so on for a set in pieces. Excel would read "-Inf" as a formula. */
export function setFields(set: ConfidenceSet | undefined): SheetRecord {
  const fields: SheetRecord = { ci_low: undefined, ci_high: undefined }
  if (set?.length === 0) return { ci_low: 'empty', ci_high: 'empty' }
  set?.forEach(([low, high], i) => {
    const prefix = i === 0 ? 'ci' : `ci${i + 1}`
    fields[`${prefix}_low`] = low ?? 'unbounded'
    fields[`${prefix}_high`] = high ?? 'unbounded'
  })
  return fields
}

export function yesNo(value: boolean | undefined): string | undefined {
  return value === undefined ? undefined : value ? 'yes' : 'no'
}
