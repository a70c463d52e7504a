import type Database from 'better-sqlite3'
import { crc32 } from 'node:zlib'
import type { z } from 'zod'
import type { RunId } from '../../../src-core/port/project.ts'
import { fromJson, toJson } from '../../../src-core/port/wire.ts'
import { CELL_TYPES, CHUNK_ROWS, type CellType, type Chunk, type LoadedColumn } from './chunks.ts'
import {
  dataSchema,
  documentSchema,
  partsOf,
  runIdSchema,
  runSchema,
  type StoredData,
  type StoredDocument,
  type StoredRun,
  type StoredRuns,
} from './records.ts'
import { damaged, onFile } from './storage-errors.ts'

export interface Contents {
  readonly data: StoredData
  readonly document: StoredDocument
  readonly runs: StoredRuns
}

const Memory = typeof SharedArrayBuffer === 'undefined' ? ArrayBuffer : SharedArrayBuffer

/** Reads and writes the tables of one project. Whatever it reads is checked against its checksum. */
export class Store {
  /** The project that messages speak of. */
  readonly path: string
  readonly #database: Database.Database
  /** What was last read or written under each key, by identity, so that a save writes only what changed. */
  #written = new Map<string, unknown>()

  constructor(database: Database.Database, path: string) {
    this.#database = database
    this.path = path
  }

  #record<Value>(key: string, schema: z.ZodType<Value>): Value | undefined {
    const select = this.#database.prepare<[string], { crc: number; json: string }>(
      'SELECT crc, json FROM records WHERE key = ?',
    )
    const row = onFile(this.path, () => select.get(key))
    let value: Value | undefined
    try {
      if (row && crc32(row.json) === row.crc) value = schema.parse(fromJson(row.json))
    } catch {
      // Malformed, like a wrong checksum, means damaged. The caller knows whether it can do without.
    }
    this.#written.set(key, value)
    return value
  }

  #runIds(): RunId[] {
    const keys = onFile(this.path, () => this.#database.prepare('SELECT key FROM records').pluck().all())
    return keys.filter((key): key is RunId => runIdSchema.safeParse(key).success)
  }

  readWork(): Omit<Contents, 'runs'> {
    const data = this.#record('data', dataSchema)
    const document = this.#record('document', documentSchema)
    if (!data || !document) throw damaged(this.path)
    return { data, document }
  }

  /** A result can be computed again, so a damaged one is counted and left out. */
  readRuns(): { runs: StoredRuns; unreadable: number } {
    const ids = this.#runIds()
    const runs = new Map<RunId, StoredRun>()
    for (const id of ids) {
      const run = this.#record(id, runSchema)
      if (run?.kind === partsOf(id).kind) runs.set(id, run)
    }
    return { runs, unreadable: ids.length - runs.size }
  }

  /** Makes the file hold exactly these contents, in one transaction. */
  save({ data, document, runs }: Contents): void {
    const wanted = new Map<string, unknown>([['data', data], ['document', document], ...runs])
    const write = () => {
      const replace = this.#database.prepare('INSERT OR REPLACE INTO records (key, crc, json) VALUES (?, ?, ?)')
      const remove = this.#database.prepare('DELETE FROM records WHERE key = ?')
      for (const id of this.#runIds()) if (!runs.has(id)) remove.run(id)
      for (const [key, value] of wanted) {
        if (this.#written.get(key) === value) continue
        const json = toJson(value)
        replace.run(key, crc32(json), json)
      }
    }
    onFile(this.path, () => this.#database.transaction(write)())
    this.#written = wanted
  }

  addChunk({ position, type, crc, bytes }: Chunk): void {
    const sql = 'INSERT INTO chunks (position, type, crc, bytes) VALUES (?, ?, ?, ?)'
    onFile(this.path, () => this.#database.prepare(sql).run(position, type, crc, bytes))
  }

  /**
   * The column's chunks in order; with `block`, only that one of its chunks of cells.
   * No statement stays open between them, so the project can be saved meanwhile.
   */
  *chunks(position: number, block?: number): Generator<Chunk> {
    const list = this.#database.prepare<[number], { id: number; type: string }>(
      'SELECT id, type FROM chunks WHERE position = ? ORDER BY id',
    )
    const select = this.#database.prepare<[number], Chunk>('SELECT position, type, crc, bytes FROM chunks WHERE id = ?')
    let blocks = 0
    for (const { id, type } of onFile(this.path, () => list.all(position))) {
      if (block !== undefined && Object.hasOwn(CELL_TYPES, type)) {
        const isWanted = blocks === block
        blocks++
        if (!isWanted) continue
      }
      const chunk = onFile(this.path, () => select.get(id))
      if (chunk?.position !== position || !(chunk.bytes instanceof Uint8Array)) throw damaged(this.path)
      if (crc32(chunk.bytes) !== chunk.crc) throw damaged(this.path)
      yield chunk
    }
  }

  /** The whole column, or one block of its rows. The cells go into shared memory, so that all threads use one copy. */
  loadColumn(data: StoredData, position: number, block?: number): LoadedColumn {
    const info = data.columns[position]
    const rows = block === undefined ? data.rows : Math.min(CHUNK_ROWS, data.rows - block * CHUNK_ROWS)
    const cells = info.kind === 'text' ? new Int32Array(new Memory(4 * rows)) : new Float64Array(new Memory(8 * rows))
    const levels: string[] = []
    let details = ''
    let filled = 0
    for (const { type, bytes } of this.chunks(position, block)) {
      if (type === 'levels') levels.push(new TextDecoder().decode(bytes))
      else if (type === 'details') details = new TextDecoder().decode(bytes)
      else {
        const part = cellsOf(type, bytes)
        if (!part || filled + part.length > rows) throw damaged(this.path)
        cells.set(part, filled)
        filled += part.length
      }
    }
    if (filled !== rows) throw damaged(this.path)
    return { info, cells, levels, details }
  }

  close(): void {
    this.#database.close()
  }
}

function cellsOf(type: CellType, bytes: Uint8Array): ArrayLike<number> | undefined {
  if (!Object.hasOwn(CELL_TYPES, type)) return undefined
  const Cells = CELL_TYPES[type]
  if (bytes.length % Cells.BYTES_PER_ELEMENT !== 0) return undefined
  const aligned = bytes.byteOffset === 0 ? bytes : new Uint8Array(bytes)
  return new Cells(aligned.buffer as ArrayBuffer, 0, bytes.length / Cells.BYTES_PER_ELEMENT)
}
