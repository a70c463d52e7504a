import { failureOf } from '../../../src-core/port/engine-api.ts'
import { UserError, type Failure } from '../../../src-core/contract/errors.ts'
import { worded } from '../../../src-core/contract/message.ts'
import type { EngineState, RunId, RunState } from '../../../src-core/port/project.ts'
import type { Progress } from '../../../src-core/contract/result.ts'
import type { CoreSimulationResult } from '../../../src-core/contract/results/simulation.ts'
import type { OpenProject } from '../open-project.ts'
import type { StoredRun, StoredRuns } from '../project/records.ts'
import { analysisOf, plan, planVerification, type Options, type Plan } from './plan.ts'

/** Earlier results kept in memory, so that undoing an edit or duplicating an analysis computes nothing. */
const REMEMBERED = 16

export interface RunListener {
  changed(): void
  progress(id: RunId, progress: Progress<unknown>): void
  fault(error: unknown): void
}

interface Attempt {
  readonly options: Options
  readonly inputs: string | undefined
}

interface Job extends Attempt {
  readonly plan: Plan
  /** A verification, beside which the saved result still holds. */
  readonly verifies: boolean
  readonly abort: AbortController
  done?: Promise<void>
  /** What a simulation had done at its last report. */
  partial?: unknown
}

function isStopped(run: StoredRun): boolean {
  return run.kind === 'placebo' && run.result.stopped === true
}

/** Changes with the saved result, which may be completed or verified while its inputs stay the same. */
function revisionOf(run: StoredRun): string {
  if (run.kind === 'placebo' && isStopped(run)) return `${run.inputs} ${run.result.runs.map(({ reps }) => reps).join()}`
  return run.kind === 'test' && run.spec.verify ? `${run.inputs} verified` : run.inputs
}

/** The results of one project, or of the Lab when none is open, and the jobs that are making more. */
export class Runs {
  readonly #project: OpenProject | undefined
  readonly #listener: RunListener
  /** Includes those of deleted analyses, which undo may bring back. They are not in the file. */
  readonly #results: Map<RunId, StoredRun>
  readonly #remembered = new Map<string, StoredRun>()
  readonly #jobs = new Map<RunId, Job>()
  readonly #failures = new Map<RunId, Attempt & { readonly failure: Failure }>()
  /** Each analysis's inputs when last looked at. One runs by itself only when they change. */
  readonly #seen = new Map<RunId, string | undefined>()

  constructor(project: OpenProject | undefined, results: StoredRuns, listener: RunListener) {
    this.#project = project
    this.#results = new Map(results)
    this.#listener = listener
    for (const { id } of project?.document.analyses ?? []) this.#seen.set(`test:${id}`, this.#inputs(`test:${id}`, {}))
  }

  /** Undefined where the run cannot be made as things stand. */
  #inputs(id: RunId, options: Options): string | undefined {
    try {
      return plan(id, options, this.#project).inputs
    } catch (error) {
      if (error instanceof UserError) return undefined
      throw error
    }
  }

  #isCurrent(id: RunId, { options, inputs }: Attempt): boolean {
    return inputs === this.#inputs(id, options)
  }

  /** The results that belong in the file beside these analyses. */
  results(analyses = this.#project?.document.analyses ?? []): StoredRuns {
    const owners = new Set([undefined, ...analyses.map(({ id }) => id)])
    return new Map([...this.#results].filter(([id]) => owners.has(analysisOf(id))))
  }

  stateOf(id: RunId): RunState {
    const result = this.#results.get(id)
    const job = this.#jobs.get(id)
    return {
      saved: result && { revision: revisionOf(result), stale: !this.#isCurrent(id, result) },
      running: job !== undefined && !job.verifies,
      ...(job?.verifies && { verifying: true }),
      failure: this.#failures.get(id)?.failure,
    }
  }

  states(): EngineState['runs'] {
    const ids = new Set([...this.results().keys(), ...this.#jobs.keys(), ...this.#failures.keys()])
    return Object.fromEntries([...ids].map((id) => [id, this.stateOf(id)]))
  }

  /** Call after every edit: stops the jobs that it outdated, and reruns the analyses that it changed. */
  followEdit({ rerunAll = false } = {}): void {
    for (const [id, job] of this.#jobs) if (!this.#isCurrent(id, job)) this.cancel(id)
    for (const [id, failed] of this.#failures) if (!this.#isCurrent(id, failed)) this.#failures.delete(id)
    const analyses = this.#project?.document.analyses ?? []
    for (const id of this.#seen.keys()) if (!analyses.some((a) => a.id === analysisOf(id))) this.#seen.delete(id)
    for (const analysis of analyses) {
      const id: RunId = `test:${analysis.id}`
      const inputs = this.#inputs(id, {})
      const changed = rerunAll || inputs !== this.#seen.get(id)
      this.#seen.set(id, inputs)
      if (changed && inputs) void this.start(id, {})
    }
  }

  /** Throws if the run cannot be made. The promise resolves when the job ends, however it ends. */
  start(id: RunId, options: Options): Promise<void> {
    const planned = plan(id, options, this.#project)
    const { inputs } = planned
    const running = this.#jobs.get(id)
    if (running?.inputs === inputs) return (!running.verifies && running.done) || Promise.resolve()
    this.cancel(id)
    this.#failures.delete(id)
    const known = [...this.#results.values()].find((run) => run.inputs === inputs) ?? this.#remembered.get(inputs)
    if (known && !isStopped(known)) {
      this.#keep(id, this.#results.get(id) === known ? known : { ...known, options })
      return Promise.resolve()
    }
    // Analyses share a thread, and an answer that the user waits for comes before any verification.
    for (const [other, job] of this.#jobs) if (job.verifies && id.startsWith('test:')) this.cancel(other)
    return this.#launch(id, { options, inputs, plan: planned, verifies: false, abort: new AbortController() })
  }

  /** Measures the recommended test of a finished, current analysis. Otherwise it does nothing. */
  verify(id: RunId): void {
    const run = this.#results.get(id)
    if (run?.kind !== 'test' || run.spec.verify || !this.#project) return
    if (this.#jobs.has(id) || !this.#isCurrent(id, run)) return
    const { options, inputs } = run
    const planned = planVerification(run, this.#project)
    void this.#launch(id, { options, inputs, plan: planned, verifies: true, abort: new AbortController() })
  }

  #launch(id: RunId, job: Job): Promise<void> {
    this.#jobs.set(id, job)
    // The window must not go on showing what a job that this one replaces had found.
    if (id.startsWith('test:')) this.#listener.progress(id, { fraction: 0, label: 'Starting' })
    job.done = this.#compute(id, job)
    return job.done
  }

  async #compute(id: RunId, job: Job): Promise<void> {
    const { signal } = job.abort
    try {
      const run = await job.plan.compute({
        signal,
        onProgress: (progress) => {
          job.partial = progress.partial ?? job.partial
          this.#listener.progress(id, worded(progress))
        },
      })
      if (signal.aborted) return
      this.#keep(id, run)
    } catch (error) {
      if (signal.aborted) return
      this.#fail(id, job, error)
    }
    this.#jobs.delete(id)
    this.#listener.changed()
  }

  /** A result that cannot be written is still shown, beside the reason, and goes into the next save that works. */
  #keep(id: RunId, run: StoredRun): void {
    const replaced = this.#results.get(id)
    if (replaced) this.#remembered.set(replaced.inputs, replaced)
    if (this.#remembered.size > REMEMBERED) this.#remembered.delete([...this.#remembered.keys()][0])
    this.#results.set(id, run)
    try {
      if (this.#project && !this.#project.readOnly) this.#project.save(this.#project.document, this.results())
    } catch (error) {
      this.#fail(id, run, error)
    }
  }

  #fail(id: RunId, { options, inputs }: Attempt, error: unknown): void {
    this.#failures.set(id, { options, inputs, failure: failureOf(error) })
    this.#listener.fault(error)
  }

  /** Cancels at the user's wish. Placebo laws keep the replications that were done. */
  stop(id: RunId): void {
    const job = this.#jobs.get(id)
    this.cancel(id)
    const partial = job?.partial as CoreSimulationResult | undefined
    if (job && partial?.kind === 'placebo' && partial.runs.length > 0) {
      this.#keep(id, job.plan.withResult({ ...partial, stopped: true }))
    }
  }

  cancel(id: RunId): void {
    this.#jobs.get(id)?.abort.abort()
    this.#jobs.delete(id)
  }

  close(): void {
    for (const id of this.#jobs.keys()) this.cancel(id)
  }
}
