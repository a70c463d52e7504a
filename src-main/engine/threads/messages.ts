import type { MessagePort } from 'node:worker_threads'
import type { Progress } from '../../../src-core/contract/result.ts'
import type { Storage } from '../jobs/context.ts'
import type { JobName } from '../jobs/index.ts'
import type { Settled } from './settled.ts'

/** Positions in the flags that the two threads share. */
export const ANSWERED = 0
export const CANCELLED = 1

export interface WorkerData {
  readonly flags: Int32Array
  /** Carries the answers to storage calls, which the worker waits for without returning to its event loop. */
  readonly answers: MessagePort
}

export interface JobMessage {
  readonly name: JobName
  readonly args: unknown[]
}

export type StorageCall =
  | { readonly type: 'loadColumn'; readonly position: number; readonly block?: number; readonly source?: string }
  | { readonly type: 'addChunk'; readonly chunk: Parameters<Storage['addChunk']>[0] }

export type WorkerMessage =
  | StorageCall
  | { readonly type: 'progress'; readonly progress: Progress<unknown> }
  | { readonly type: 'done'; readonly settled: Settled<unknown> }
