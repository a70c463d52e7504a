import { countOf } from '../../../contract/count.ts'
import { findConventions, type Conventions } from '../../cells/conventions.ts'
import { interpretText, type Interpreted } from '../../cells/interpret.ts'
import { encodeText } from '../../column.ts'
import { findHeader } from '../layout.ts'
import { uniqueNames } from '../names.ts'
import type { ImportOptions } from '../options.ts'
import { linesLeftOut, notesOn, notesOnAbsent, settleTotals, type Finding } from '../rows/findings.ts'
import type { ByteSource, DataReader, ImportNote } from '../types.ts'
import { asTexts, filledColumns, findNonData, findSheetTotals, SAMPLE_ROWS } from './body.ts'
import { readSheet, type Sheet, type SheetRow } from './workbook.ts'

const FIRST_ROUNDED_NUMBER = 1e15

function without(rows: readonly SheetRow[], findings: readonly Finding[]): SheetRow[] {
  const leftOut = linesLeftOut(findings)
  return rows.filter(({ line }) => !leftOut.has(line))
}

function columnOf(name: string, rows: readonly SheetRow[], column: number, file: Conventions): Interpreted {
  if (rows.every(({ cells }) => typeof cells[column] !== 'string')) {
    const values = Float64Array.from(rows, ({ cells }) => Number(cells[column]))
    const rounded =
      values.some((value) => Math.abs(value) >= FIRST_ROUNDED_NUMBER) && !values.some((value) => value % 1)
    const message =
      `The column "${name}" has numbers of more than 15 digits, which a spreadsheet rounds. ` +
      'If they are identifiers, different ones may have become equal: export them again as text.'
    return { column: { name, kind: 'number', values }, notes: rounded ? [{ column: name, message }] : [] }
  }
  const stored = new Map<string, number>()
  const text = encodeText(rows.length, (row) => {
    const cell = rows[row].cells[column]
    if (typeof cell === 'number') stored.set(String(cell), cell)
    return cell === undefined ? null : String(cell)
  })
  return interpretText({ name, kind: 'text', ...text }, file, stored)
}

function sheetNotes({ name, allNames, uncalculated }: Sheet, options: ImportOptions): ImportNote[] {
  const notes: ImportNote[] = []
  if (allNames.length > 1 && options.sheet === undefined) {
    const others = allNames.filter((other) => other !== name).join(', ')
    notes.push({ message: `Read the sheet "${name}". The workbook also has: ${others} (--sheet).` })
  }
  if (uncalculated > 0) {
    notes.push({
      message: `The sheet has ${countOf(uncalculated, 'formula')} with no saved result, read as missing. Saving it in Excel fills them in.`,
    })
  }
  return notes
}

/** Stored numbers say nothing about how the numbers in text cells were typed, so only text cells count. */
function typedConventions(rows: readonly SheetRow[], columns: readonly number[], options: ImportOptions): Conventions {
  const typed = columns.map((column) =>
    rows.slice(0, SAMPLE_ROWS).map(({ cells }) => (typeof cells[column] === 'string' ? cells[column] : '')),
  )
  return findConventions(typed, options, false)
}

export async function openExcel(source: ByteSource, options: ImportOptions): Promise<DataReader> {
  const sheet = await readSheet(source, options.sheet)
  const top = sheet.rows.filter(({ line }) => line >= (options.headerRow ?? 0)).slice(0, SAMPLE_ROWS)
  const topColumns = filledColumns(top)
  const header = findHeader(
    top.map((row) => asTexts(row, topColumns)),
    options,
    'row',
  )
  const namesRow = top.find(({ line }) => line === header.names?.line)
  const below = sheet.rows.filter(({ line }) => line > header.lastLine)
  const body = below.slice(0, Math.max(0, below.length - (options.skipEnd ?? 0)))
  const withNames = (rows: readonly SheetRow[]) => filledColumns(namesRow ? [namesRow, ...rows] : rows)
  const nonData = [...header.findings, ...findNonData(body, withNames(body), header, options)]
  const candidates = without(body, nonData)
  const candidateColumns = withNames(candidates)
  const conventions = typedConventions(candidates, candidateColumns, options)
  const found = findSheetTotals(candidates, candidateColumns, conventions)
  const totals = settleTotals(found, options, candidates.at(-1)?.line ?? 0)
  const findings = [...nonData, ...totals]
  const data = without(candidates, totals)
  const written = (column: number) => header.names?.cells[topColumns.indexOf(column)] ?? ''
  const filled = new Set(withNames(data))
  const columns = candidateColumns.filter((column) => filled.has(column) || written(column))
  const { names, notes } = uniqueNames(columns.map(written))

  return {
    format: 'excel',
    names,
    sheets: sheet.allNames,
    notes: [
      ...sheetNotes(sheet, options),
      ...header.notes,
      ...notes,
      ...notesOn(findings, 'row'),
      ...notesOnAbsent(findings, options, 'row'),
    ],
    detected: {
      ...options,
      sheet: sheet.name,
      headerRow: namesRow?.line ?? 0,
      decimal: conventions.decimal,
      dateOrder: conventions.dateOrder,
    },
    expectedRows: data.length,
    bytesPerRow: () => 8,
    read(request) {
      const rows = data.slice(0, request.maxRows)
      const results = request.columns.map((i, done) => {
        request.onProgress?.(done / request.columns.length)
        return columnOf(names[i], rows, columns[i], conventions)
      })
      return {
        rows: rows.length,
        columns: results.map(({ column }) => column),
        notes: results.flatMap((result) => result.notes),
      }
    },
  }
}
