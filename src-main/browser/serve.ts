import { once } from 'node:events'
import { statSync } from 'node:fs'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { WebSocketServer, type WebSocket } from 'ws'
import { UserError } from '../../src-core/contract/errors.ts'
import { replyOf } from '../../src-core/port/wire.ts'
import { defaultHome } from '../engine/places.ts'
import { attachPort } from '../engine/port.ts'
import { codeOf, onFile } from '../engine/project/storage-errors.ts'
import { createService, type Service } from '../engine/service.ts'
import { PAGE_HEADERS, readPageFile } from '../page-files.ts'
import { admit, newSecret } from './guard.ts'
import { openBrowser } from './open-browser.ts'
import { ProjectDownloads, receiveUpload } from './transfers.ts'

/** The page sends only specs and steps. */
export const MAX_MESSAGE_BYTES = 8 * 2 ** 20
const POLICY_VIOLATION = 1008

export interface ServeOptions {
  /** A data file or project for the page to open. */
  readonly file?: string
  /** Absent or 0: any free port. */
  readonly port?: number
  /** Show the page in the default browser. */
  readonly open?: boolean
  readonly home?: string
}

function respond(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { ...PAGE_HEADERS, 'Content-Type': type }).end(body)
}

function pageHandler(service: Service, secret: string, file: string | undefined) {
  const downloads = new ProjectDownloads(service)
  const launched = file === undefined ? [] : [service.choose(file)]

  return async (request: IncomingMessage, response: ServerResponse) => {
    const admitted = admit(request, secret)
    if (!admitted) return respond(response, 403, 'text/plain', 'Open the address that Wildly printed when it started.')
    const { route, query } = admitted
    const posts = new Map<string, () => unknown>([
      ['launch', () => launched.pop()],
      ['upload', () => receiveUpload(service, request, query.get('name') ?? '')],
      ['place', () => service.placeProject(query.get('handle') ?? '', query.get('folder') ?? undefined)],
      ['copy', () => downloads.prepare()],
    ])
    const post = request.method === 'POST' && posts.get(route)
    if (post) return respond(response, 200, 'application/json', JSON.stringify(await replyOf(post)))
    if (request.method === 'GET' && downloads.has(route)) return downloads.send(route, response)
    const page = request.method === 'GET' && (await readPageFile(route))
    return page ? respond(response, 200, page.type, page.bytes) : respond(response, 404, 'text/plain', 'Not found.')
  }
}

function attachSocket(service: Service, socket: WebSocket): void {
  const detach = attachPort(service, {
    send: (message) => socket.send(message),
    onMessage: (listener) => socket.on('message', (message: Buffer) => listener(message)),
    refuse: () => socket.close(POLICY_VIOLATION),
  })
  // An oversized or malformed frame closes the socket, and is no reason to stop the server.
  socket.on('close', detach).on('error', () => {})
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening')
    return (server.address() as AddressInfo).port
  } catch (error) {
    if (!/^(EADDRINUSE|EACCES|ERR_SOCKET_BAD_PORT)$/.test(codeOf(error))) throw error
    throw new UserError(`Port ${port} is in use or not allowed.`, 'Choose another, or leave out --port for a free one.')
  }
}

/** The window and the engine, for a browser on this machine only. */
export async function serve({ file, port = 0, open, home = defaultHome() }: ServeOptions = {}) {
  if (file !== undefined) onFile(file, () => statSync(file))
  const service = createService(home)
  const secret = newSecret()
  const handle = pageHandler(service, secret, file)
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES })
  // No limit on a request's time: an upload from a slow drive can take long.
  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    handle(request, response).catch(() => response.destroy())
  })
  server.on('upgrade', (request, socket, head) => {
    if (admit(request, secret)?.route === 'engine') {
      sockets.handleUpgrade(request, socket, head, (client) => attachSocket(service, client))
    } else socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n')
  })
  const url = `http://127.0.0.1:${await listen(server, port)}/${secret}/`
  const removeShortcut = open ? openBrowser(url, home) : undefined

  async function close(): Promise<void> {
    removeShortcut?.()
    for (const client of sockets.clients) client.terminate()
    const closed = once(server.close(), 'close')
    server.closeAllConnections()
    service.close()
    await closed
  }
  return { url, close }
}

/** Serves until the process is told to stop. */
export async function runServer(options: ServeOptions): Promise<void> {
  const { url, close } = await serve(options)
  const stopped = new Promise((resolve) => ['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => process.on(signal, resolve)))
  process.stdout.write(`Wildly is at ${url} (this computer only; Ctrl+C stops it)\n`)
  await stopped
  await close()
}
