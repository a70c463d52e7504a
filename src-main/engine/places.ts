import { existsSync, mkdirSync, statSync } from 'node:fs'
import { homedir, tmpdir } from 'node:os'
import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path'
import { UserError } from '../../src-core/contract/errors.ts'
import type { ProjectPlace } from '../../src-core/port/host-setup.ts'
import { PROJECT_EXTENSION } from '../../src-core/port/host.ts'
import type { KnownFile } from './chosen-files.ts'
import { isWritable, realPath } from './disk.ts'
import { onFile } from './project/storage-errors.ts'

const NAME_LENGTH = 60

/** Not Documents, which many machines copy to a cloud. */
export function defaultHome(): string {
  return resolve(process.env.WILDLY_HOME || join(homedir(), 'Wildly'))
}

const isTemporary = (folder: string) => existsSync(tmpdir()) && (folder + sep).startsWith(realPath(tmpdir()) + sep)

/** Beside the data where that can be, so that the project has whatever protection the user gave them. */
export function placeForProject({ path, uploaded, place }: KnownFile, home: string): ProjectPlace {
  if (place) return place
  if (uploaded) return { folder: home, reason: 'uploaded' }
  const folder = onFile(path, () => realPath(dirname(path)))
  if (isTemporary(folder)) return { folder: home, reason: 'temporary' }
  return isWritable(folder) ? { folder, reason: 'beside-data' } : { folder: home, reason: 'read-only' }
}

export const folderForProject = (file: KnownFile, home: string): string => placeForProject(file, home).folder

/** Takes a path as it is typed or pasted: Windows copies one with quotes, and ~ is the user's home. */
export function chosenPlace(given: string): ProjectPlace {
  const path = given
    .trim()
    .replace(/^"(.*)"$/, '$1')
    .replace(/^~(?=$|[\\/])/, () => homedir())
  if (!isAbsolute(path)) {
    throw new UserError(
      `"${path}" is not the full path of a folder.`,
      `Give one such as ${join(homedir(), 'Research')}.`,
    )
  }
  if (!existsSync(path) || !statSync(path).isDirectory()) {
    throw new UserError(`There is no folder ${path}.`, 'Create it, or choose another.')
  }
  if (!isWritable(path)) throw new UserError(`The folder ${path} is read-only.`, 'Choose one that you may write to.')
  return { folder: realPath(path), reason: 'chosen' }
}

/** A name that every file system accepts. */
export function safeName(name: string): string {
  const safe = [...name.replace(/[\p{Cc}\\/:*?"<>|]/gu, '_')].slice(0, NAME_LENGTH).join('')
  return safe.replace(/^[.\s]+|[.\s]+$/g, '') || 'Untitled'
}

/** A path in the folder that no project has yet. */
export function freeProjectPath(folder: string, fileName: string): string {
  onFile(folder, () => mkdirSync(folder, { recursive: true, mode: 0o700 }))
  const stem = safeName(parse(fileName).name)
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${stem}${copy > 1 ? ` ${copy}` : ''}.${PROJECT_EXTENSION}`)
    if (!existsSync(path)) return path
  }
}
