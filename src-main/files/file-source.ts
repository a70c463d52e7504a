import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs'
import { UserError } from '../../src-core/contract/errors.ts'
import type { ByteSource } from '../../src-core/data/import/types.ts'

function explain(error: unknown, path: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException
  if (!syscall) return error
  if (code === 'ENOENT' || code === 'ENOTDIR')
    return new UserError(`There is no file "${path}".`, 'Check its name and folder.')
  if (code === 'EACCES' || code === 'EPERM' || code === 'EBUSY') {
    return new UserError(
      `The file "${path}" may not be read.`,
      'Close it in other programs, and check its permissions.',
    )
  }
  return new UserError(
    `The file "${path}" could not be read (${code}).`,
    'Check the drive, or copy the file to another one.',
  )
}

function explained<Result>(path: string, access: () => Result): Result {
  try {
    return access()
  } catch (error) {
    throw explain(error, path)
  }
}

/** Opens a file for the length of `use`. The result is refused if the file was written to meanwhile. */
export async function withFile<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
  if (!explained(path, () => statSync(path)).isFile()) {
    throw new UserError(`"${path}" is a folder or a device, not a file.`, 'Choose a data file.')
  }
  const descriptor = explained(path, () => openSync(path, 'r'))
  try {
    const { size, mtimeMs } = fstatSync(descriptor)
    const readInto = (target: Uint8Array, offset: number) => {
      const wanted = Math.min(target.length, size - offset)
      let done = 0
      for (let count = 1; count > 0 && done < wanted; done += count) {
        count = explained(path, () =>
          readSync(descriptor, target, done, Math.min(wanted - done, 2 ** 30), offset + done),
        )
      }
      return done
    }
    const result = await use({ size, readInto })
    const after = fstatSync(descriptor)
    if (after.size === size && after.mtimeMs === mtimeMs) return result
    throw new UserError(
      `The file "${path}" changed while it was read.`,
      'Wait until it is saved or copied, then open it again.',
    )
  } finally {
    closeSync(descriptor)
  }
}
