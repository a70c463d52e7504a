import { formatCount } from '../contract/count.ts'
import type { LabSpec } from '../contract/spec.ts'
import { alphaOf, type TestSettings } from '../inference/method.ts'
import { range, sum } from '../numerics/vectors.ts'
import { RunRecord } from './record.ts'
import type { Runner } from './runner.ts'
import type { SimulationTask } from './tasks.ts'

const BLOCKS_PER_RUN = 32
const SMALLEST_BLOCK = 16
const LARGEST_BLOCK = 2000
const MILLISECONDS_BETWEEN_REPORTS = 200

export function simulationSettings({
  level,
  tail,
  draws,
  wildWeights,
}: Pick<LabSpec, 'level' | 'tail' | 'draws' | 'wildWeights'>): TestSettings {
  return { alpha: alphaOf(level), tail, draws, wildWeights, purpose: 'decision' }
}

/** A name that no other source has had in any thread. It labels a cache and never enters a result. */
export function newSourceId(): string {
  return `${Date.now()}/${Math.random()}`
}

/** Cuts a run into blocks whose size depends on the number of replications alone. */
export function planRun(run: Omit<SimulationTask, 'first' | 'reps'>, reps: number): RunRecord {
  const size = Math.min(LARGEST_BLOCK, Math.max(SMALLEST_BLOCK, Math.ceil(reps / BLOCKS_PER_RUN)))
  return new RunRecord(
    range(Math.ceil(reps / size)).map((block) => ({
      ...run,
      first: block * size,
      reps: Math.min(size, reps - block * size),
    })),
  )
}

/** Fills the records, reporting `soFar` a few times a second. `share` is the part of the whole job that this is. */
export async function fillRecords<Result>(
  records: RunRecord[],
  runner: Runner<Result>,
  soFar: () => Result,
  share: readonly [from: number, to: number] = [0, 1],
): Promise<void> {
  const queue = records.flatMap((record) => record.tasks.map((task) => ({ record, task })))
  const total = sum(queue.map(({ task }) => task.reps))
  let [next, done, nextReport] = [0, 0, 0]
  async function work(): Promise<void> {
    while (next < queue.length) {
      const { record, task } = queue[next++]
      record.add(task, await runner.run(task))
      done += task.reps
      const now = Date.now()
      if (!runner.onProgress || now < nextReport) continue
      const label = `${formatCount(done)} of ${formatCount(total)} replications`
      runner.onProgress({ fraction: share[0] + ((share[1] - share[0]) * done) / total, label, partial: soFar() })
      // Summaries grow with the run; they may take a twentieth of the time at most.
      nextReport = now + Math.max(MILLISECONDS_BETWEEN_REPORTS, 20 * (Date.now() - now))
    }
  }
  // One task more than there are threads keeps each busy while a result travels back.
  const workers = range(runner.threads + 1).map(() =>
    work().catch((error: unknown) => {
      next = queue.length
      throw error
    }),
  )
  await Promise.all(workers)
}
