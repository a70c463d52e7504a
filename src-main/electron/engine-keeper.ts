import { createBirpc, type BirpcReturn } from 'birpc'
import { MessageChannelMain, session, utilityProcess, type MessagePortMain, type UtilityProcess } from 'electron'
import { setTimeout } from 'node:timers/promises'
import { FailureError } from '../../src-core/port/engine-api.ts'
import { builtFile } from '../engine/installation.ts'
import type { EngineControl, EngineNotices } from './channels.ts'

/** So many crashes in so short a time mean that restarting does not help. */
const CRASH_LIMIT = { count: 3, withinMs: 60_000 }
const CLOSE_WAIT_MS = 3000

export interface KeeperEvents {
  projectChanged(path: string | undefined): void
  crashed(): void
  restarted(): void
  gaveUp(): void
}

interface Running {
  readonly child: UtilityProcess
  readonly control: BirpcReturn<EngineControl, EngineNotices>
}

/** Keeps the engine running in its utility process: after a crash it starts another, with the same project open. */
export class EngineKeeper {
  projectPath: string | undefined
  readonly #events: KeeperEvents
  #running: Running
  #crashes: number[] = []
  #closing = false

  constructor(events: KeeperEvents) {
    this.#events = events
    this.#running = this.#start()
  }

  get control(): EngineControl {
    return this.#running.control
  }

  #start(): Running {
    // With the window's session, any request of the engine's meets the same refusal as the page's.
    const options = { serviceName: 'Wildly engine', session: session.defaultSession }
    const child = utilityProcess.fork(builtFile('main', 'engine-process.js'), [], options)
    const notices: EngineNotices = { projectChanged: (path) => this.#setProject(path) }
    const control = createBirpc<EngineControl, EngineNotices>(notices, {
      post: (message) => child.postMessage(message),
      on: (listener) => child.on('message', listener),
      timeout: -1,
    })
    // An `exit` follows every `error`, which would be thrown if nobody listened.
    child.on('error', () => {})
    child.once('exit', () => {
      const problem = 'The engine stopped. Your project is saved.'
      control.$close(new FailureError({ kind: 'internal', problem, remedy: 'Try again.' }))
      if (!this.#closing) void this.#restart()
    })
    return { child, control }
  }

  #setProject(path: string | undefined): void {
    this.projectPath = path
    this.#events.projectChanged(path)
  }

  async #restart(): Promise<void> {
    this.#crashes = [...this.#crashes.filter((time) => Date.now() - time < CRASH_LIMIT.withinMs), Date.now()]
    if (this.#crashes.length > CRASH_LIMIT.count) return this.#events.gaveUp()
    this.#events.crashed()
    const running = this.#start()
    this.#running = running
    const path = this.projectPath
    // Forgotten until it has opened, so that a project which crashes the engine is not tried for ever.
    this.#setProject(undefined)
    if (path) await running.control.reopen(path).catch(() => {})
    if (!running.control.$closed) this.#events.restarted()
  }

  /** One end of a new line to the engine. */
  newPort(): MessagePortMain {
    const { port1, port2 } = new MessageChannelMain()
    this.#running.child.postMessage('page', [port1])
    return port2
  }

  async close(): Promise<void> {
    this.#closing = true
    const { child, control } = this.#running
    await Promise.race([control.close().catch(() => {}), setTimeout(CLOSE_WAIT_MS, undefined, { ref: false })])
    child.kill()
  }
}
