import { failureOf } from '../../src-core/port/engine-api.ts'
import type { Failure } from '../../src-core/contract/errors.ts'

const SHOWN_FOR_MS = 7000

export interface Toast {
  readonly text: string
  readonly action?: { readonly label: string; run(): unknown }
}

/** One passing message, and one failure, which stays until it is dismissed. */
class Toasts {
  message = $state.raw<Toast>()
  failure = $state.raw<Failure>()
  #timer?: ReturnType<typeof setTimeout>

  say(text: string, action?: Toast['action']): void {
    this.keep(text, action)
    this.#timer = setTimeout(() => {
      this.message = undefined
    }, SHOWN_FOR_MS)
  }

  /** For what the user must not miss. */
  keep(text: string, action?: Toast['action']): void {
    clearTimeout(this.#timer)
    this.message = { text, action }
    this.failure = undefined
  }
}

export const toasts = new Toasts()

/** Runs an action of the user's and shows why it failed, if it does. */
export async function attempt<Result>(action: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await action()
  } catch (error) {
    const failure = failureOf(error)
    if (failure.kind !== 'cancelled') toasts.failure = failure
    return undefined
  }
}
