import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join, parse } from 'node:path'
import { z } from 'zod'
import type { RecentProject } from '../../src-core/port/project.ts'

const MOST = 12
const entriesSchema = z.array(z.object({ path: z.string(), openedAt: z.number() }))

const handleOf = (path: string) => createHash('sha256').update(path).digest('hex')

/** The list of recent projects. It is read afresh each time, because several engines may share it. */
export class Recents {
  readonly #file: string

  constructor(home: string) {
    this.#file = join(home, '.recent.json')
  }

  #read(): z.output<typeof entriesSchema> {
    try {
      return entriesSchema.parse(JSON.parse(readFileSync(this.#file, 'utf8')))
    } catch {
      return []
    }
  }

  #write(entries: z.output<typeof entriesSchema>): void {
    try {
      mkdirSync(dirname(this.#file), { recursive: true, mode: 0o700 })
      writeFileSync(`${this.#file}.new`, JSON.stringify(entries.slice(0, MOST)), { mode: 0o600 })
      renameSync(`${this.#file}.new`, this.#file)
    } catch {
      // The list is a convenience: a full or read-only home folder must not stop a project from opening.
    }
  }

  list(): RecentProject[] {
    return this.#read().map(({ path, openedAt }) => ({
      handle: handleOf(path),
      name: parse(path).name,
      location: path,
      openedAt,
      missing: !existsSync(path),
    }))
  }

  add(path: string): void {
    this.#write([{ path, openedAt: Date.now() }, ...this.#read().filter((entry) => entry.path !== path)])
  }

  pathOf(handle: string): string | undefined {
    return this.#read().find(({ path }) => handleOf(path) === handle)?.path
  }

  forget(handle: string): void {
    this.#write(this.#read().filter(({ path }) => handleOf(path) !== handle))
  }
}
