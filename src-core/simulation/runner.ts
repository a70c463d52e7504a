import type { Progress } from '../contract/result.ts'
import type { SimulationTask, Tally } from './tasks.ts'

/** Where a simulation's tasks run: a pool of threads, or the calling one. To cancel, reject `run`. */
export interface Runner<Result> {
  readonly threads: number
  run(task: SimulationTask): Promise<Tally>
  onProgress?(progress: Progress<Result>): void
}
