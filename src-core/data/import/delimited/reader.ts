import { UserError } from '../../../contract/errors.ts'
import { findConventions } from '../../cells/conventions.ts'
import { chosenKind } from '../../cells/interpret.ts'
import { checkShape } from '../../limits.ts'
import { CellDecoder } from '../encoding.ts'
import { findHeader, median, type SampleRow } from '../layout.ts'
import { uniqueNames } from '../names.ts'
import type { ImportOptions } from '../options.ts'
import type { ByteSource, DataReader, ImportNote, ReadRequest } from '../types.ts'
import { arePlainNumbers, Collector } from './collector.ts'
import { DataRows, lastLineOf, type Body } from './rows.ts'
import { declaredDelimiter, delimiterCharacter, detectDelimiter, readSample } from './sample.ts'
import { openText } from './text-stream.ts'

const PROGRESS_CELLS = 2 ** 20
/** Pages that are never written cost no memory, so room to spare is cheaper than growing. */
const SPARE_ROOM = 1.2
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

function collect(rows: DataRows, collectors: readonly Collector[], expectedRows: number, request: ReadRequest): number {
  const { scanner } = rows
  const progressRows = Math.ceil(PROGRESS_CELLS / (collectors.length + 1))
  let count = 0
  let room = 0
  let nextReport = progressRows
  for (; count < request.maxRows && rows.next(); count++) {
    if (count === room) {
      checkShape(count, 0)
      room = Math.min(
        request.maxRows,
        Math.ceil(SPARE_ROOM * Math.max(count === 0 ? expectedRows : count / rows.share(), count + 1)),
      )
      for (const collector of collectors) collector.reserve(room)
    }
    const { bytes, starts, ends } = scanner
    for (let i = 0; i < collectors.length; i++) {
      const collector = collectors[i]
      collector.add(count, bytes, starts[collector.cell], ends[collector.cell])
    }
    if (count === nextReport) {
      checkShape(count, 0)
      request.onProgress?.(rows.share())
      nextReport += progressRows
    }
  }
  return count
}

export async function openDelimited(source: ByteSource, options: ImportOptions): Promise<DataReader> {
  const file = await openText(source, options.encoding)
  const declared = declaredDelimiter(file)
  const delimiter = delimiterCharacter(options.delimiter ?? declared ?? detectDelimiter(file))
  const declarationLines = declared ? 1 : 0
  const sample = readSample(file, delimiter, declarationLines, options.headerRow)
  if (sample.rows.length === 0 && !options.headerRow)
    throw new UserError('The file is empty.', 'Choose a file that holds data.')
  const header = findHeader(sample.rows, options, 'line')
  const data = sample.rows.filter(({ line }) => line > header.lastLine)
  const notes: ImportNote[] = [...file.notes, ...header.notes]

  let written = header.names?.cells ?? new Array<string>(median(data.map(({ cells }) => cells.length))).fill('')
  // With commas, the extra cell may as well come from an unquoted 1,5.
  if (delimiter !== ',' && lacksRowName(written, data)) {
    written = ['', ...written]
    notes.push({
      message: 'There is one name fewer than there are columns, so the first column was taken for row names.',
    })
  }
  const cells = usedCells(written, data, sample.complete)
  checkShape(0, cells.length)
  const named = uniqueNames(cells.map((cell) => written[cell]))
  const { names } = named
  const sampleColumns = cells.map((cell) => data.map((row) => row.cells[cell] ?? ''))
  const conventions = findConventions(sampleColumns, options, delimiter === ',')
  const numeric = names.map(
    (name, i) => chosenKind(options, name) !== 'text' && arePlainNumbers(sampleColumns[i], conventions),
  )
  const decoder = new CellDecoder()
  const afterLine = Math.max(declarationLines, header.lastLine)
  const body: Body = { file, delimiter, decoder, options, afterLine, width: (cells.at(-1) ?? 0) + 1 }
  const lastLine = lastLineOf(body)
  const { decimal, dateOrder } = conventions
  if (delimiter === ',' && decimal === 'comma' && !options.decimal) {
    notes.push({ message: 'The commas inside quoted numbers were read as decimal commas (--decimal).' })
  }

  return {
    format: 'delimited',
    names,
    notes: [...notes, ...named.notes],
    detected: {
      ...options,
      encoding: file.encoding,
      delimiter,
      headerRow: header.names?.line ?? 0,
      decimal,
      dateOrder,
    },
    expectedRows: sample.expectedRows,
    bytesPerRow: (i) =>
      numeric[i] ? 8 : 12 + (BYTES_PER_DISTINCT_TEXT * new Set(sampleColumns[i]).size) / (data.length || 1),
    read(request) {
      const collectors = () => request.columns.map((i) => new Collector(names[i], cells[i], conventions, numeric[i]))
      const dataRows = new DataRows(body, lastLine)
      let first = collectors()
      let rows = collect(dataRows, first, sample.expectedRows, request)
      const totalLine = dataRows.totalLine()
      const end = totalLine === undefined ? lastLine : totalLine - 1
      if (totalLine !== undefined) {
        first = collectors()
        rows = collect(new DataRows(body, end), first, rows, request)
      }
      const final = first.map((one) => (one.spoiled ? new Collector(one.name, one.cell, conventions, false) : one))
      const again = final.filter((collector, i) => collector !== first[i])
      if (again.length > 0) collect(new DataRows(body, end), again, rows, request)
      const results = final.map((collector) => collector.finish(rows, decoder))
      return {
        rows,
        columns: results.map(({ column }) => column),
        notes: [...dataRows.notes(), ...decoder.notes(), ...results.flatMap((result) => result.notes)],
      }
    },
  }
}
