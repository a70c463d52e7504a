// The built engine behind `wildly serve`, reached as the window reaches it.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { WebSocket } from 'ws'
import { valueOfReply } from '../../src-core/port/wire.ts'
import { EngineClient } from '../../src-renderer/host/engine-client.ts'

const COMMAND = fileURLToPath(new URL('../../bin/wildly.js', import.meta.url))

export async function startServer() {
  const home = mkdtempSync(join(tmpdir(), 'wildly-bench-'))
  const env = { ...process.env, WILDLY_HOME: home }
  const server = spawn(process.execPath, [COMMAND, 'serve'], { env, stdio: ['ignore', 'pipe', 'inherit'] })
  const [address] = /http:\S+/.exec(await once(server.stdout, 'data'))
  const headers = { origin: new URL(address).origin }
  const socket = new WebSocket(`${address.replace('http', 'ws')}engine`, { headers })
  await once(socket, 'open')
  const client = new EngineClient()
  client.attach({ send: (message) => socket.send(message), onMessage: (listener) => socket.on('message', listener) })
  return {
    engine: client.engine,
    async upload(file) {
      const response = await fetch(`${address}upload?name=data.csv`, { method: 'POST', headers, body: readFileSync(file) })
      return valueOfReply(await response.json()).handle
    },
    async close() {
      socket.close()
      server.kill()
      await once(server, 'exit')
      rmSync(home, { recursive: true, maxRetries: 5 })
    },
  }
}
