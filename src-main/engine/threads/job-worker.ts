import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads'
import type { JobContext } from '../jobs/context.ts'
import { runJob } from '../jobs/index.ts'
import {
  ANSWERED,
  CANCELLED,
  type JobMessage,
  type StorageCall,
  type WorkerData,
  type WorkerMessage,
} from './messages.ts'
import { cancellation, settle, valueOf, type Settled } from './settled.ts'

const PROGRESS_INTERVAL_MS = 100
const { flags, answers } = workerData as WorkerData
let lastProgress = -Infinity
let lastSoFar: unknown

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message)
}

/** Blocks until the main thread answers, because a table hands out its columns synchronously. */
function call<Value>(request: StorageCall): Value {
  Atomics.store(flags, ANSWERED, 0)
  send(request)
  while (Atomics.load(flags, ANSWERED) === 0) Atomics.wait(flags, ANSWERED, 0)
  return valueOf(receiveMessageOnPort(answers)?.message as Settled<Value>)
}

const context: JobContext = {
  loadColumn: (position, block, source) => call({ type: 'loadColumn', position, block, source }),
  addChunk: (chunk) => call({ type: 'addChunk', chunk }),
  progress(progress) {
    if (Atomics.load(flags, CANCELLED)) throw cancellation()
    // A finished test is news, and the next report may be a long way off.
    const soFar = 'soFar' in progress ? progress.soFar : undefined
    if (soFar === lastSoFar && performance.now() - lastProgress < PROGRESS_INTERVAL_MS) return
    lastSoFar = soFar
    lastProgress = performance.now()
    send({ type: 'progress', progress })
  },
}

parentPort?.on('message', ({ name, args }: JobMessage) => {
  lastProgress = -Infinity
  void settle(() => runJob(name, args, context)).then((settled) => send({ type: 'done', settled }))
})
