import type { Disclosed } from '../disclosure/disclosed.ts'
import type { ReportTable, SheetRow } from '../model.ts'
import { defuseFormula, printable } from './escape.ts'

/** Without this mark Excel reads the file in the system's code page, and "Größe" is garbled. */
export const BYTE_ORDER_MARK = '\ufeff'

export function csvLine(row: Readonly<SheetRow>, decimalComma: boolean): string {
  const field = (value: SheetRow[number]) => {
    if (typeof value === 'number')
      return Number.isFinite(value) ? String(value).replace('.', decimalComma ? ',' : '.') : ''
    const text = defuseFormula(printable(value ?? ''))
    return /[",;]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  }
  return `${row.map(field).join(decimalComma ? ';' : ',')}\r\n`
}

/** One table is a plain rectangle that any program can read. Several follow each other with their titles and notes. */
export function toCsv(tables: readonly Disclosed<ReportTable>[], decimalComma = false): string {
  const sheets = tables.map((table) => ({ ...table, rows: table.sheet() })).filter(({ rows }) => rows.length > 0)
  const rows = sheets.flatMap(({ title, rows, notes }, i) =>
    sheets.length === 1 ? rows : [...(i > 0 ? [[]] : []), [title], ...rows, ...notes.map((note) => [note])],
  )
  // Programs that guess the number of columns from the first line need every line to be as long.
  const width = rows.reduce((widest, { length }) => Math.max(widest, length), 0)
  const padded = rows.map((row) => Array.from({ length: width }, (_, column) => row.at(column)))
  return BYTE_ORDER_MARK + padded.map((row) => csvLine(row, decimalComma)).join('')
}
