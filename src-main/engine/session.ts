import type { EngineEvents } from '../../src-core/port/engine-api.ts'
import type { EngineState } from '../../src-core/port/project.ts'
import { ChosenFiles } from './chosen-files.ts'
import { FaultLog } from './diagnostics.ts'
import type { OpenProject } from './open-project.ts'
import type { StoredDocument, StoredRuns } from './project/records.ts'
import { Recents } from './recents.ts'
import { noProject } from './runs/plan.ts'
import { Runs } from './runs/runs.ts'
import { Scratch } from './scratch.ts'
import { Lane } from './threads/lane.ts'
import { cancellation } from './threads/settled.ts'

export type Listener = <Name extends keyof EngineEvents>(event: Name, ...args: Parameters<EngineEvents[Name]>) => void

/** What the engine holds between calls. The files under api/ act on it. */
export class Session {
  readonly home: string
  readonly files = new ChosenFiles()
  readonly recents: Recents
  readonly scratch: Scratch
  readonly faults = new FaultLog()
  readonly listeners = new Set<Listener>()
  /** For work that needs no project: previews, exports and the catalogue. */
  readonly errands = new Lane()
  readonly closing = new AbortController()
  project?: OpenProject
  runs: Runs
  #turn: Promise<unknown> = Promise.resolve()

  constructor(home: string) {
    this.home = home
    this.recents = new Recents(home)
    this.scratch = new Scratch(home)
    this.runs = this.#runsOf(undefined, new Map())
  }

  #runsOf(project: OpenProject | undefined, results: StoredRuns): Runs {
    return new Runs(project, results, {
      changed: () => this.announce(),
      progress: (id, progress) => this.emit('progress', id, progress as Parameters<EngineEvents['progress']>[1]),
      fault: (error) => this.faults.add(error),
    })
  }

  readonly emit: Listener = (event, ...args) => {
    for (const listener of this.listeners) listener(event, ...args)
  }

  state(): EngineState {
    return { project: this.project?.state(), runs: this.runs.states() }
  }

  announce(): void {
    this.emit('state', this.state())
  }

  requireProject(): OpenProject {
    if (!this.project) throw noProject()
    return this.project
  }

  /** Changes take turns, so that none starts from a document that a slower one is about to replace. */
  inTurn<Result>(change: () => Result | Promise<Result>): Promise<Result> {
    const result = this.#turn.then(() => {
      if (this.closing.signal.aborted) throw cancellation()
      return change()
    })
    this.#turn = result.catch(() => {})
    return result
  }

  /** The caller has closed the project that this one follows. */
  switchTo(project: OpenProject | undefined, results: StoredRuns): void {
    this.runs.close()
    this.project = project
    this.runs = this.#runsOf(project, results)
    if (project) this.recents.add(project.path)
    // A failure to load the code shows in the first analysis.
    project?.warmUp().catch(() => {})
  }

  save(document: StoredDocument): void {
    this.requireProject().save(document, this.runs.results(document.analyses))
    this.runs.followEdit()
  }

  /** Saves a change that can be undone. */
  edit(change: string, changes: Partial<StoredDocument>): void {
    const { document, history } = this.requireProject()
    this.save({ ...document, ...changes })
    history.record(change, document)
    this.announce()
  }

  close(): void {
    this.closing.abort()
    this.runs.close()
    this.errands.close()
    this.project?.close()
    this.project = undefined
    this.scratch.close()
  }
}
