import type { Progress } from '../../../src-core/contract/result.ts'
import type { JobContext, Storage } from '../jobs/context.ts'
import type { JobArguments, JobName, JobResult } from '../jobs/index.ts'
import { startThread, type JobThread } from './job-thread.ts'
import type { JobMessage } from './messages.ts'
import { cancellation } from './settled.ts'

/** How long a cancelled job may take to stop by itself. If it does, its thread keeps the columns and the fit. */
const GRACE_MS = 750

export interface JobOptions {
  readonly storage?: Storage
  readonly signal?: AbortSignal
  readonly onProgress?: (progress: Progress<unknown>) => void
}

function contextFor({ storage, onProgress }: JobOptions, signal: AbortSignal): JobContext {
  const openStorage = () => {
    if (signal.aborted) throw cancellation()
    if (!storage) throw new Error('a job asked for data that it was not given.')
    return storage
  }
  return {
    loadColumn: (position, block, source) => openStorage().loadColumn(position, block, source),
    addChunk: (chunk) => openStorage().addChunk(chunk),
    progress(progress) {
      if (signal.aborted) throw cancellation()
      onProgress?.(progress)
    },
  }
}

/** A queue of jobs with a thread of its own. A thread that dies takes one job with it, and the next gets a new one. */
export class Lane {
  readonly #closing = new AbortController()
  #thread?: JobThread
  #queue: Promise<unknown> = Promise.resolve()

  /** Rejects as soon as the signal aborts or the lane closes, whatever the thread is doing. */
  async run<Name extends JobName>(
    name: Name,
    args: JobArguments<Name>,
    options: JobOptions = {},
  ): Promise<JobResult<Name>> {
    const signal = AbortSignal.any([this.#closing.signal, ...(options.signal ? [options.signal] : [])])
    if (signal.aborted) throw cancellation()
    const { promise, resolve, reject } = Promise.withResolvers<unknown>()
    const abandon = () => reject(cancellation())
    signal.addEventListener('abort', abandon)
    this.#queue = this.#queue
      .then(() => this.#carryOut({ name, args }, contextFor(options, signal), signal))
      .then(resolve, reject)
    return (await promise.finally(() => signal.removeEventListener('abort', abandon))) as JobResult<Name>
  }

  async #carryOut(job: JobMessage, context: JobContext, signal: AbortSignal): Promise<unknown> {
    if (signal.aborted) return undefined
    if (!this.#thread?.alive) this.#thread = startThread()
    const thread = this.#thread
    let deadline: NodeJS.Timeout | undefined
    const stop = () => {
      thread.askToStop()
      deadline = setTimeout(() => thread.kill(), GRACE_MS).unref()
    }
    signal.addEventListener('abort', stop)
    try {
      return await thread.run(job, context)
    } finally {
      signal.removeEventListener('abort', stop)
      clearTimeout(deadline)
    }
  }

  close(): void {
    this.#closing.abort()
    this.#thread?.kill()
  }
}

/** Runs a job on a thread that ends with it, which frees its memory and makes cancelling immediate. */
export function runAlone<Name extends JobName>(name: Name, args: JobArguments<Name>, options?: JobOptions) {
  const lane = new Lane()
  return lane.run(name, args, options).finally(() => lane.close())
}
