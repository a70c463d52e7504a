import type { GridRequest, GridSlice } from '../data/grid.ts'
import type { ImportOptions } from '../data/import/options.ts'
import type { ImportPreview } from '../data/import/types.ts'
import type { Step } from '../data/steps.ts'
import type { RoleSuggestions } from '../data/suggest.ts'
import type { ColumnSummary, DistinctValues } from '../data/summary.ts'
import type { ExportFormat, ReportInput } from '../report/spec.ts'
import { toFailure, type Failure } from '../contract/errors.ts'
import type { OutputFile, Subscribable } from './host.ts'
import type {
  AddedTable,
  AnalysisDraft,
  Catalogue,
  ColumnInfo,
  EngineState,
  RecentProject,
  RunId,
  RunKind,
  RunOptions,
  SavedRun,
  StepPreview,
} from './project.ts'
import type { Progress } from '../contract/result.ts'
import type { RunProgress } from './tests-so-far.ts'

/**
 * All that the window can ask of the engine. A change is saved, and announced by a `state` event, before its promise
 * resolves. A promise that rejects has changed nothing; `failureOf` gives the reason.
 */
export interface EngineApi {
  state(): Promise<EngineState>
  catalogue(): Promise<Catalogue>
  /** Versions, sizes and where faults arose, for a bug report: no values, names or paths. */
  diagnostics(): Promise<string>

  recentProjects(): Promise<RecentProject[]>
  /** Takes a project off the list. The file stays. */
  forgetProject(handle: string): Promise<void>
  /** `handle` is that of a chosen file or of a recent project. */
  openProject(handle: string): Promise<void>
  /** Resolves once the example's analysis is finished. */
  openExample(id: string): Promise<void>
  closeProject(): Promise<void>

  /** `folder` is where a new project from this file will be kept. */
  previewImport(handle: string, options: ImportOptions): Promise<{ preview: ImportPreview; folder: string }>
  /** Makes and opens a project with one empty analysis. */
  importData(handle: string, options: ImportOptions): Promise<void>
  /** Keeps the steps and analyses. The old data are erased, so this cannot be undone. */
  replaceData(handle: string, options: ImportOptions): Promise<void>
  /** Imports a further file into the project, for a step that joins or appends it. */
  addTable(handle: string, options: ImportOptions): Promise<AddedTable>
  /** Erases the added tables that no step uses, even after an undo. Call it when the user gives such a step up. */
  dropUnusedTables(): Promise<void>
  /** Stops any import in progress and lets go of the file. Call it too when the user leaves a preview. */
  cancelImport(handle: string): Promise<void>

  /** At most 1,000 rows. Name only the columns in view. */
  rows(request: GridRequest): Promise<GridSlice>
  summary(column: string): Promise<ColumnSummary>
  distinctValues(column: string, options?: { search?: string; limit?: number }): Promise<DistinctValues>
  suggestRoles(): Promise<RoleSuggestions>
  /** The columns that a step at this place in the list can use. */
  columnsBefore(index: number): Promise<readonly ColumnInfo[]>
  /** What the step would do after the first `index` steps. Nothing is saved. */
  previewStep(step: Step, index: number): Promise<StepPreview>
  /**
   * Replaces the steps, after trying them on the data. `change` names the edit for undo: "Add filter".
   * Returns what the user should know of the new steps, such as cells that became missing.
   */
  setSteps(steps: readonly Step[], change: string): Promise<string[]>

  /** These two return the new id. */
  addAnalysis(draft?: AnalysisDraft, name?: string): Promise<string>
  duplicateAnalysis(id: string): Promise<string>
  /** Replaces the draft and, if it is complete, runs it in place of any run in progress. */
  updateAnalysis(id: string, draft: AnalysisDraft): Promise<void>
  renameAnalysis(id: string, name: string): Promise<void>
  moveAnalysis(id: string, index: number): Promise<void>
  deleteAnalysis(id: string): Promise<void>
  updateReport(layout: { readonly spec: ReportInput; readonly omitted: readonly RunId[] }): Promise<void>
  undo(): Promise<void>
  redo(): Promise<void>

  /** Resolves once the job is queued. Analyses follow edits by themselves; simulations only go stale. */
  run<Kind extends RunKind>(id: RunId<Kind>, options: RunOptions[Kind]): Promise<void>
  /** Measures a finished analysis's recommended test in the background; its result then gets a new revision. */
  verify(id: RunId<'test'>): Promise<void>
  /** The earlier result, if any, stays; but placebo laws keep the replications that were done. */
  cancel(id: RunId): Promise<void>
  /** Ask again when the run's `saved.revision` changes, or its analysis is renamed. */
  saved<Kind extends RunKind>(id: RunId<Kind>): Promise<SavedRun<Kind> | undefined>

  /** Stale results are refused, here and in the two below. For a PDF, hand the `html` export to the host. */
  exportRuns(ids: readonly RunId[], spec: ReportInput, format: ExportFormat): Promise<OutputFile>
  /** CSV of the draws behind one test. */
  exportDraws(id: RunId<'test'>, method: string): Promise<OutputFile>
  methodsParagraph(id: RunId): Promise<{ text: string; references: string[] }>
}

export interface EngineEvents {
  state(state: EngineState): void
  progress(id: RunId, progress: RunProgress): void
  importProgress(progress: Progress): void
}

export type Engine = EngineApi & Subscribable<EngineEvents>

/** A failure on its way through `throw` and `catch`. */
export class FailureError extends Error {
  readonly failure: Failure

  constructor(failure: Failure) {
    super(`${failure.problem} ${failure.remedy}`)
    this.failure = failure
  }
}

export function failureOf(error: unknown): Failure {
  return error instanceof FailureError ? error.failure : toFailure(error)
}
