import { randomBytes } from 'node:crypto'
import { closeSync, openSync, realpathSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { codeOf } from './project/storage-errors.ts'
import { PARTIAL_SUFFIX } from './scratch.ts'

/** These pass, and the write that meets them explains them. They are no reason to keep data elsewhere. */
const PASSING_FAULTS = /^(ENOSPC|EDQUOT|EBUSY|EMFILE|ENFILE)$/

/** Found by trying, because `access` ignores Windows' access lists and a share's own rules. It leaves nothing behind. */
export function isWritable(path: string): boolean {
  try {
    if (statSync(path).isDirectory()) {
      const probe = join(path, randomBytes(6).toString('hex') + PARTIAL_SUFFIX)
      closeSync(openSync(probe, 'wx', 0o600))
      // A project needs this right too, for its journal. A virus scanner may hold a new file for a moment.
      rmSync(probe, { recursive: true, maxRetries: 3 })
    } else closeSync(openSync(path, 'r+'))
    return true
  } catch (error) {
    return PASSING_FAULTS.test(codeOf(error))
  }
}

/** The one name of a file. Only the system's own call expands Windows' short names, such as RUNNER~1. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    // Some virtual drives on Windows do not answer that call.
    return realpathSync(path)
  }
}
