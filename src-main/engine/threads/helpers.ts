import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { type Helpers, withHelpers } from '../../../src-core/linear/shared-work.ts'
import { workerFile } from '../installation.ts'

/** A helper holds about 250 bytes a row, so all of them together may hold this many rows. */
const MOST_ROWS = 6e6

/** Runs an analysis with helper threads, which start only if some long step asks for them and end with it. */
export function onAllThreads<Value>(work: () => Value, threads = availableParallelism()): Value {
  const workers: Worker[] = []
  const helpers: Helpers = (job, wanted) => {
    const count = Math.min(wanted, threads - 1, Math.floor(MOST_ROWS / job.vector.length))
    try {
      // The caller does whatever a helper fails to, and so meets the same error if the data caused it.
      while (workers.length < count) workers.push(new Worker(workerFile('helper-worker')).on('error', () => {}))
    } catch {
      // Where threads cannot be had, the caller does it all.
    }
    for (const worker of workers.slice(0, count)) worker.postMessage(job)
  }
  try {
    return withHelpers(threads > 1 ? helpers : undefined, work)
  } finally {
    for (const worker of workers) void worker.terminate()
  }
}
