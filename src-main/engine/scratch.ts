import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { codeOf, onFile } from './project/storage-errors.ts'

export const PARTIAL_SUFFIX = '.wildly-partial'
const NOTE_SUFFIX = '.note'

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) !== 'ESRCH'
  }
}

function sweep(folder: string): void {
  if (!existsSync(folder)) return
  for (const name of readdirSync(folder).filter((entry) => entry.endsWith(NOTE_SUFFIX))) {
    const noted = readFileSync(join(folder, name), 'utf8')
    if (noted.endsWith(PARTIAL_SUFFIX)) rmSync(noted, { force: true })
  }
  rmSync(folder, { recursive: true, force: true })
}

/**
 * A private folder for this engine's uploads and downloads, kept out of the system's temporary folder.
 * It goes when the engine closes, or after a crash when the next engine starts.
 */
export class Scratch {
  readonly #folder: string

  constructor(home: string) {
    // A home folder may be shared between machines, whose process ids mean nothing here.
    const parent = join(home, '.in-progress', hostname())
    this.#folder = join(parent, `${process.pid}-${randomBytes(4).toString('hex')}`)
    for (const name of existsSync(parent) ? readdirSync(parent) : []) {
      try {
        if (!isRunning(Number.parseInt(name))) sweep(join(parent, name))
      } catch {
        // Its drive may be away. The next start tries again.
      }
    }
  }

  /** A path that nothing has used yet. */
  newPath(suffix = ''): string {
    onFile(this.#folder, () => mkdirSync(this.#folder, { recursive: true, mode: 0o700 }))
    return join(this.#folder, randomBytes(8).toString('hex') + suffix)
  }

  /** Notes a half-written project elsewhere on the disk. Returns the function that withdraws the note. */
  removeAfterCrash(path: string): () => void {
    try {
      const note = this.newPath(NOTE_SUFFIX)
      writeFileSync(note, path, { mode: 0o600 })
      return () => rmSync(note, { force: true })
    } catch {
      // A full home disk must not stop a Save As to another.
      return () => {}
    }
  }

  close(): void {
    sweep(this.#folder)
  }
}
