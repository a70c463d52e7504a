import { failureOf, FailureError } from '../../../src-core/port/engine-api.ts'
import { UserError } from '../../../src-core/contract/errors.ts'
import type { Reply } from '../../../src-core/port/wire.ts'

/** A reply between threads. The stack is for the diagnostics. */
export type Settled<Value> = Reply<Value> & { readonly stack?: string }

export async function settle<Value>(work: () => Value | Promise<Value>): Promise<Settled<Value>> {
  try {
    return { value: await work() }
  } catch (error) {
    const cause = error instanceof RangeError && /allocation failed/i.test(error.message) ? outOfMemory() : error
    return { failure: failureOf(cause), stack: error instanceof Error ? error.stack : undefined }
  }
}

export function valueOf<Value>(settled: Settled<Value>): Value {
  if (!('failure' in settled)) return settled.value
  const { failure, stack } = settled
  if (failure.kind === 'user') throw new UserError(failure.problem, failure.remedy)
  throw Object.assign(new FailureError(failure), { stack })
}

export function cancellation(): FailureError {
  return new FailureError({ kind: 'cancelled', problem: 'The work was cancelled.', remedy: 'Nothing has changed.' })
}

export function outOfMemory(): UserError {
  return new UserError(
    'This needs more memory than is free. Your project is unchanged.',
    'Close other programs, or use fewer rows, terms or draws, and try again.',
  )
}
