import type { Subscribable } from '../../src-core/port/host.ts'

type Listener = (...args: unknown[]) => void
type ArgumentsOf<Handler> = Handler extends (...args: infer Args) => void ? Args : never

export class Emitter<Events> {
  readonly #listeners = new Map<keyof Events, Set<Listener>>()
  readonly #waiting = new Map<keyof Events, unknown[]>()

  readonly on: Subscribable<Events>['on'] = (event, handler) => {
    const listener = handler as Listener
    const listeners = this.#listeners.get(event) ?? new Set()
    this.#listeners.set(event, listeners.add(listener))
    const waiting = this.#waiting.get(event)
    this.#waiting.delete(event)
    if (waiting) queueMicrotask(() => listener(...waiting))
    return () => listeners.delete(listener)
  }

  emit<Name extends keyof Events>(event: Name, ...args: ArgumentsOf<Events[Name]>): void {
    for (const listener of this.#listeners.get(event) ?? []) listener(...args)
  }

  /** With nobody listening yet, the latest such event goes to the first who does. */
  emitOrHold<Name extends keyof Events>(event: Name, ...args: ArgumentsOf<Events[Name]>): void {
    if (this.#listeners.get(event)?.size) this.emit(event, ...args)
    else this.#waiting.set(event, args)
  }
}
