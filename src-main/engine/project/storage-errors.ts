import { basename, dirname } from 'node:path'
import { UserError } from '../../../src-core/contract/errors.ts'

export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : ''
}

export function damaged(path: string): UserError {
  return new UserError(
    `The project "${basename(path)}" is damaged, or was altered outside Wildly.`,
    'Open a backup of it, or import the data file again. The file has not been changed.',
  )
}

export function notAProject(path: string): UserError {
  return new UserError(
    `"${basename(path)}" is not a Wildly project, or its beginning is damaged.`,
    'Choose a file that Wildly saved, or open a backup. To import data, give the file its own extension back.',
  )
}

export function readOnly(path: string): UserError {
  return new UserError(
    `Wildly cannot write "${basename(path)}": the file or the folder ${dirname(path)} is read-only.`,
    'Use Save As to carry on in a folder of your own.',
  )
}

function explain(error: unknown, path: string): unknown {
  const code = codeOf(error)
  const name = basename(path)
  if (/^(SQLITE_FULL|SQLITE_IOERR_WRITE|ENOSPC|EDQUOT|EFBIG)$/.test(code)) {
    return new UserError(
      `"${name}" could not be written: the disk is full or failing. Everything saved earlier is intact.`,
      'Free some space and try again, or use Save As to move to another disk.',
    )
  }
  if (/^(ENOENT|ENOTDIR|SQLITE_READONLY_DBMOVED)$/.test(code)) {
    return new UserError(
      `"${name}" cannot be found in ${dirname(path)}: it or its folder was moved, renamed or deleted.`,
      'Connect its drive, or open it from its new place. If it is open now, use Save As.',
    )
  }
  if (/^(SQLITE_READONLY|SQLITE_PERM|EROFS)/.test(code)) return readOnly(path)
  if (/^(SQLITE_CANTOPEN|EACCES|EPERM|EISDIR)/.test(code)) {
    return new UserError(
      `Wildly is not allowed to use "${name}" in ${dirname(path)}.`,
      'Check the permissions of the file and its folder, or choose a folder of your own.',
    )
  }
  if (/^(SQLITE_BUSY|SQLITE_LOCKED|EBUSY)/.test(code)) {
    return new UserError(`Another program is using "${name}".`, 'Close it, or wait for it to finish, and try again.')
  }
  if (/^(SQLITE_IOERR|EIO)/.test(code)) {
    return new UserError(
      `The disk that holds "${name}" reported an error.`,
      'Check that it is connected, and try again.',
    )
  }
  if (code === 'SQLITE_NOTADB') return notAProject(path)
  return code.startsWith('SQLITE_CORRUPT') ? damaged(path) : error
}

/** Does the work, and turns the faults of SQLite and the file system into words about the file at `path`. */
export function onFile<Result>(path: string, work: () => Result): Result {
  const rethrow = (error: unknown): never => {
    throw explain(error, path)
  }
  try {
    const result = work()
    return result instanceof Promise ? (result.catch(rethrow) as Result) : result
  } catch (error) {
    return rethrow(error)
  }
}
