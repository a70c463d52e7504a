import type { JoinReport } from '../data/combine/join-report.ts'
import type { GridSlice } from '../data/grid.ts'
import type { ImportOptions } from '../data/import/options.ts'
import type { Step } from '../data/steps.ts'
import type { ColumnKind } from '../data/table.ts'
import type { CoreItem, ReportItem, Request } from '../report/model.ts'
import type { ReportSpec } from '../report/spec.ts'
import type { Failure } from '../contract/errors.ts'
import type { ExperimentInfo, MethodInfo } from '../contract/result.ts'
import type { ExperimentInput, LabInput, ModelSpec } from '../contract/spec.ts'
import type { DescriptionInput } from '../spec/description.ts'
import type { AnalysisInput, CheckInput, PlaceboInput } from '../spec/specs.ts'

/** An analysis as far as the user has got. It runs once it has an outcome, a tested term and a cluster. */
export type AnalysisDraft = Partial<AnalysisInput>

export interface Analysis {
  readonly id: string
  readonly name: string
  readonly draft: AnalysisDraft
}

export interface ReportLayout {
  readonly spec: ReportSpec
  /** Runs that the user took out of the report. Every other saved result is in it. */
  readonly omitted: readonly RunId[]
}

/** Everything that the user edits, and that undo restores. */
export interface ProjectDocument {
  readonly steps: readonly Step[]
  readonly analyses: readonly Analysis[]
  readonly report: ReportLayout
}

export interface ColumnInfo {
  readonly name: string
  readonly kind: ColumnKind
  readonly label?: string
  /** Made by a step. */
  readonly computed: boolean
}

export interface DataOrigin {
  readonly fileName: string
  /** SHA-256 of the imported file. */
  readonly checksum: string
  readonly rows: number
  /** What the import wants the user to know. */
  readonly notes: readonly string[]
  /** One of the examples. */
  readonly simulated: boolean
  readonly importOptions: ImportOptions
}

/** A further file in the project, which a step joins or appends. */
export interface AddedTable extends Pick<DataOrigin, 'fileName' | 'checksum' | 'rows' | 'notes'> {
  readonly id: string
  readonly columns: readonly ColumnInfo[]
}

export interface StepPreview {
  readonly notes: readonly string[]
  readonly join?: JoinReport
  /** The first rows, in the first few of the old columns and of the new ones. */
  readonly sample: GridSlice
}

export interface PreparedData {
  readonly columns: readonly ColumnInfo[]
  /** Absent where no step has been saved since format 1: the rows are then the imported ones. */
  readonly rows?: number
  /** For each step that works: what a join, an append or a reshape has to say of the present data. */
  readonly stepNotes?: readonly (readonly string[])[]
  /** Rows that pass the filters. */
  readonly keptRows: number
  /** The first step that fails, as when newer data lack its column. The columns are those before it, and nothing runs. */
  readonly brokenStep?: { readonly index: number; readonly failure: Failure }
}

export interface ProjectState extends ProjectDocument {
  /** Differs for each project opened. */
  readonly id: string
  readonly name: string
  /** Where the file is, to show to the user. */
  readonly location: string
  /** The file cannot be written: changes are refused until Save As. */
  readonly readOnly: boolean
  /** `revision` changes whenever rows or summaries fetched earlier are out of date. `rows` follow the steps. */
  readonly data: DataOrigin & PreparedData & { readonly revision: string; readonly added: readonly AddedTable[] }
  /** What undo and redo would change, such as `Delete "Main model"`. */
  readonly undo?: string
  readonly redo?: string
  /** Something to tell the user once, such as a recovery after a crash. */
  readonly notice?: string
}

export type RunKind = Request['kind']

/**
 * The kind, then the id of the analysis or the experiment. The Lab's own design is `simulate:lab`, and the summary and
 * balance tables are `describe:data`.
 */
export type RunId<Kind extends RunKind = RunKind> = `${Kind}:${string}`

/** The design check and the placebo laws take their model from an analysis, and follow its changes. */
export interface RunOptions {
  test: Record<string, never>
  check: Omit<CheckInput, 'analysis'> & Pick<AnalysisDraft, 'methods' | 'verify'>
  /** `realTreatment` defaults to the tested term, where the analysis found it to be a treatment. */
  placebo: Omit<PlaceboInput, Exclude<keyof ModelSpec, 'aggregate'>>
  describe: Partial<DescriptionInput>
  simulate: LabInput
  experiment: Omit<ExperimentInput, 'id'>
}

export interface RunState {
  /** `revision` changes with the saved result. `stale`: its inputs have changed since. */
  readonly saved?: { readonly revision: string; readonly stale: boolean }
  /** Queued or running. */
  readonly running: boolean
  /** The verdict is being verified. The saved result holds meanwhile. */
  readonly verifying?: boolean
  /** Why the present inputs have no result. */
  readonly failure?: Failure
}

export interface SavedRun<Kind extends RunKind = RunKind> {
  readonly options: RunOptions[Kind]
  /** The spec that gave the result, and the result. */
  readonly item: Extract<ReportItem, { kind: Kind }>
  /** The same before it is worded, for `disclose`. */
  readonly core: Extract<CoreItem, { kind: Kind }>
}

export interface EngineState {
  readonly project?: ProjectState
  /** Only the runs with a result, a job or a failure. The Lab's need no project, and join the next one made. */
  readonly runs: Readonly<Partial<Record<RunId, RunState>>>
}

export interface RecentProject {
  /** For `openProject` and `forgetProject`. */
  readonly handle: string
  readonly name: string
  readonly location: string
  /** Milliseconds since 1970. */
  readonly openedAt: number
  /** Moved, deleted, or on a drive that is not connected. */
  readonly missing: boolean
}

export interface Catalogue {
  readonly version: string
  readonly methods: readonly MethodInfo[]
  readonly experiments: readonly ExperimentInfo[]
  readonly examples: readonly { readonly id: string; readonly title: string; readonly description: string }[]
}
