import { availableParallelism } from 'node:os'
import { pathToFileURL } from 'node:url'
import { setImmediate } from 'node:timers/promises'
import Tinypool from 'tinypool'
import type { Runner } from '../../src-core/simulation/runner.ts'
import { runTask, type Tally } from '../../src-core/simulation/tasks.ts'
import { workerFile } from './installation.ts'
import { valueOf, type Settled } from './threads/settled.ts'

/** Threads take a second or two to reach full speed, so those of one simulation wait this long for the next. */
const SPARE_MS = 10_000
/** Short-lived vectors are freed only when this fills, so a larger one holds hundreds of megabytes a thread. */
const YOUNG_GENERATION_MB = 24

let spare: { readonly pool: Tinypool; readonly threads: number; readonly expiry: NodeJS.Timeout } | undefined

function takeSpare(): typeof spare {
  const taken = spare
  clearTimeout(taken?.expiry)
  spare = undefined
  return taken
}

const dropSpare = (): void => void takeSpare()?.pool.destroy()

function takePool(threads: number): Tinypool {
  const kept = spare?.threads === threads ? takeSpare() : undefined
  if (kept) return kept.pool
  dropSpare()
  const pool = new Tinypool({
    filename: pathToFileURL(workerFile('pool-worker')).href,
    minThreads: threads,
    maxThreads: threads,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  })
  // A thread that dies rejects its task; without a listener, one that dies idle would end the process.
  return pool.on('error', () => {})
}

/** Idle threads do not keep the process alive. */
function keepAsSpare(pool: Tinypool, threads: number): void {
  dropSpare()
  spare = { pool, threads, expiry: setTimeout(dropSpare, SPARE_MS).unref() }
}

/** Does the work with a runner of its own, on all cores unless told otherwise; with one, on the caller's thread. */
export async function withRunner<Result, Value = Result>(
  options: Partial<Omit<Runner<Result>, 'run'>> | undefined,
  work: (runner: Runner<Result>) => Promise<Value>,
): Promise<Value> {
  const { threads = availableParallelism(), onProgress, signal } = options ?? {}
  // One task a turn of the event loop, so that signals and messages are heard between them.
  if (threads <= 1)
    return work({ threads: 1, onProgress, signal, run: (task) => setImmediate().then(() => runTask(task)) })
  const pool = takePool(threads)
  try {
    const run: Runner<Result>['run'] = async (task) => valueOf((await pool.run(task)) as Settled<Tally>)
    const value = await work({ threads, onProgress, signal, run })
    keepAsSpare(pool, threads)
    return value
  } catch (error) {
    await pool.destroy()
    throw error
  }
}
