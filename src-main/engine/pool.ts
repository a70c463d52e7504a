import { availableParallelism } from 'node:os'
import { pathToFileURL } from 'node:url'
import { setImmediate } from 'node:timers/promises'
import Tinypool from 'tinypool'
import type { Runner } from '../../src-core/simulation/runner.ts'
import { runTask, type Tally } from '../../src-core/simulation/tasks.ts'
import { workerFile } from './installation.ts'
import { valueOf, type Settled } from './threads/settled.ts'

type ClosableRunner<Result> = Runner<Result> & { close(): Promise<void> }

/** Runs simulation tasks on `threads` threads; with one, on the caller's own. Close it when the simulation ends. */
function createRunner<Result>(threads: number, onProgress?: Runner<Result>['onProgress']): ClosableRunner<Result> {
  if (threads <= 1) {
    // One task a turn of the event loop, so that signals and messages are heard between them.
    const run: Runner<Result>['run'] = (task) => setImmediate().then(() => runTask(task))
    return { threads: 1, onProgress, run, close: () => Promise.resolve() }
  }
  const pool = new Tinypool({
    filename: pathToFileURL(workerFile('pool-worker')).href,
    minThreads: threads,
    maxThreads: threads,
  })
  // A thread that dies rejects its task; without a listener, one that dies idle would end the process.
  pool.on('error', () => {})
  return {
    threads,
    onProgress,
    run: async (task) => valueOf((await pool.run(task)) as Settled<Tally>),
    close: () => pool.destroy(),
  }
}

/** Does the work with a runner of its own, on all cores unless told otherwise. */
export async function withRunner<Result, Value = Result>(
  options: Partial<Omit<Runner<Result>, 'run'>> | undefined,
  work: (runner: Runner<Result>) => Promise<Value>,
): Promise<Value> {
  const runner = createRunner(options?.threads ?? availableParallelism(), options?.onProgress)
  try {
    return await work({ ...runner, signal: options?.signal })
  } finally {
    await runner.close()
  }
}
