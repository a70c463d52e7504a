import { countOf } from '../../contract/count.ts'
import { UserError } from '../../contract/errors.ts'
import { changeKind } from '../cells/change-kind.ts'
import { chosenKind } from '../cells/interpret.ts'
import { parseNumber } from '../cells/number-text.ts'
import { tidyText } from '../cells/tidy-text.ts'
import { columnsToSearch } from '../column-names.ts'
import { cellText, countMissing, dropLevels } from '../column.ts'
import { quoteName, unknownColumn, unquoteName, type Column, type Table } from '../table.ts'
import type { ImportOptions } from './options.ts'
import { withOneSpelling } from './spellings.ts'
import type {
  ColumnsRead,
  DataReader,
  ImportedData,
  ImportNote,
  ImportPreview,
  ImportReport,
  ReadRequest,
} from './types.ts'

export interface ReadSettings {
  /** Formulas, expressions or names. Only the columns that one of them mentions are read. */
  readonly mentionedIn?: readonly string[]
  /** Also read the columns that the verdict searches. */
  readonly search?: boolean
  /** Also read these, with no notes on them. */
  readonly alsoRead?: readonly string[]
  readonly onProgress?: ReadRequest['onProgress']
}

export interface StreamSettings {
  readonly onColumn: (column: Column, index: number) => void | Promise<void>
  readonly onProgress?: ReadRequest['onProgress']
  /** Bytes of columns to hold at once. A file that needs more is read in several passes. */
  readonly memory?: number
}

const PREVIEW = { shownRows: 50, fewestRows: 100, cells: 2_000_000 }
/** A text file's rows are an estimate; too low a one only reads more columns than are searched. */
const LEAST_SHARE_OF_EXPECTED_ROWS = 0.8
const STREAM_MEMORY = 2 ** 31

function withMissingCodes(column: Column, { missing: codes = [], decimal = 'point' }: ImportOptions): Column {
  if (column.kind === 'text') return dropLevels(column, (text) => codes.map(tidyText).includes(text))
  const numbers = codes.map((code) => parseNumber(code, code.includes(',') ? decimal : 'point'))
  if (column.kind === 'date' || numbers.every(Number.isNaN)) return column
  // Stata holds a code such as -9.9 as the nearest 4-byte float.
  const missing = new Set([...numbers, ...numbers.filter((value) => value % 1).map(Math.fround)])
  return { ...column, values: column.values.map((value) => (missing.has(value) ? NaN : value)) }
}

function withChosenKind(column: Column, options: ImportOptions, notes: ImportNote[]): Column {
  const { name } = column
  const kind = chosenKind(options, name)
  if (!kind) return column
  try {
    const changed = changeKind(column, kind, options)
    const lost = countMissing(changed) - countMissing(column)
    if (lost > 0) {
      notes.push({
        column: name,
        message: `In the column "${name}", ${countOf(lost, 'cell')} could not be read as a ${kind} and became missing.`,
      })
    }
    return changed
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    // The other columns are still of use, and this one refuses to serve as numbers.
    if (!notes.some((note) => note.column === name && note.choices))
      notes.push({ column: name, message: error.message })
    return column.kind === 'text'
      ? { whyNotNumber: { problem: error.problem, remedy: error.remedy }, ...column }
      : column
  }
}

/** Reads columns and applies the options that hold for every format. */
async function readColumns(reader: DataReader, request: ReadRequest): Promise<ColumnsRead> {
  checkChoices(reader)
  const options = reader.detected
  const { rows, columns, notes: readNotes } = await reader.read(request)
  if (rows === 0 || reader.names.length === 0) {
    const elsewhere = reader.sheets
      ? `another file or sheet (--sheet: ${reader.sheets.join(', ')})`
      : 'a file that holds data'
    throw new UserError(
      'The file has no rows of data.',
      `Choose ${elsewhere}, or check where its names are (--header-row).`,
    )
  }
  const notes = [...readNotes]
  const finish = (written: Column) => {
    const column = written.kind === 'text' ? withOneSpelling(written, options, notes) : written
    return withChosenKind(options.missing ? withMissingCodes(column, options) : column, options, notes)
  }
  return { rows, columns: columns.map(finish), notes }
}

/** A choice that cannot be carried out is refused, since going on would give a result that it was meant to change. */
function checkChoices({ format, names, detected }: DataReader): void {
  const unknown = detected.mergeNames?.find((name) => !names.includes(name) && !names.includes(unquoteName(name)))
  if (unknown !== undefined) throw unknownColumn(unquoteName(unknown), names)
  if (format !== 'delimited' && format !== 'excel' && (detected.dropRows?.length || detected.totals === 'drop')) {
    throw new UserError('Only text files and workbooks have lines to leave out.', 'Use a filter instead (--where).')
  }
}

function reportOn(reader: DataReader, rows: number, notes: readonly ImportNote[]): ImportReport {
  const { format, names, detected, sheets } = reader
  const absent = Object.keys(detected.kinds ?? {})
    .filter((name) => !names.includes(name))
    .map((name) => ({ message: `A kind was chosen for "${name}", but the file has no such column.` }))
  const distinct = new Map([...reader.notes, ...absent, ...notes].map((note) => [note.message, note]))
  return { format, rows, names, detected, sheets, notes: [...distinct.values()] }
}

/** Whether the name stands in the text as a whole word. Reading one column too many does no harm. */
function mentions(text: string, name: string): boolean {
  if (text.includes(quoteName(name)) && quoteName(name) !== name) return true
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    if (!/[\p{L}\p{N}_]/u.test((text[at - 1] ?? '') + (text[at + name.length] ?? ''))) return true
  }
  return false
}

export async function readTable(
  reader: DataReader,
  { mentionedIn, search, alsoRead = [], onProgress }: ReadSettings = {},
): Promise<ImportedData> {
  const { names } = reader
  const wanted = [...names.keys()].filter((i) => mentionedIn?.some((text) => mentions(text, names[i])) ?? true)
  const mentioned = new Set(wanted.map((i) => names[i]))
  const searched = search ? columnsToSearch(names, LEAST_SHARE_OF_EXPECTED_ROWS * reader.expectedRows).searched : []
  const unasked = new Set([...searched, ...alsoRead])
  const extended = [...names.keys()].filter((i) => mentioned.has(names[i]) || unasked.has(names[i]))
  const readOnly = (columns: number[]) => readColumns(reader, { columns, maxRows: Infinity, onProgress })
  const { rows, columns, notes } = await readOnly(extended).catch((error: unknown) => {
    // A fault in a column that the user did not ask for must not stop the others.
    if (error instanceof UserError && extended.length > wanted.length) return readOnly(wanted)
    throw error
  })
  const loaded = new Map(columns.map((column) => [column.name, column]))
  const table: Table = {
    rows,
    names,
    column(name) {
      const column = loaded.get(name)
      if (column) return column
      if (!names.includes(name)) throw unknownColumn(name, names)
      throw new UserError(`The column "${name}" was not asked for.`, 'Name it among the columns to read.')
    },
  }
  const report = reportOn(reader, rows, notes)
  return { ...report, table, notes: report.notes.filter(({ column }) => !column || mentioned.has(column)) }
}

function batchesWithin(reader: DataReader, memory: number): number[][] {
  const batches: number[][] = [[]]
  let used = 0
  for (const column of reader.names.keys()) {
    const bytes = reader.bytesPerRow(column) * reader.expectedRows
    if (used > 0 && used + bytes > memory) {
      batches.push([])
      used = 0
    }
    batches[batches.length - 1].push(column)
    used += bytes
  }
  return batches
}

/** Hands over each column, whole and of its final kind, in the order of the file. */
export async function streamColumns(reader: DataReader, settings: StreamSettings): Promise<ImportReport> {
  const batches = batchesWithin(reader, settings.memory ?? STREAM_MEMORY)
  const notes: ImportNote[] = []
  let rows = 0
  for (const [done, columns] of batches.entries()) {
    const onProgress = (share: number) => settings.onProgress?.((done + share) / batches.length)
    const batch = await readColumns(reader, { columns, maxRows: Infinity, onProgress })
    if (done > 0 && batch.rows !== rows) throw new UserError('The file changed while it was read.', 'Import it again.')
    rows = batch.rows
    for (const note of batch.notes) notes.push(note)
    for (const [i, column] of batch.columns.entries()) await settings.onColumn(column, columns[i])
  }
  return reportOn(reader, rows, notes)
}

export async function previewData(reader: DataReader): Promise<ImportPreview> {
  const maxRows = Math.max(PREVIEW.fewestRows, Math.ceil(PREVIEW.cells / Math.max(1, reader.names.length)))
  const { rows, columns, notes } = await readColumns(reader, { columns: [...reader.names.keys()], maxRows })
  const complete = rows < maxRows
  return {
    ...reportOn(reader, complete ? rows : Math.max(rows, reader.expectedRows), notes),
    complete,
    columns: columns.map((column) => ({
      name: column.name,
      kind: column.kind,
      label: column.label,
      missing: countMissing(column),
      cells: Array.from({ length: Math.min(rows, PREVIEW.shownRows) }, (_, row) => cellText(column, row)),
    })),
  }
}
