import Database from 'better-sqlite3'
import { basename } from 'node:path'
import { UserError } from '../../../src-core/contract/errors.ts'
import { damaged, notAProject } from './storage-errors.ts'

/** "WILD" in ASCII. */
const APPLICATION_ID = 0x57494c44

/**
 * What each format adds to the one before it, from format 1 on. Nothing is ever taken away or rewritten, because a file
 * that cannot be written must be read as it is.
 */
const FORMATS: readonly (readonly string[])[] = [
  [
    'CREATE TABLE chunks (id INTEGER PRIMARY KEY, position INTEGER NOT NULL, type TEXT NOT NULL, crc INTEGER NOT NULL, bytes BLOB NOT NULL) STRICT',
    'CREATE INDEX chunks_by_column ON chunks (position)',
    'CREATE TABLE records (key TEXT PRIMARY KEY, crc INTEGER NOT NULL, json TEXT NOT NULL) STRICT',
  ],
  [
    'CREATE TABLE added_chunks (id INTEGER PRIMARY KEY, source TEXT NOT NULL, position INTEGER NOT NULL, type TEXT NOT NULL, crc INTEGER NOT NULL, bytes BLOB NOT NULL) STRICT',
    'CREATE INDEX added_chunks_by_column ON added_chunks (source, position)',
  ],
]

export const FORMAT_VERSION = FORMATS.length

export function formatOf(database: Database.Database): number {
  return Number(database.pragma('user_version', { simple: true }))
}

/** Brings the file to the present format. Call it inside the transaction of a change, so that both happen or neither. */
export function migrate(database: Database.Database): void {
  const format = formatOf(database)
  if (format === FORMAT_VERSION) return
  for (const statement of FORMATS.slice(format).flat()) database.exec(statement)
  database.pragma(`user_version = ${FORMAT_VERSION}`)
}

function connect(path: string): Database.Database {
  const database = new Database(path, { fileMustExist: true })
  try {
    // Deleted content is overwritten, nothing spills into temporary files, and the file's own SQL is not trusted.
    database.exec(
      'PRAGMA secure_delete = ON; PRAGMA temp_store = MEMORY; PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON',
    )
    return database
  } catch (error) {
    database.close()
    throw error
  }
}

/** Turns an empty file into an empty project. */
export function createDatabase(path: string): Database.Database {
  const database = connect(path)
  // The file counts for nothing until it is renamed, so it needs no journal and is synced once, at the end.
  database.exec('PRAGMA page_size = 16384; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF')
  database.exec(`BEGIN; PRAGMA application_id = ${APPLICATION_ID}`)
  migrate(database)
  return database
}

function checkFormat(database: Database.Database, path: string): void {
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw notAProject(path)
  const version = formatOf(database)
  if (version > FORMAT_VERSION) {
    throw new UserError(
      `"${basename(path)}" was saved by a newer Wildly (format ${version}; this one reads format ${FORMAT_VERSION}).`,
      'Update Wildly to open it. The file has not been changed.',
    )
  }
  // Triggers and views would run on our reads and writes, so anything but our own tables is refused.
  const found = database.prepare('SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL').pluck().all()
  if (version < 1 || found.sort().join() !== FORMATS.slice(0, version).flat().sort().join()) throw damaged(path)
}

export function openDatabase(path: string, readOnly: boolean): Database.Database {
  const database = connect(path)
  try {
    checkFormat(database, path)
    database.exec(readOnly ? 'PRAGMA query_only = ON' : 'PRAGMA journal_mode = DELETE; PRAGMA synchronous = EXTRA')
    return database
  } catch (error) {
    database.close()
    throw error
  }
}
