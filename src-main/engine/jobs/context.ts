import type { Progress } from '../../../src-core/contract/result.ts'
import type { Step } from '../../../src-core/data/steps.ts'
import type { Chunk, LoadedColumn } from '../project/chunks.ts'
import type { StoredShape } from '../project/stored-table.ts'

/** Only the engine's main thread touches SQLite, so a job can be killed at any moment without harm to the project. */
export interface Storage {
  /** With `block`, only that run of CHUNK_ROWS rows. `source` names an added table. */
  loadColumn(position: number, block?: number, source?: string): LoadedColumn
  addChunk(chunk: Chunk): void
}

export interface JobContext extends Storage {
  /** Throws once the job is cancelled. */
  progress(progress: Progress<unknown>): void
}

/** The data that a job works on. Equal ids mean equal imported data. */
export interface DataReference extends StoredShape {
  readonly id: string
  readonly path: string
  readonly steps: readonly Step[]
  /** The tables that the steps join or append, by id. */
  readonly added: ReadonlyMap<string, StoredShape>
}
