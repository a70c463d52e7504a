import { createBirpc } from 'birpc'
import { FailureError, type Engine, type EngineEvents } from '../../src-core/port/engine-api.ts'
import { decode, encode, valueOfReply, type Reply } from '../../src-core/port/wire.ts'
import { Emitter } from './emitter.ts'

export interface Line {
  send(message: Uint8Array<ArrayBuffer>): void
  onMessage(listener: (message: Uint8Array) => void): void
}

type Calls = Record<string, (...args: unknown[]) => Promise<Reply>>

function openCalls(line: Line, events: Emitter<EngineEvents>) {
  const handlers: EngineEvents = {
    state: (state) => events.emit('state', state),
    progress: (id, progress) => events.emit('progress', id, progress),
    importProgress: (progress) => events.emit('importProgress', progress),
  }
  return createBirpc<Calls, EngineEvents, false>(handlers, {
    post: (message: Uint8Array<ArrayBuffer>) => line.send(message),
    on: (listener) => line.onMessage(listener),
    serialize: encode,
    deserialize: decode,
    proxify: false,
    // An import takes as long as it takes; a broken line is noticed by the host.
    timeout: -1,
  })
}

const stopped = (remedy: string) =>
  new FailureError({ kind: 'internal', problem: 'The engine stopped. Your project is saved.', remedy })

/** The page's end of the port. It outlasts the lines that the host gives it: while there is none, calls wait. */
export class EngineClient {
  readonly #events = new Emitter<EngineEvents>()
  #calls?: ReturnType<typeof openCalls>
  #next = Promise.withResolvers<ReturnType<typeof openCalls>>()

  readonly engine = new Proxy({} as Engine, {
    get: (_target, name) => {
      if (name === 'on') return this.#events.on
      if (typeof name !== 'string' || name === 'then') return undefined
      return async (...args: unknown[]) => valueOfReply(await (await this.#next.promise).$call(name, ...args))
    },
  })

  attach(line: Line): void {
    this.detach()
    this.#calls = openCalls(line, this.#events)
    this.#next.resolve(this.#calls)
    this.engine.state().then(
      (state) => this.#events.emit('state', state),
      // The line broke again, and the next one will bring the state.
      () => {},
    )
  }

  detach(): void {
    if (!this.#calls) return
    this.#calls.$close(stopped('Try again once it has restarted.'))
    this.#calls = undefined
    this.#next = Promise.withResolvers()
  }

  /** There will be no further line. */
  giveUp(): void {
    this.detach()
    this.#next.promise.catch(() => {})
    this.#next.reject(stopped('Start Wildly again.'))
  }
}
