import { existsSync } from 'node:fs'
import { dirname } from 'node:path'
import { isWritable, realPath } from '../engine/disk.ts'
import { defaultHome } from '../engine/places.ts'
import { Recents } from '../engine/recents.ts'

/** Where the dialogs start. Left to itself, Electron starts each one in Downloads. */
export class StartFolders {
  readonly #documents: string
  readonly #projectPath: () => string | undefined
  #lastOpened?: string
  /** Kept for one project only, so that another's results are not offered the same folder. */
  #lastSaved?: { readonly folder: string; readonly project: string | undefined }

  constructor(documents: string, projectPath: () => string | undefined) {
    this.#documents = documents
    this.#projectPath = projectPath
  }

  noteOpened(file: string): void {
    this.#lastOpened = dirname(file)
  }

  noteSaved(file: string): void {
    this.#lastSaved = { folder: dirname(file), project: this.#projectPath() }
  }

  /** Wildly's own folder holds examples and copies, never the user's data files. */
  toOpen(): string {
    const home = defaultHome()
    const own = existsSync(home) ? realPath(home) : home
    const projects = [this.#projectPath(), ...new Recents(home).list().map(({ location }) => location)]
    const folders = [this.#lastOpened, ...projects.map((path) => path && dirname(path)).filter((one) => one !== own)]
    return folders.find((folder) => folder && existsSync(folder)) ?? this.#documents
  }

  toSave(): string {
    const project = this.#projectPath()
    const folders = [
      this.#lastSaved?.project === project ? this.#lastSaved?.folder : undefined,
      project && dirname(project),
    ]
    return folders.find((folder) => folder && isWritable(folder)) ?? this.#documents
  }
}
