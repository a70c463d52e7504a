// What `import ... from 'wildly'` gives: the engine without a window.
import { analyse as analyseSpec } from '../src-core/analysis/analyse.ts'
import { worded, type Worded } from '../src-core/contract/message.ts'
import type { AnalysisResult, ExperimentResult, Progress, SimulationResult } from '../src-core/contract/result.ts'
import type { CoreSimulationResult } from '../src-core/contract/results/simulation.ts'
import {
  analysisSpecSchema,
  checkSpecSchema,
  experimentSpecSchema,
  labSpecSchema,
  parseSpec,
  placeboSpecSchema,
  type AnalysisInput,
  type CheckInput,
  type ExperimentInput,
  type LabInput,
  type PlaceboInput,
} from '../src-core/contract/spec.ts'
import type { Table } from '../src-core/data/table.ts'
import { checkDesign as checkDesignSpec } from '../src-core/simulation/design-check.ts'
import { runExperiment as runExperimentSpec } from '../src-core/simulation/experiments.ts'
import { simulate as simulateSpec } from '../src-core/simulation/lab.ts'
import { placeboLaws as placeboLawsSpec } from '../src-core/simulation/placebo.ts'
import type { Runner } from '../src-core/simulation/runner.ts'
import { withRunner } from './engine/pool.ts'

export { UserError } from '../src-core/contract/errors.ts'
export type * from '../src-core/contract/result.ts'
export type * from '../src-core/contract/spec.ts'
export type { ImportOptions } from '../src-core/data/import/options.ts'
export { tableOf, type Column, type Table } from '../src-core/data/table.ts'
export { METHOD_INFO } from '../src-core/inference/methods.ts'
export { EXPERIMENTS } from '../src-core/simulation/experiments.ts'
export { VERSION } from './engine/installation.ts'
export { readDataFile } from './files/data-file.ts'

export interface SimulationOptions<Result> {
  /** Absent: one a core. The result does not depend on it. */
  readonly threads?: number
  readonly onProgress?: (progress: Progress<Result>) => void
}

/** Runs a simulation, and words its result and the partial ones. */
async function wordedRun<Result>(
  { threads, onProgress }: SimulationOptions<Worded<Result>> = {},
  work: (runner: Runner<Result>) => Promise<Result>,
): Promise<Worded<Result>> {
  const report = ({ partial, ...progress }: Progress<Result>) =>
    onProgress?.(partial === undefined ? progress : { ...progress, partial: worded(partial) })
  return worded(await withRunner({ threads, onProgress: onProgress && report }, work))
}

/** Fits the model and tests the hypothesis by every method asked for. Bad input throws a UserError. */
export function analyse(table: Table, input: AnalysisInput): AnalysisResult {
  return worded(analyseSpec(table, parseSpec(analysisSpecSchema, input)))
}

/** How often each test rejects a true null on this design. */
export function checkDesign(
  table: Table,
  input: CheckInput,
  options?: SimulationOptions<SimulationResult>,
): Promise<SimulationResult> {
  return wordedRun<CoreSimulationResult>(options, (runner) =>
    checkDesignSpec(table, parseSpec(checkSpecSchema, input), runner),
  )
}

/** How often each test finds an effect of invented treatments on the real outcome. */
export function placeboLaws(
  table: Table,
  input: PlaceboInput,
  options?: SimulationOptions<SimulationResult>,
): Promise<SimulationResult> {
  return wordedRun<CoreSimulationResult>(options, (runner) =>
    placeboLawsSpec(table, parseSpec(placeboSpecSchema, input), runner),
  )
}

/** Rejection rates on generated data. */
export function simulate(input: LabInput, options?: SimulationOptions<SimulationResult>): Promise<SimulationResult> {
  return wordedRun<CoreSimulationResult>(options, (runner) => simulateSpec(parseSpec(labSpecSchema, input), runner))
}

/** One of EXPERIMENTS. */
export function runExperiment(
  input: ExperimentInput,
  options?: SimulationOptions<ExperimentResult>,
): Promise<ExperimentResult> {
  return wordedRun<ExperimentResult>(options, (runner) =>
    runExperimentSpec(parseSpec(experimentSpecSchema, input), runner),
  )
}
