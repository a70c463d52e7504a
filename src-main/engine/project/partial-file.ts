import type Database from 'better-sqlite3'
import { randomBytes } from 'node:crypto'
import { renameSync, rmSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { PARTIAL_SUFFIX, type Scratch } from '../scratch.ts'
import { createDatabase } from './format.ts'
import { onFile } from './storage-errors.ts'
import { Store, type Contents } from './store.ts'

async function sync(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await open(path, flags)
  await handle.sync().finally(() => handle.close())
}

/**
 * A project being written beside its destination. It takes its real name in one rename, when it is whole and on the
 * disk, so an import or a Save As that stops half-way leaves everything as it was.
 */
export class PartialFile {
  readonly store: Store
  readonly #path: string
  readonly #database: Database.Database
  readonly #forget: () => void

  constructor(destination: string, scratch: Scratch) {
    this.#path = join(dirname(destination), `${randomBytes(6).toString('hex')}${PARTIAL_SUFFIX}`)
    this.#forget = scratch.removeAfterCrash(this.#path)
    this.#database = onFile(destination, () => {
      writeFileSync(this.#path, '', { flag: 'wx', mode: 0o600 })
      return createDatabase(this.#path)
    })
    this.store = new Store(this.#database, destination)
  }

  async finish(contents: Contents): Promise<void> {
    this.store.save(contents)
    await onFile(this.store.path, () => {
      this.#database.exec('COMMIT').close()
      return sync(this.#path, 'r+')
    })
  }

  publish(destination: string): void {
    onFile(destination, () => {
      // SQLite would replay a dead process's journal into the new file.
      rmSync(`${destination}-journal`, { force: true })
      renameSync(this.#path, destination)
    })
    // Not every system can sync a folder, and the file itself is safe either way.
    sync(dirname(destination), 'r').catch(() => {})
  }

  /** Call it in every case; after `publish` there is nothing left to remove. */
  discard(): void {
    this.#database.close()
    rmSync(this.#path, { force: true })
    this.#forget()
  }
}
