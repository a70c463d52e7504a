import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { UserError } from '../../src-core/contract/errors.ts'
import type { ProjectPlace } from '../../src-core/port/host-setup.ts'
import { PROJECT_EXTENSION, type ChosenFile } from '../../src-core/port/host.ts'

export interface KnownFile {
  readonly path: string
  /** A browser's copy, alone in a folder of the scratch space. */
  readonly uploaded: boolean
  /** What the user was shown or chose. The project goes there or nowhere. */
  readonly place?: ProjectPlace
}

/** The only files that the page can reach. Hosts add to them; the page cannot. */
export class ChosenFiles {
  readonly #files = new Map<string, KnownFile>()

  add(path: string, uploaded = false): ChosenFile {
    const handle = randomUUID()
    this.#files.set(handle, { path: resolve(path), uploaded })
    const kind = path.toLowerCase().endsWith(`.${PROJECT_EXTENSION}`) ? 'project' : 'data'
    return { handle, name: basename(path), kind }
  }

  get(handle: string): KnownFile {
    const file = this.#files.get(handle)
    if (!file) throw new UserError('Wildly no longer has that file at hand.', 'Choose it again.')
    return file
  }

  setPlace(handle: string, place: ProjectPlace): void {
    this.#files.set(handle, { ...this.get(handle), place })
  }

  release(handle: string): void {
    const file = this.#files.get(handle)
    this.#files.delete(handle)
    if (file?.uploaded) rmSync(dirname(file.path), { recursive: true, force: true, maxRetries: 5 })
  }
}
