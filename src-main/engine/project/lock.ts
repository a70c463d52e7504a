import Database from 'better-sqlite3'
import { rmSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import { UserError } from '../../../src-core/contract/errors.ts'
import { codeOf } from './storage-errors.ts'

export interface Lock {
  /** Its last holder never let go: that process was killed or crashed. */
  readonly abandoned: boolean
  release(): void
}

/** False if the file was there already. It is not opened then, because closing it would drop this process's locks. */
function create(file: string): boolean {
  try {
    writeFileSync(file, '', { flag: 'wx', mode: 0o600 })
    return true
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false
    throw error
  }
}

/**
 * Claims a project for one writer, by an exclusive transaction on an empty database beside it. The system ends that
 * when the process dies, so a lock is never stale; and the project itself stays open to readers.
 */
export function lockProject(path: string): Lock {
  const file = `${path}-lock`
  const abandoned = !create(file)
  const database = new Database(file, { timeout: 0 })
  const release = () => {
    database.close()
    rmSync(file, { force: true })
  }
  try {
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE')
    return { abandoned, release }
  } catch (error) {
    database.close()
    if (!codeOf(error).startsWith('SQLITE_BUSY')) throw error
    throw new UserError(
      `The project "${basename(path)}" is already open in another Wildly window.`,
      'Work in that window, or close the project there and open it again here.',
    )
  }
}
