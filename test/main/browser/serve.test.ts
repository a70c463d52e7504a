import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { describe, expect, it, onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { encode, valueOfReply } from '../../../src-core/port/wire.ts'
import { MAX_MESSAGE_BYTES, serve } from '../../../src-main/browser/serve.ts'
import { readProject } from '../../../src-main/engine/project/read-project.ts'
import { EngineClient } from '../../../src-renderer/host/engine-client.ts'
import { filesHolding, filesUnder, fileWith, FIXTURE, panelCsv, temporaryFolder, until } from '../engine/support.ts'

const FOREIGN = 'http://elsewhere.invalid'

/** Every request goes to this server. The path is sent as given, where `fetch` would tidy it. */
async function startServer(options = {}) {
  const home = temporaryFolder()
  const server = await serve({ home, ...options })
  onTestFinished(server.close)
  const { hostname, port, origin, pathname: base } = new URL(server.url)

  async function send(path, { method = 'GET', headers = {}, body } = {}) {
    const [response] = await once(
      request({ hostname, port, path, method, headers, agent: false }).end(body),
      'response',
    )
    return { status: response.statusCode, headers: response.headers, body: Buffer.concat(await response.toArray()) }
  }
  const post = async (route, body) =>
    valueOfReply(JSON.parse((await send(base + route, { method: 'POST', headers: { origin }, body })).body))

  async function socket(path = `${base}engine`, headers = { origin }) {
    const opened = new WebSocket(`ws://${hostname}:${port}${path}`, { headers })
    await once(opened, 'open')
    return opened
  }
  async function engine() {
    const line = await socket()
    const client = new EngineClient()
    client.attach({ send: (message) => line.send(message), onMessage: (listener) => line.on('message', listener) })
    return client.engine
  }
  return { ...server, home, hostname, port, origin, base, send, post, socket, engine }
}

describe('the server', () => {
  it('serves the page on loopback, under a policy that allows nothing foreign', async () => {
    const { send, base, hostname } = await startServer()
    const { status, headers, body } = await send(base)
    expect([hostname, status]).toEqual(['127.0.0.1', 200])
    expect(headers['content-security-policy']).toMatch(/default-src 'none'; script-src 'self';.*connect-src 'self'/)
    const script = /src="\.\/(assets\/[^"]+)"/.exec(body)[1]
    expect((await send(base + script)).headers['content-type']).toMatch(/javascript/)
  })

  it("refuses a missing or wrong secret, and another launch's", async () => {
    const { send, socket, base } = await startServer()
    const other = await startServer()
    for (const prefix of ['/', '//', `${base.slice(0, -2)}/`, other.base]) {
      expect((await send(`${prefix}index.html`)).status).toBe(403)
      await expect(socket(`${prefix}engine`)).rejects.toThrow('403')
    }
  })

  it('refuses a foreign Host or Origin, even with the secret', async () => {
    const { send, socket, base, port, origin, home } = await startServer()
    const host = `elsewhere.invalid:${port}`
    const foreign = [{ host, origin: `http://${host}` }, { host, origin }, { origin: FOREIGN }, { origin: 'null' }]
    for (const headers of foreign) expect((await send(base, { headers })).status).toBe(403)
    for (const headers of [...foreign, {}]) {
      expect((await send(`${base}upload?name=a.csv`, { method: 'POST', headers, body: 'a' })).status).toBe(403)
      await expect(socket(`${base}engine`, headers)).rejects.toThrow('403')
    }
    expect(filesUnder(home)).toEqual([])
  })

  it('serves nothing outside the page, and an upload stays in its own folder', async () => {
    const { send, post, base, home } = await startServer()
    const routes = ['../main/cli.js', 'assets/../../main/cli.js', '..%2Fmain%2Fcli.js', 'assets/..\\..\\main\\cli.js']
    for (const route of [...routes, '/index.html', 'copy/../../.recent.json', 'index.html%00.js']) {
      expect((await send(base + route)).status).toBe(404)
    }
    const { name } = await post(`upload?name=${encodeURIComponent('../../../escape.csv')}`, 'a\n1')
    expect(name).toBe('_.._.._escape.csv')
    expect(filesUnder(home)).toEqual([expect.stringContaining('.in-progress')])
  })

  it.each([
    ['an oversized message', new Uint8Array(MAX_MESSAGE_BYTES + 1), 1009],
    ['bytes that are no message', Uint8Array.of(1, 2), 1008],
    ['a message that is no call', encode(null), 1008],
    ["a call of the host's own functions", encode({ t: 'q', i: '1', m: 'saveAs', a: ['x.wildly'] }), 1008],
    ['a call of an inherited function', encode({ t: 'q', i: '1', m: 'constructor', a: [] }), 1008],
  ])('closes the socket on %s, and goes on serving', async (_name, message, code) => {
    const { socket, engine } = await startServer()
    const line = await socket()
    line.send(message)
    expect((await once(line, 'close'))[0]).toBe(code)
    expect(await (await engine()).state()).toEqual({ runs: {} })
  })

  it('refuses an upload that the disk cannot hold before reading it', async () => {
    const { send, base, origin } = await startServer()
    const headers = { origin, 'content-length': String(2 ** 52) }
    const { body } = await send(`${base}upload?name=huge.csv`, { method: 'POST', headers })
    expect(JSON.parse(body).failure.problem).toMatch(/no room on the disk/)
  })

  it('names the cause when its port is taken or its file is missing', async () => {
    const { port, home } = await startServer()
    await expect(serve({ port: Number(port), home })).rejects.toThrow(/is in use.*--port/)
    await expect(serve({ file: `${home}/absent.csv`, home })).rejects.toThrow(/"absent.csv" cannot be found/)
  })
})

describe('files in a browser', () => {
  it('are imported and saved as a copy, and the data end up in the project alone', async () => {
    const { post, send, base, home, engine: connect, close } = await startServer()
    const engine = await connect()
    await engine.importData((await post(encodeURI('upload?name=Größe.csv'), panelCsv())).handle, {})
    const { location } = (await engine.state()).project
    await engine.cancelImport((await post('upload?name=dismissed.csv', panelCsv())).handle)

    const { address, name } = await post('copy')
    const copy = readProject(fileWith(name, (await send(base + address)).body))
    expect([name, copy.table.rows]).toEqual(['Größe.wildly', 192])
    copy.close()
    expect((await send(base + address)).status).toBe(404)
    await until(() => filesUnder(home).every((path) => !path.includes('.in-progress')))

    await post('upload?name=forgotten.csv', panelCsv())
    await close()
    expect(filesHolding(home, 'Zanzibar')).toEqual([location])
  })

  it('that are projects open as a copy, and the one named at launch is offered once', async () => {
    const { post, home, engine: connect } = await startServer({ file: FIXTURE })
    expect(await post('launch')).toMatchObject({ name: 'format-1.wildly', kind: 'project' })
    expect(await post('launch')).toBeUndefined()

    const engine = await connect()
    await expect(engine.openProject((await post('upload?name=bad.wildly', 'x'.repeat(999))).handle)).rejects.toThrow()
    expect(filesUnder(home)).toEqual([])
    await engine.openProject((await post('upload?name=sent.wildly', readFileSync(FIXTURE))).handle)
    expect((await engine.state()).project).toMatchObject({ name: 'sent', notice: expect.stringMatching(/a copy/) })
  })
})
