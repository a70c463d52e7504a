import { UserError } from '../../../contract/errors.ts'
import { type Conventions, findConventions } from '../../cells/conventions.ts'
import { chosenKind } from '../../cells/interpret.ts'
import { checkShape } from '../../limits.ts'
import { CellDecoder } from '../encoding.ts'
import { findHeader, type Header } from '../layout.ts'
import { uniqueNames } from '../names.ts'
import type { ImportOptions } from '../options.ts'
import { linesLeftOut, type SampleRow } from '../rows/findings.ts'
import { RemarkFinder } from '../rows/remarks.ts'
import { countFilled, isValue, median } from '../rows/values.ts'
import type { ByteSource, DataReader, ImportNote } from '../types.ts'
import { gatheringFor } from './collector.ts'
import { ColumnReader } from './columns.ts'
import { lastLineOf, type Body } from './rows.ts'
import { declaredDelimiter, delimiterCharacter, detectDelimiter, readSample } from './sample.ts'
import { openText } from './text-stream.ts'

const BYTES_PER_DISTINCT_TEXT = 90

/** R's write.table gives its first column, the row names, no name of its own. */
function lacksRowName(written: readonly string[], data: readonly SampleRow[]): boolean {
  return (
    data.length > 1 &&
    data.every(({ cells }) => cells.length === written.length + 1) &&
    data.some(({ cells }) => cells[written.length]) &&
    new Set(data.map(({ cells }) => cells[0])).size === data.length
  )
}

/** The cells that are columns: not those with neither a name nor a value, which stray delimiters make. */
function usedCells(written: readonly string[], data: readonly SampleRow[], complete: boolean): number[] {
  const used = written.map((name, cell) => name !== '' || data.some(({ cells }) => cells[cell]))
  return [...written.keys()].filter((cell) => (complete ? used[cell] : cell <= used.lastIndexOf(true)))
}

/** The sample's rows below the heading, without those that could be remarks. */
function dataIn(rows: readonly SampleRow[], header: Header, { dropRows = [] }: ImportOptions): SampleRow[] {
  const leftOut = new Set([...linesLeftOut(header.findings), ...dropRows])
  const below = rows.filter(({ line }) => line > header.lastLine && !leftOut.has(line))
  const full = below.filter((row) => countFilled(row) > 1 || !row.cells[0] || isValue(row.cells[0]))
  return full.some((row) => countFilled(row) > 1) ? full : below
}

/** A name for each cell of a row, empty where the file gives none. */
function writtenNames(
  header: Header,
  data: readonly SampleRow[],
  delimiter: string,
): { names: readonly string[]; notes: ImportNote[] } {
  const names = header.names?.cells ?? new Array<string>(median(data.map(({ cells }) => cells.length))).fill('')
  // With commas, the extra cell may as well come from an unquoted 1,5.
  if (delimiter === ',' || !lacksRowName(names, data)) return { names, notes: [] }
  const message = 'There is one name fewer than there are columns, so the first column was taken for row names.'
  return { names: ['', ...names], notes: [{ message }] }
}

function decimalNotes(delimiter: string, { decimal }: Conventions, options: ImportOptions): ImportNote[] {
  if (delimiter !== ',' || decimal !== 'comma' || options.decimal) return []
  return [{ message: 'The commas inside quoted numbers were read as decimal commas (--decimal).' }]
}

/** The delimiter, and the first rows as it splits them. */
function firstLook(file: Body['file'], options: ImportOptions) {
  const declared = declaredDelimiter(file)
  const delimiter = delimiterCharacter(options.delimiter ?? declared ?? detectDelimiter(file))
  const declarationLines = declared ? 1 : 0
  const sample = readSample(file, delimiter, declarationLines, options.headerRow)
  if (sample.rows.length === 0 && !options.headerRow)
    throw new UserError('The file is empty.', 'Choose a file that holds data.')
  return { delimiter, declarationLines, sample }
}

export async function openDelimited(source: ByteSource, options: ImportOptions): Promise<DataReader> {
  const file = await openText(source, options.encoding)
  const { delimiter, declarationLines, sample } = firstLook(file, options)
  const header = findHeader(sample.rows, options, 'line')
  const data = dataIn(sample.rows, header, options)
  const written = writtenNames(header, data, delimiter)
  const cells = usedCells(written.names, data, sample.complete)
  checkShape(0, cells.length)
  const named = uniqueNames(cells.map((cell) => written.names[cell]))
  const { names } = named
  const sampleColumns = cells.map((cell) => data.map((row) => row.cells[cell] ?? ''))
  const conventions = findConventions(sampleColumns, options, delimiter === ',')
  const gatherings = names.map((name, i) =>
    chosenKind(options, name) === 'text' ? 'texts' : gatheringFor(sampleColumns[i], conventions),
  )
  const sampleRows = data.map(({ line }, row) => ({ line, cells: sampleColumns.map((column) => column[row]) }))
  const body: Body = {
    file,
    delimiter,
    decoder: new CellDecoder(),
    options,
    afterLine: Math.max(declarationLines, header.lastLine),
    lastLine: lastLineOf(file, delimiter, options.skipEnd),
    cells,
    names: header.names?.cells,
    remarkFinder: new RemarkFinder(sampleRows, options),
  }
  const { expectedRows } = sample
  const columns = new ColumnReader(
    { body, names, gatherings, conventions, sampleColumns, expectedRows },
    header.findings,
  )
  const { decimal, dateOrder } = conventions

  return {
    format: 'delimited',
    names,
    notes: [
      ...file.notes,
      ...header.notes,
      ...written.notes,
      ...decimalNotes(delimiter, conventions, options),
      ...named.notes,
    ],
    detected: {
      ...options,
      encoding: file.encoding,
      delimiter,
      headerRow: header.names?.line ?? 0,
      decimal,
      dateOrder,
    },
    expectedRows,
    bytesPerRow: (i) =>
      gatherings[i] !== 'texts'
        ? 8
        : 12 + (BYTES_PER_DISTINCT_TEXT * new Set(sampleColumns[i]).size) / (data.length || 1),
    read: (request) => columns.read(request),
  }
}
