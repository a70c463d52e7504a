import { MessageChannel, Worker } from 'node:worker_threads'
import { workerFile } from '../installation.ts'
import type { JobContext } from '../jobs/context.ts'
import { runJob } from '../jobs/index.ts'
import { codeOf } from '../project/storage-errors.ts'
import {
  ANSWERED,
  CANCELLED,
  type JobMessage,
  type StorageCall,
  type WorkerData,
  type WorkerMessage,
} from './messages.ts'
import { settle, outOfMemory, valueOf, type Settled } from './settled.ts'

/** Runs one job at a time. */
export interface JobThread {
  readonly alive: boolean
  run(job: JobMessage, context: JobContext): Promise<unknown>
  /** The job stops at its next report of progress. */
  askToStop(): void
  kill(): void
}

class WorkerThread implements JobThread {
  alive = true
  readonly #flags = new Int32Array(new SharedArrayBuffer(8))
  readonly #answers = new MessageChannel()
  readonly #worker: Worker
  #job?: { context: JobContext; resolve(settled: Settled<unknown>): void; reject(error: unknown): void }

  constructor() {
    const workerData: WorkerData = { flags: this.#flags, answers: this.#answers.port2 }
    this.#worker = new Worker(workerFile('job-worker'), { workerData, transferList: [workerData.answers] })
    this.#worker.on('message', (message: WorkerMessage) => this.#receive(message))
    this.#worker.on('error', (error) => this.#die(codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory() : error))
    this.#worker.on('exit', () => this.#die(new Error('a calculation stopped before it had finished.')))
  }

  #die(error: unknown): void {
    this.alive = false
    this.#job?.reject(error)
  }

  #receive(message: WorkerMessage): void {
    if (!this.#job) return
    const { context } = this.#job
    if (message.type === 'done') this.#job.resolve(message.settled)
    else if (message.type === 'progress') void settle(() => context.progress(message.progress))
    else void this.#answer(message, context)
  }

  async #answer(call: StorageCall, context: JobContext): Promise<void> {
    const work = () =>
      call.type === 'loadColumn'
        ? context.loadColumn(call.position, call.block, call.source)
        : context.addChunk(call.chunk)
    this.#answers.port1.postMessage(await settle(work))
    Atomics.store(this.#flags, ANSWERED, 1)
    Atomics.notify(this.#flags, ANSWERED)
  }

  async run(job: JobMessage, context: JobContext): Promise<unknown> {
    const { promise, resolve, reject } = Promise.withResolvers<Settled<unknown>>()
    Atomics.store(this.#flags, CANCELLED, 0)
    this.#worker.postMessage(job)
    this.#job = { context, resolve, reject }
    try {
      return valueOf(await promise)
    } finally {
      this.#job = undefined
    }
  }

  askToStop(): void {
    Atomics.store(this.#flags, CANCELLED, 1)
  }

  kill(): void {
    this.alive = false
    void this.#worker.terminate()
  }
}

/** Electron does not promise threads or shared memory in a utility process. Without them, jobs still run, in line. */
const inLine: JobThread = {
  alive: true,
  run: ({ name, args }, context) => runJob(name, args, context),
  askToStop() {},
  kill() {},
}

export function startThread(): JobThread {
  try {
    return new WorkerThread()
  } catch {
    return inLine
  }
}
