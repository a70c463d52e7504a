import { availableParallelism } from 'node:os'
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads'
import { type Delivery, type Helpers, type Job, withHelpers } from '../../../src-core/numerics/shared-work.ts'
import { workerFile } from '../installation.ts'

/** What all helpers together may hold, each with the memory of a thread besides that of its job. */
const MOST_BYTES = 1.5e9
const THREAD_BYTES = 3e7

class HelperThreads implements Helpers {
  readonly #most: number
  readonly #threads: { worker: Worker; deliveries: MessagePort }[] = []

  constructor(most: number) {
    this.#most = most
  }

  #start(): void {
    const { port1, port2 } = new MessageChannel()
    const worker = new Worker(workerFile('helper-worker'), { workerData: port2, transferList: [port2] })
    // The caller does whatever a helper fails to, and so meets the same error if the data caused it.
    this.#threads.push({ worker: worker.on('error', () => {}), deliveries: port1 })
  }

  offer(job: Job, bytes: number): void {
    const count = Math.min(job.parts - 1, this.#most, Math.floor(MOST_BYTES / (bytes + THREAD_BYTES)))
    try {
      while (this.#threads.length < count) this.#start()
    } catch {
      // Where threads cannot be had, the caller does it all.
    }
    for (const { worker } of this.#threads.slice(0, count)) worker.postMessage(job)
  }

  collect(): Delivery | undefined {
    for (const { deliveries } of this.#threads) {
      const received = receiveMessageOnPort(deliveries)
      if (received) return received.message as Delivery
    }
    return undefined
  }

  close(): void {
    for (const { worker, deliveries } of this.#threads) {
      void worker.terminate()
      deliveries.close()
    }
  }
}

/** Runs an analysis with helper threads, which start only if some long step asks for them and end with it. */
export function onAllThreads<Value>(work: () => Value, threads = availableParallelism()): Value {
  const helpers = threads > 1 ? new HelperThreads(threads - 1) : undefined
  try {
    return withHelpers(helpers, work)
  } finally {
    helpers?.close()
  }
}
