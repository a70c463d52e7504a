import { createReadStream, createWriteStream, mkdirSync, rmSync, statfsSync, statSync } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { basename, extname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { UserError } from '../../src-core/contract/errors.ts'
import { PROJECT_EXTENSION, type ChosenFile } from '../../src-core/port/host.ts'
import { safeName } from '../engine/places.ts'
import { onFile } from '../engine/project/storage-errors.ts'
import type { Service } from '../engine/service.ts'
import { PAGE_HEADERS } from '../page-files.ts'

/** A browser gives the content of a file and not its place, so the engine reads a private copy and then deletes it. */
export async function receiveUpload(service: Service, request: IncomingMessage, name: string): Promise<ChosenFile> {
  const extension = /^\.\w{1,12}$/.exec(extname(name))?.[0] ?? ''
  const folder = service.scratchPath()
  const path = join(folder, safeName(name.slice(0, name.length - extension.length)) + extension)
  try {
    await onFile(path, () => {
      mkdirSync(folder, { mode: 0o700 })
      const { bavail, bsize } = statfsSync(folder)
      if (!(Number(request.headers['content-length']) <= bavail * bsize)) {
        throw new UserError(
          `There is no room on the disk for a copy of "${basename(path)}".`,
          'Free some space, or start Wildly with the name of the file, which needs no copy.',
        )
      }
      return pipeline(request, createWriteStream(path, { flags: 'wx', mode: 0o600 }))
    })
    return service.choose(path, true)
  } catch (error) {
    rmSync(folder, { recursive: true, force: true })
    throw error
  }
}

/** Save As in a browser: the copy is made first, so that a failure is a message and not a broken download. */
export class ProjectDownloads {
  readonly #service: Service
  readonly #ready = new Map<string, string>()

  constructor(service: Service) {
    this.#service = service
  }

  async prepare(): Promise<{ address: string; name: string }> {
    const path = this.#service.scratchPath()
    await this.#service.saveCopy(path)
    const address = `copy/${basename(path)}`
    this.#ready.set(address, path)
    const { project } = await this.#service.api.state()
    return { address, name: `${project?.name ?? 'Project'}.${PROJECT_EXTENSION}` }
  }

  has(address: string): boolean {
    return this.#ready.has(address)
  }

  async send(address: string, response: ServerResponse): Promise<void> {
    const path = this.#ready.get(address) ?? ''
    this.#ready.delete(address)
    try {
      const length = statSync(path).size
      response.writeHead(200, { ...PAGE_HEADERS, 'Content-Type': 'application/octet-stream', 'Content-Length': length })
      await pipeline(createReadStream(path), response)
    } finally {
      rmSync(path, { force: true })
    }
  }
}
