import type { Progress } from '../contract/result.ts'
import type { SimulationTask, Tally } from './tasks.ts'

/** Where a simulation's tasks run: a pool of threads, or the calling one. To give up, reject `run`. */
export interface Runner<Result> {
  readonly threads: number
  /** Once aborted, no more tasks start, and the result holds the replications done by then. */
  readonly signal?: { readonly aborted: boolean }
  run(task: SimulationTask): Promise<Tally>
  onProgress?(progress: Progress<Result>): void
}
