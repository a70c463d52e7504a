import { failureOf, FailureError } from '../../../src-core/contract/engine-api.ts'
import { UserError, type Failure } from '../../../src-core/contract/errors.ts'

/** Errors lose their class between threads, so they cross as data. */
export type Outcome<Value> = { readonly value: Value } | { readonly failure: Failure; readonly stack?: string }

export async function outcomeOf<Value>(work: () => Value | Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await work() }
  } catch (error) {
    return { failure: failureOf(error), stack: error instanceof Error ? error.stack : undefined }
  }
}

export function valueOf<Value>(outcome: Outcome<Value>): Value {
  if ('value' in outcome) return outcome.value
  const { failure, stack } = outcome
  if (failure.kind === 'user') throw new UserError(failure.problem, failure.remedy)
  throw Object.assign(new FailureError(failure), { stack })
}

export function cancellation(): FailureError {
  return new FailureError({ kind: 'cancelled', problem: 'The work was cancelled.', remedy: 'Nothing has changed.' })
}
