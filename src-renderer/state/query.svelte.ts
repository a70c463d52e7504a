import { failureOf } from '../../src-core/port/engine-api.ts'
import type { Failure } from '../../src-core/contract/errors.ts'

export interface Query<Value> {
  /** The last answer, which stays while the next is awaited. */
  readonly value: Value | undefined
  readonly failure: Failure | undefined
  readonly loading: boolean
}

/**
 * Asks the engine again whenever the JSON of `inputs` changes; `undefined` asks nothing.
 * One request is out at a time, so fast scrolling or typing cannot build a queue.
 */
export function query<Inputs, Value>(
  inputs: () => Inputs | undefined,
  load: (inputs: Inputs) => Promise<Value>,
): Query<Value> {
  const wanted = $derived(JSON.stringify(inputs()) as string | undefined)
  let answer = $state.raw<{ to?: string; value?: Value; failure?: Failure }>({})
  let waiting = $state(false)

  $effect(() => {
    const to = wanted
    if (waiting || to === answer.to) return
    if (to === undefined) {
      answer = {}
      return
    }
    waiting = true
    void load(JSON.parse(to) as Inputs)
      .then(
        (value) => {
          answer = { to, value }
        },
        (error: unknown) => {
          answer = { to, failure: failureOf(error) }
        },
      )
      .finally(() => {
        waiting = false
      })
  })

  return {
    get value() {
      return answer.value
    },
    get failure() {
      return answer.to === wanted ? answer.failure : undefined
    },
    get loading() {
      return answer.to !== wanted
    },
  }
}
