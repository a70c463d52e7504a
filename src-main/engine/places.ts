import { existsSync, mkdirSync, realpathSync } from 'node:fs'
import { homedir, tmpdir } from 'node:os'
import { dirname, join, parse, resolve, sep } from 'node:path'
import { PROJECT_EXTENSION } from '../../src-core/contract/host.ts'
import type { KnownFile } from './chosen-files.ts'
import { isWritable } from './project/project-file.ts'
import { onFile } from './project/storage-errors.ts'

const NAME_LENGTH = 60

/** Not Documents, which many machines copy to a cloud. */
export function defaultHome(): string {
  return resolve(process.env.WILDLY_HOME || join(homedir(), 'Wildly'))
}

/** Beside the data, so that the project has whatever protection the user gave them. */
export function folderForProject({ path, uploaded }: KnownFile, home: string): string {
  const folder = onFile(path, () => realpathSync(dirname(path)))
  const isTemporary = (folder + sep).startsWith(realpathSync(tmpdir()) + sep)
  return uploaded || isTemporary || !isWritable(folder) ? home : folder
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
