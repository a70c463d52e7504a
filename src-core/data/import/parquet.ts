import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type AsyncBuffer,
  type ColumnData,
  type Compressors,
  type FileMetaData,
  type ParquetParsers,
  type SchemaElement,
} from 'hyparquet'
import { compressors } from 'hyparquet-compressors'
import { UserError } from '../../contract/errors.ts'
import { daysFromMilliseconds } from '../cells/date-text.ts'
import { digitsDoubt } from '../cells/doubts.ts'
import { declaredText } from '../cells/interpret.ts'
import { cellTooLong, checkShape, LIMITS } from '../limits.ts'
import type { Column, ColumnKind } from '../table.ts'
import { byteText, damagedFile, readBytes, truncatedFile } from './bytes.ts'
import { CellDecoder } from './encoding.ts'
import { uniqueNames } from './names.ts'
import type { ImportOptions } from './options.ts'
import { TextPool } from './text-pool.ts'
import type { ByteSource, DataReader } from './types.ts'

interface ParquetFile {
  readonly file: AsyncBuffer
  readonly metadata: FileMetaData
  readonly decoder: CellDecoder
}

/** Dates arrive as days, and text as bytes for the pool, so that no object is made for each cell. */
const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (milliseconds) => daysFromMilliseconds(Number(milliseconds)),
  timestampFromMicroseconds: (microseconds) => daysFromMilliseconds(Number(microseconds) / 1e3),
  timestampFromNanoseconds: (nanoseconds) => daysFromMilliseconds(Number(nanoseconds / 1000n) / 1e3),
  dateFromDays: (days) => days,
  stringFromBytes: (bytes) => bytes,
  jsonFromBytes: (bytes) => bytes,
  geometryFromBytes: () => null,
  geographyFromBytes: () => null,
}

const LARGEST_EXACT_POWER = 22

/** A column of nulls has an empty dictionary page, which the library's LZ4 takes for a damaged one. */
const DECOMPRESSORS: Compressors = Object.fromEntries(
  Object.entries(compressors).map(([codec, decompress]) => [
    codec,
    (input: Uint8Array, length: number) => (length === 0 ? new Uint8Array() : decompress(input, length)),
  ]),
)

async function guarded<Result>(attempt: Promise<Result>): Promise<Result> {
  try {
    return await attempt
  } catch (error) {
    if (error instanceof UserError) throw error
    throw damagedFile('Parquet', `it cannot be read (${error instanceof Error ? error.message : String(error)})`)
  }
}

function kindOf({ type, converted_type: converted, logical_type: logical }: SchemaElement): ColumnKind {
  const meaning = logical?.type ?? converted ?? ''
  if (type === 'INT96' || meaning === 'DATE' || meaning.startsWith('TIMESTAMP')) return 'date'
  return type?.endsWith('BYTE_ARRAY') && meaning !== 'DECIMAL' && meaning !== 'FLOAT16' ? 'text' : 'number'
}

/** The library would round a decimal twice, and a long identifier once too often, so it is asked for the digits alone. */
function keepDecimalsUnscaled(element: SchemaElement): void {
  if (element.converted_type !== 'DECIMAL') return
  element.logical_type = { type: 'DECIMAL', precision: element.precision ?? 0, scale: element.scale ?? 0 }
  element.converted_type = undefined
}

function scaleOf({ logical_type: logical }: SchemaElement): number {
  return logical?.type === 'DECIMAL' ? logical.scale : 0
}

/** Big-endian two's complement. */
function unscaledDecimal(bytes: Uint8Array): bigint {
  return BigInt.asIntN(
    8 * bytes.length,
    bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
  )
}

/** A number that is stored times 10 to the `scale`, written out in full. */
function exactText(stored: unknown, scale: number): string {
  const text = String(stored instanceof Uint8Array ? unscaledDecimal(stored) : stored)
  if (scale <= 0 || text === '') return text
  const digits = text.replace('-', '').padStart(scale + 1, '0')
  const sign = text.startsWith('-') ? '-' : ''
  return `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`.replace(/\.?0*$/, '')
}

/** The nearest number; undefined for a whole number that would lose digits. */
function numberOf(stored: unknown, scale: number): number | undefined {
  const cell = stored instanceof Uint8Array ? unscaledDecimal(stored) : stored
  const value = Number(cell)
  // Where both are exact, one division rounds correctly.
  if (scale <= LARGEST_EXACT_POWER && (typeof cell !== 'bigint' || Number.isSafeInteger(value)))
    return value / 10 ** scale
  const text = exactText(cell, scale)
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? undefined : Number(text)
}

/** A column's first `rows` cells, in runs, one row group at a time. */
async function* runsOf({ file, metadata }: ParquetFile, name: string, rows: number): AsyncGenerator<ColumnData> {
  let rowStart = 0
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows)
    if (rowStart >= rows || rowEnd === rowStart) continue
    const runs: ColumnData[] = []
    const onChunk = (run: ColumnData) => runs.push(run)
    await guarded(
      parquetRead({
        file,
        metadata,
        compressors: DECOMPRESSORS,
        parsers: PARSERS,
        columns: [name],
        rowStart,
        rowEnd,
        onChunk,
      }),
    )
    if (runs.at(-1)?.rowEnd !== rowEnd) throw damagedFile('Parquet', `the column "${name}" lacks some of its rows`)
    yield* runs
    rowStart = rowEnd
  }
}

async function readText(parquet: ParquetFile, element: SchemaElement, name: string, rows: number) {
  const pool = new TextPool(name)
  const encoder = new TextEncoder()
  const isText = kindOf(element) === 'text'
  const scale = scaleOf(element)
  const codes = new Int32Array(rows)
  for await (const { columnData, rowStart, rowEnd } of runsOf(parquet, element.name, rows)) {
    for (let row = rowStart; row < Math.min(rows, rowEnd); row++) {
      const cell: unknown = columnData[row - rowStart] ?? ''
      const bytes = isText && cell instanceof Uint8Array ? cell : encoder.encode(exactText(cell, scale))
      if (bytes.length > LIMITS.cellBytes) throw cellTooLong(`The column "${name}"`)
      codes[row] = pool.codeOf(bytes, 0, bytes.length)
    }
  }
  return pool.toColumn(codes, parquet.decoder)
}

async function readColumn(parquet: ParquetFile, element: SchemaElement, name: string, rows: number): Promise<Column> {
  const kind = kindOf(element)
  if (kind === 'text') return declaredText(await readText(parquet, element, name, rows))
  const scale = scaleOf(element)
  const values = new Float64Array(rows)
  for await (const { columnData, rowStart, rowEnd } of runsOf(parquet, element.name, rows)) {
    for (let row = rowStart; row < Math.min(rows, rowEnd); row++) {
      const value = numberOf(columnData[row - rowStart] ?? NaN, scale)
      if (value !== undefined) {
        values[row] = Number.isFinite(value) ? value + 0 : NaN
        continue
      }
      const identifiers = await readText(parquet, element, name, rows)
      return {
        ...identifiers,
        whyNotNumber: digitsDoubt(identifiers, identifiers.codes[row], 'a number would lose some of its digits'),
      }
    }
  }
  return { name, kind, values }
}

function checkRowGroups({ num_rows: rows, row_groups: groups }: FileMetaData): void {
  const counts = groups.map(({ num_rows }) => Number(num_rows))
  if (counts.some((count) => !(count >= 0)) || counts.reduce((sum, count) => sum + count, 0) !== Number(rows)) {
    throw damagedFile('Parquet', 'its row counts do not add up')
  }
  const chunks = groups.flatMap(({ columns }) => columns)
  if (chunks.some((chunk) => Number(chunk.meta_data?.total_uncompressed_size) > LIMITS.parquetChunkBytes)) {
    throw new UserError(
      'A column of one row group unpacks to more than 2 GB.',
      'Write the file again with smaller row groups.',
    )
  }
}

export async function openParquet(source: ByteSource, options: ImportOptions): Promise<DataReader> {
  if (source.size < 12 || byteText(readBytes(source, source.size - 4, 4)) !== 'PAR1') throw truncatedFile('Parquet')
  const file: AsyncBuffer = {
    byteLength: source.size,
    slice: (start, end = source.size) => readBytes(source, start, end - start).buffer,
  }
  const [metadata, fields] = await guarded(
    parquetMetadataAsync(file).then((found) => [found, parquetSchema(found).children] as const),
  )
  const expectedRows = Number(metadata.num_rows)
  checkShape(expectedRows, fields.length)
  checkRowGroups(metadata)
  const isFlat = ({ children, element }: (typeof fields)[number]) =>
    children.length === 0 && element.repetition_type !== 'REPEATED'
  const elements = fields.filter(isFlat).map(({ element }) => element)
  elements.forEach(keepDecimalsUnscaled)
  const { names, notes } = uniqueNames(elements.map(({ name }) => name ?? ''))
  const nested = fields.filter((field) => !isFlat(field)).map(({ element }) => element.name)
  if (elements.length === 0) {
    throw new UserError(
      'Every column of the Parquet file holds lists or records.',
      'Write it again with one plain value in each cell.',
    )
  }
  if (nested.length > 0)
    notes.push({ message: `Left out the columns that hold lists or records: ${nested.join(', ')}.` })
  const parquet = { file, metadata, decoder: new CellDecoder(options.encoding) }
  return {
    format: 'parquet',
    names,
    notes,
    detected: options,
    expectedRows,
    bytesPerRow: (i) => (kindOf(elements[i]) === 'text' ? 32 : 8),
    async read({ columns: wanted, maxRows, onProgress }) {
      const rows = Math.min(expectedRows, maxRows)
      const columns: Column[] = []
      for (const i of wanted) {
        columns.push(await readColumn(parquet, elements[i], names[i], rows))
        onProgress?.(columns.length / wanted.length)
      }
      return { rows, columns, notes: parquet.decoder.notes() }
    },
  }
}
