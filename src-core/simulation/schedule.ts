import { formatCount } from '../contract/count.ts'
import { methodById, RECOMMENDED } from '../inference/methods.ts'
import { range, sum } from '../numerics/vectors.ts'
import { RunRecord } from './record.ts'
import type { Runner } from './runner.ts'
import type { SimulationTask } from './tasks.ts'

const BLOCKS_PER_RUN = 32
const SMALLEST_BLOCK = 16
const LARGEST_BLOCK = 2000
const MILLISECONDS_BETWEEN_REPORTS = 200
/** Before this, the pace is mostly that of starting threads. */
const MILLISECONDS_BEFORE_FORECAST = 1500
/** Above this, a method that visits every row runs in a simulation only when asked for by name. */
const MOST_ROWS_BY_DEFAULT = 20_000

export type RunPlan = Omit<SimulationTask, 'first' | 'reps'>

export function quickEnough(rows: number, methods: string[]): string[] {
  return methods.filter((id) => rows <= MOST_ROWS_BY_DEFAULT || id === RECOMMENDED || !methodById(id).reads)
}

/** For the result of a simulation that was stopped before its end. */
export function stoppedIn({ signal }: Pick<Runner<unknown>, 'signal'>, records: RunRecord[]): { stopped?: true } {
  return signal?.aborted && records.some(({ done }) => !done) ? { stopped: true } : {}
}

/** ", about 40 seconds left", from the pace so far. */
export function timeLeft(elapsed: number, done: number, total: number): string {
  if (elapsed < MILLISECONDS_BEFORE_FORECAST || done >= total) return ''
  const seconds = (elapsed / 1000 / done) * (total - done)
  if (seconds >= 90) return `, about ${formatCount(Math.round(seconds / 60))} minutes left`
  return `, about ${5 * Math.ceil(seconds / 5)} seconds left`
}

/** A name that no other source has had in any thread. It labels a cache and never enters a result. */
export function newSourceId(): string {
  return `${Date.now()}/${Math.random()}`
}

/** Cuts a run into blocks whose size depends on the number of replications alone. */
export function planRun(run: RunPlan, reps: number): RunRecord {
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
  const started = Date.now()
  let next = 0
  let nextReport = 0
  async function work(): Promise<void> {
    while (next < queue.length && !runner.signal?.aborted) {
      const { record, task } = queue[next]
      next++
      record.add(task, await runner.run(task))
      // Blocks count in order, so one that overtakes an earlier one adds nothing yet.
      const done = sum(records.map(({ reps }) => reps))
      const now = Date.now()
      if (!runner.onProgress || done === 0 || now < nextReport) continue
      const label = `${formatCount(done)} of ${formatCount(total)} replications${timeLeft(now - started, done, total)}`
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
