import Database from 'better-sqlite3'
import { basename } from 'node:path'
import { UserError } from '../../../src-core/contract/errors.ts'
import { damaged, notAProject } from './storage-errors.ts'

/** "WILD" in ASCII. */
const APPLICATION_ID = 0x57494c44
const FORMAT_VERSION = 1

const TABLES = [
  'CREATE TABLE chunks (id INTEGER PRIMARY KEY, position INTEGER NOT NULL, type TEXT NOT NULL, crc INTEGER NOT NULL, bytes BLOB NOT NULL) STRICT',
  'CREATE INDEX chunks_by_column ON chunks (position)',
  'CREATE TABLE records (key TEXT PRIMARY KEY, crc INTEGER NOT NULL, json TEXT NOT NULL) STRICT',
]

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
  database.exec(`BEGIN; PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${FORMAT_VERSION}`)
  database.exec(TABLES.join('; '))
  return database
}

function checkFormat(database: Database.Database, path: string): void {
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw notAProject(path)
  const version = Number(database.pragma('user_version', { simple: true }))
  if (version > FORMAT_VERSION) {
    throw new UserError(
      `"${basename(path)}" was saved by a newer Wildly (format ${version}; this one reads format ${FORMAT_VERSION}).`,
      'Update Wildly to open it. The file has not been changed.',
    )
  }
  // Triggers and views would run on our reads and writes, so anything but our own tables is refused.
  const found = database.prepare('SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL ORDER BY name').pluck().all()
  if (found.join() !== TABLES.join()) throw damaged(path)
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
