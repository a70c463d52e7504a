import { dirname } from 'node:path'
import { isWritable, realPath } from '../disk.ts'
import { openDatabase } from './format.ts'
import { lockProject, type Lock } from './lock.ts'
import { onFile } from './storage-errors.ts'
import { Store } from './store.ts'

export interface ProjectFile {
  readonly store: Store
  /** Absent when the file is read-only. */
  readonly lock?: Lock
}

export function openStore(path: string, lock: Lock | undefined): Store {
  return onFile(path, () => new Store(openDatabase(path, !lock), path))
}

/** Opens a project for this process alone, or to read only where it cannot be written. */
export function openProjectFile(givenPath: string): ProjectFile {
  const path = onFile(givenPath, () => realPath(givenPath))
  const lock = isWritable(path) && isWritable(dirname(path)) ? onFile(path, () => lockProject(path)) : undefined
  try {
    return { store: openStore(path, lock), lock }
  } catch (error) {
    lock?.release()
    throw error
  }
}

export function closeProjectFile({ store, lock }: ProjectFile): void {
  store.close()
  lock?.release()
}
