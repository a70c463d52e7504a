import type Database from 'better-sqlite3'
import { crc32 } from 'node:zlib'
import type { z } from 'zod'
import type { RunId } from '../../../src-core/port/project.ts'
import { fromJson, toJson } from '../../../src-core/port/wire.ts'
import { CELL_TYPES, CHUNK_ROWS, type CellType, type Chunk, type LoadedColumn } from './chunks.ts'
import { formatOf, migrate } from './format.ts'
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

/** Before the id of a joined or appended table, in the key of its record. */
const ADDED = 'table:'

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

  /** A file of an earlier format is migrated by its first change, so looking at one leaves it as it is. */
  #change(write: () => void): void {
    const transaction = this.#database.transaction(() => {
      migrate(this.#database)
      write()
    })
    onFile(this.path, transaction)
  }

  #put(key: string, value: unknown): void {
    const json = toJson(value)
    this.#database
      .prepare('INSERT OR REPLACE INTO records (key, crc, json) VALUES (?, ?, ?)')
      .run(key, crc32(json), json)
  }

  #remove(key: string): void {
    this.#database.prepare('DELETE FROM records WHERE key = ?').run(key)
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

  /** Joined and appended tables. One with a damaged record is left out, and its step then says so. */
  readAdded(sources: Iterable<string>): Map<string, StoredData> {
    const added = new Map<string, StoredData>()
    for (const source of sources) {
      const data = this.#record(ADDED + source, dataSchema)
      if (data) added.set(source, data)
    }
    return added
  }

  /** Makes the file hold exactly these contents beside its added tables, in one transaction. */
  save({ data, document, runs }: Contents): void {
    const wanted = new Map<string, unknown>([['data', data], ['document', document], ...runs])
    const unwanted = this.#runIds().filter((id) => !runs.has(id))
    const changed = [...wanted].filter(([key, value]) => this.#written.get(key) !== value)
    if (unwanted.length + changed.length === 0) return
    this.#change(() => {
      for (const id of unwanted) this.#remove(id)
      for (const [key, value] of changed) this.#put(key, value)
    })
    this.#written = wanted
  }

  /** Writes part of an added table. It exists from the call that brings its `data`, which must be the last. */
  addToTable(source: string, chunks: readonly Chunk[], data?: StoredData): void {
    this.#change(() => {
      const insert = this.#database.prepare(
        'INSERT INTO added_chunks (source, position, type, crc, bytes) VALUES (?, ?, ?, ?, ?)',
      )
      for (const { position, type, crc, bytes } of chunks) insert.run(source, position, type, crc, bytes)
      if (data) this.#put(ADDED + source, data)
    })
  }

  /** Erases every other added table, and the chunks of any whose import did not finish. */
  keepTables(sources: ReadonlySet<string>): void {
    if (!this.#database.open) return
    const present = onFile(this.path, () =>
      formatOf(this.#database) === 1
        ? []
        : this.#database.prepare<[], string>('SELECT DISTINCT source FROM added_chunks').pluck().all(),
    )
    const unused = present.filter((source) => !sources.has(source))
    if (unused.length === 0) return
    this.#change(() => {
      for (const source of unused) {
        this.#database.prepare('DELETE FROM added_chunks WHERE source = ?').run(source)
        this.#remove(ADDED + source)
      }
    })
  }

  addChunk({ position, type, crc, bytes }: Chunk): void {
    const sql = 'INSERT INTO chunks (position, type, crc, bytes) VALUES (?, ?, ?, ?)'
    onFile(this.path, () => this.#database.prepare(sql).run(position, type, crc, bytes))
  }

  /**
   * The column's chunks in order; with `block`, only that one of its chunks of cells.
   * `source` names an added table. No statement stays open between chunks, so the project can be saved meanwhile.
   */
  *chunks(position: number, block?: number, source?: string): Generator<Chunk> {
    const table = source === undefined ? 'chunks' : 'added_chunks'
    const list = this.#database.prepare<[object], { id: number; type: string }>(
      `SELECT id, type FROM ${table} WHERE ${source === undefined ? '' : 'source = @source AND'} position = @position ORDER BY id`,
    )
    const select = this.#database.prepare<[number], Chunk>(
      `SELECT position, type, crc, bytes FROM ${table} WHERE id = ?`,
    )
    let blocks = 0
    for (const { id, type } of onFile(this.path, () => list.all({ source, position }))) {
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
  loadColumn(data: StoredData, position: number, block?: number, source?: string): LoadedColumn {
    const info = data.columns[position]
    const rows = block === undefined ? data.rows : Math.min(CHUNK_ROWS, data.rows - block * CHUNK_ROWS)
    const cells = info.kind === 'text' ? new Int32Array(new Memory(4 * rows)) : new Float64Array(new Memory(8 * rows))
    const levels: string[] = []
    let details = ''
    let filled = 0
    for (const { type, bytes } of this.chunks(position, block, source)) {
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
