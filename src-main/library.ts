// What `import ... from 'wildly'` gives: the engine without a window.
import { describeData } from '../src-core/analysis/description.ts'
import { UserError } from '../src-core/contract/errors.ts'
import { worded, type Worded } from '../src-core/contract/message.ts'
import type {
  AnalysisResult,
  DescriptionResult,
  ExperimentResult,
  Progress,
  SimulationResult,
} from '../src-core/contract/result.ts'
import type { CoreSimulationResult } from '../src-core/contract/results/simulation.ts'
import {
  experimentSpecSchema,
  labSpecSchema,
  parseSpec,
  type ExperimentInput,
  type LabInput,
} from '../src-core/contract/spec.ts'
import {
  analysisSpecSchema,
  checkSpecSchema,
  placeboSpecSchema,
  type AnalysisInput,
  type CheckInput,
  type PlaceboInput,
} from '../src-core/spec/specs.ts'
import { type DescriptionInput, descriptionSpecSchema } from '../src-core/spec/description.ts'
import type { Table } from '../src-core/data/table.ts'
import { disclose } from '../src-core/report/disclosure/disclose.ts'
import type { CoreItem } from '../src-core/report/model.ts'
import { type ReportInput, reportSpecSchema } from '../src-core/report/spec.ts'
import { checkDesign as checkDesignSpec } from '../src-core/simulation/design-check.ts'
import { runExperiment as runExperimentSpec } from '../src-core/simulation/experiments.ts'
import { simulate as simulateSpec } from '../src-core/simulation/lab.ts'
import { placeboLaws as placeboLawsSpec } from '../src-core/simulation/placebo.ts'
import type { Runner } from '../src-core/simulation/runner.ts'
import { analyseAndVerify } from '../src-core/simulation/verification.ts'
import { withRunner } from './engine/pool.ts'
import { onAllThreads } from './engine/threads/helpers.ts'

export { UserError }
export type * from '../src-core/contract/result.ts'
export type * from '../src-core/contract/spec.ts'
export type * from '../src-core/spec/specs.ts'
export type { DescriptionInput, DescriptionSpec } from '../src-core/spec/description.ts'
export type { ImportOptions } from '../src-core/data/import/options.ts'
export { tableOf, type Column, type Table } from '../src-core/data/table.ts'
export { METHOD_INFO } from '../src-core/inference/methods.ts'
export { EXPERIMENTS } from '../src-core/simulation/experiments.ts'
export { VERSION } from './engine/installation.ts'
export { readDataFile } from './files/data-file.ts'
export * from './library-data.ts'

/** The confidentiality switch, as `--confidential` and `--min-cluster-size` on the command line. */
export type ConfidentialityOptions = Pick<ReportInput, 'confidential' | 'minClusterSize'>

export interface SimulationOptions<Result> extends ConfidentialityOptions {
  /** Absent: one a core. The result does not depend on it. */
  readonly threads?: number
  readonly onProgress?: (progress: Progress<Result>) => void
  /** Aborting it ends a design check, placebo laws or `simulate` early, with `stopped` set and the rates so far. */
  readonly signal?: AbortSignal
}

type Item<Kind> = Extract<CoreItem, { kind: Kind }>

/** Gives the public form of the results of one request. The options are checked at once. */
function publisher<Kind extends CoreItem['kind']>(
  kind: Kind,
  spec: Item<Kind>['spec'],
  { confidential, minClusterSize }: ConfidentialityOptions = {},
) {
  const report = parseSpec(reportSpecSchema, { confidential, minClusterSize })
  if (minClusterSize !== undefined && !confidential) {
    throw new UserError('minClusterSize hides nothing on its own.', 'Add confidential: true.')
  }
  return (result: Item<Kind>['result']) => {
    const item = { kind, spec, result, name: '', data: { file: '' } } as CoreItem
    return disclose([item], report).items[0].result as Worded<Item<Kind>['result']>
  }
}

/** Runs a simulation, and publishes its result and the partial ones. */
async function publishedRun<Result>(
  publish: (result: Result) => Worded<Result>,
  { threads, onProgress, signal }: SimulationOptions<Worded<Result>> = {},
  work: (runner: Runner<Result>) => Promise<Result>,
): Promise<Worded<Result>> {
  const report = ({ partial, ...progress }: Progress<Result>) =>
    onProgress?.(partial === undefined ? progress : { ...progress, partial: publish(partial) })
  return publish(await withRunner({ threads, signal, onProgress: onProgress && report }, work))
}

/** Fits the model and tests the hypothesis by every method asked for. Bad input throws a UserError. */
export function analyse(
  table: Table,
  input: AnalysisInput,
  options?: ConfidentialityOptions & Pick<SimulationOptions<never>, 'threads'>,
): AnalysisResult {
  const spec = parseSpec(analysisSpecSchema, input)
  const publish = publisher('test', spec, options)
  return publish(onAllThreads(() => analyseAndVerify(table, spec), options?.threads))
}

/** Summary statistics, and with `by` a balance table whose p-values allow for the clusters. */
export function describe(table: Table, input: DescriptionInput, options?: ConfidentialityOptions): DescriptionResult {
  const spec = parseSpec(descriptionSpecSchema, input)
  const publish = publisher('describe', spec, options)
  return publish(describeData(table, spec))
}

/** How often each test rejects a true null on this design. */
export async function checkDesign(
  table: Table,
  input: CheckInput,
  options?: SimulationOptions<SimulationResult>,
): Promise<SimulationResult> {
  const spec = parseSpec(checkSpecSchema, input)
  return publishedRun(publisher('check', spec, options), options, (runner) => checkDesignSpec(table, spec, runner))
}

/** How often each test finds an effect of invented treatments on the real outcome. */
export async function placeboLaws(
  table: Table,
  input: PlaceboInput,
  options?: SimulationOptions<SimulationResult>,
): Promise<SimulationResult> {
  const spec = parseSpec(placeboSpecSchema, input)
  return publishedRun(publisher('placebo', spec, options), options, (runner) => placeboLawsSpec(table, spec, runner))
}

/** Rejection rates on generated data. */
export function simulate(input: LabInput, options?: SimulationOptions<SimulationResult>): Promise<SimulationResult> {
  return publishedRun<CoreSimulationResult>(worded, options, (runner) =>
    simulateSpec(parseSpec(labSpecSchema, input), runner),
  )
}

/** One of EXPERIMENTS. */
export function runExperiment(
  input: ExperimentInput,
  options?: SimulationOptions<ExperimentResult>,
): Promise<ExperimentResult> {
  return publishedRun<ExperimentResult>(worded, { ...options, signal: undefined }, (runner) =>
    runExperimentSpec(parseSpec(experimentSpecSchema, input), runner),
  )
}
