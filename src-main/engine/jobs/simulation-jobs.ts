import { isMainThread } from 'node:worker_threads'
import type { ExperimentResult } from '../../../src-core/contract/result.ts'
import type { CoreSimulationResult } from '../../../src-core/contract/results/simulation.ts'
import type { ExperimentSpec, LabSpec } from '../../../src-core/contract/spec.ts'
import type { CheckSpec, PlaceboSpec } from '../../../src-core/spec/specs.ts'
import { checkDesign } from '../../../src-core/simulation/design-check.ts'
import { runExperiment } from '../../../src-core/simulation/experiments.ts'
import { simulate } from '../../../src-core/simulation/lab.ts'
import { placeboLaws } from '../../../src-core/simulation/placebo.ts'
import type { Runner } from '../../../src-core/simulation/runner.ts'
import { withRunner } from '../pool.ts'
import type { DataReference, JobContext } from './context.ts'
import { tableFor } from './tables.ts'

function onAllCores<Result>(context: JobContext, work: (runner: Runner<Result>) => Promise<Result>) {
  // A job is on the main thread only where threads cannot be had.
  const threads = isMainThread ? 1 : undefined
  return withRunner<Result>({ threads, onProgress: (progress) => context.progress(progress) }, work)
}

export function check(context: JobContext, data: DataReference, spec: CheckSpec) {
  return onAllCores<CoreSimulationResult>(context, (runner) => checkDesign(tableFor(data, context), spec, runner))
}

export function placebo(context: JobContext, data: DataReference, spec: PlaceboSpec) {
  return onAllCores<CoreSimulationResult>(context, (runner) => placeboLaws(tableFor(data, context), spec, runner))
}

export function lab(context: JobContext, spec: LabSpec) {
  return onAllCores<CoreSimulationResult>(context, (runner) => simulate(spec, runner))
}

export function experiment(context: JobContext, spec: ExperimentSpec) {
  return onAllCores<ExperimentResult>(context, (runner) => runExperiment(spec, runner))
}
