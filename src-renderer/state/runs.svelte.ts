import { SvelteMap } from 'svelte/reactivity'
import type { Failure } from '../../src-core/contract/errors.ts'
import type { EngineState, RunId, RunKind, RunOptions, RunState, SavedRun } from '../../src-core/port/project.ts'
import type { RunProgress } from '../../src-core/port/tests-so-far.ts'
import type { CoreItem, ReportItem } from '../../src-core/report/model.ts'
import { engine } from './connection.ts'
import { attempt } from './toasts.svelte.ts'

export interface Run<Kind extends RunKind = RunKind> {
  readonly id: RunId<Kind>
  readonly saved?: {
    readonly options: RunOptions[Kind]
    readonly item: ReportItem & { readonly kind: Kind }
    readonly core: CoreItem & { readonly kind: Kind }
  }
  /** `saved` does not belong to the present inputs. */
  readonly stale: boolean
  /** At work, or finished with the result still on its way here. */
  readonly busy: boolean
  readonly verifying: boolean
  readonly progress?: RunProgress
  readonly failure?: Failure
}

/** The engine sets these afresh from the analysis, so a later run must not repeat the old ones. */
function asChosen(saved: SavedRun): SavedRun {
  const { realTreatment, verify, ...options } = saved.options as Record<string, unknown>
  return { ...saved, options }
}

const isAtWork = (state: RunState | undefined) => state?.running === true || state?.verifying === true

/** Keeps a copy of every saved result, fetching each again when the engine says that it has changed. */
class Runs {
  #states = $state.raw<EngineState['runs']>({})
  #copies = new SvelteMap<RunId, { revision: string; saved?: SavedRun }>()
  #progress = new SvelteMap<RunId, NonNullable<Run['progress']>>()
  #requested: Partial<Record<RunId, string>> = {}
  #projectId?: string

  get ids(): RunId[] {
    return Object.keys(this.#states) as RunId[]
  }

  of<Kind extends RunKind>(id: RunId<Kind>): Run<Kind> {
    const state = this.#states[id as RunId]
    const copy = state?.saved && this.#copies.get(id)
    const awaited = state?.saved !== undefined && copy?.revision !== state.saved.revision
    // A revision that only extends the one on show, as a verified one does, does not put it out of date.
    const behind = awaited && !(copy && state.saved?.revision.startsWith(copy.revision))
    return {
      id,
      saved: copy?.saved as Run<Kind>['saved'],
      stale: behind || (state?.saved?.stale ?? false),
      busy: behind || (state?.running ?? false),
      verifying: (awaited && !behind) || (state?.verifying ?? false),
      progress: this.#progress.get(id),
      failure: state?.failure,
    }
  }

  receive({ project, runs: states }: EngineState): void {
    if (project?.id !== this.#projectId) {
      this.#projectId = project?.id
      this.#requested = {}
      this.#copies.clear()
    }
    this.#states = states
    for (const id of this.#progress.keys()) if (!isAtWork(states[id])) this.#progress.delete(id)
    for (const id of this.ids) {
      const revision = states[id]?.saved?.revision
      const name = project?.analyses.find((analysis) => id.endsWith(`:${analysis.id}`))?.name
      if (revision !== undefined) void attempt(() => this.#fetch(id, revision, `${project?.id} ${revision} ${name}`))
    }
  }

  report(id: RunId, progress: NonNullable<Run['progress']>): void {
    if (!isAtWork(this.#states[id])) return
    this.#progress.set(id, { partial: this.#progress.get(id)?.partial, ...progress })
  }

  async #fetch(id: RunId, revision: string, version: string): Promise<void> {
    if (this.#requested[id] === version) return
    this.#requested[id] = version
    let saved: SavedRun | undefined
    try {
      saved = await engine.saved(id)
    } finally {
      if (this.#requested[id] === version) this.#copies.set(id, { revision, saved: saved && asChosen(saved) })
    }
  }
}

export const runs = new Runs()

engine.on('progress', (id, progress) => runs.report(id, progress))
