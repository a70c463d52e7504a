import { crc32 } from 'node:zlib'
import { z } from 'zod'
import type { Column } from '../../../src-core/data/table.ts'
import type { StoredColumnInfo } from './records.ts'

/** Part of the format: every chunk of cells but a column's last has this many. */
export const CHUNK_ROWS = 2 ** 18
const CHUNK_CHARACTERS = 2 ** 22

/** Narrowest first. All are little-endian, as is every machine that Wildly runs on. */
export const CELL_TYPES = {
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
}
export type CellType = keyof typeof CELL_TYPES

export interface Chunk {
  /** Of the column, from 0. */
  readonly position: number
  readonly type: CellType | 'levels' | 'details'
  readonly crc: number
  readonly bytes: Uint8Array
}

/** A column as it passes between threads: the cells are shared, and the text is left for the receiver to parse. */
export interface LoadedColumn {
  readonly info: StoredColumnInfo
  readonly cells: Float64Array | Int32Array
  readonly levels: readonly string[]
  readonly details: string
}

const detailsSchema = z.object({
  valueLabels: z.record(z.string(), z.string()).optional(),
  precision: z.number().positive().optional(),
  whyNotNumber: z.object({ problem: z.string(), remedy: z.string() }).optional(),
})

function narrowest(cells: Float64Array | Int32Array): Pick<Chunk, 'type' | 'bytes'> {
  let whole = true
  let single = true
  let largest = 0
  for (let row = 0; row < cells.length && (whole || single); row++) {
    const value = cells[row]
    whole &&= Object.is(value | 0, value)
    single &&= Object.is(Math.fround(value), value)
    largest = Math.max(largest, Math.abs(value))
  }
  const wholeType = largest < 2 ** 7 ? 'int8' : largest < 2 ** 15 ? 'int16' : 'int32'
  const type = whole ? wholeType : single ? 'float32' : 'float64'
  const narrow = new CELL_TYPES[type](cells.length)
  narrow.set(cells)
  return { type, bytes: new Uint8Array(narrow.buffer) }
}

function* batchesOf(levels: readonly string[]): Generator<readonly string[]> {
  for (let start = 0, end = 0; start < levels.length; start = end) {
    for (let characters = 0; end < levels.length && characters < CHUNK_CHARACTERS; end++) {
      characters += levels[end].length + 1
    }
    yield levels.slice(start, end)
  }
}

export function* chunksOf(column: Column, position: number): Generator<Chunk> {
  const sealed = (chunk: Pick<Chunk, 'type' | 'bytes'>) => ({ ...chunk, position, crc: crc32(chunk.bytes) })
  const json = (type: Chunk['type'], value: unknown) =>
    sealed({ type, bytes: new TextEncoder().encode(JSON.stringify(value)) })
  const isText = column.kind === 'text'
  yield json(
    'details',
    isText ? { whyNotNumber: column.whyNotNumber } : { valueLabels: column.valueLabels, precision: column.precision },
  )
  if (isText) for (const batch of batchesOf(column.levels)) yield json('levels', batch)
  const cells = isText ? column.codes : column.values
  for (let start = 0; start < cells.length; start += CHUNK_ROWS) {
    yield sealed(narrowest(cells.subarray(start, start + CHUNK_ROWS)))
  }
}

/** Undefined if the parts do not fit together. */
export function assembleColumn({ info, cells, ...text }: LoadedColumn): Column | undefined {
  const { name, kind, label } = info
  try {
    const { valueLabels, precision, whyNotNumber } = detailsSchema.parse(JSON.parse(text.details))
    if (kind !== 'text') return { name, kind, label, valueLabels, precision, values: cells as Float64Array }
    const levels = text.levels.flatMap((batch) => z.array(z.string()).parse(JSON.parse(batch)))
    for (let row = 0; row < cells.length; row++) if (cells[row] < -1 || cells[row] >= levels.length) return undefined
    return { name, kind, label, whyNotNumber, levels, codes: cells as Int32Array }
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof z.ZodError) return undefined
    throw error
  }
}
