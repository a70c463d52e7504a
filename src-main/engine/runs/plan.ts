import { UserError } from '../../../src-core/contract/errors.ts'
import type { Analysis, AnalysisDraft, RunId } from '../../../src-core/port/project.ts'
import { experimentSpecSchema, labSpecSchema, parseSpec } from '../../../src-core/contract/spec.ts'
import { descriptionSpecSchema } from '../../../src-core/spec/description.ts'
import { analysisSpecSchema, checkSpecSchema, placeboSpecSchema } from '../../../src-core/spec/specs.ts'
import type { OpenProject } from '../open-project.ts'
import { partsOf, withoutBlanks, type StoredRun } from '../project/records.ts'
import { runAlone, type JobOptions } from '../threads/lane.ts'
import { inputsOf } from './inputs.ts'

export type Options = StoredRun['options']

/** What a run would compute now. */
export interface Plan {
  readonly inputs: string
  compute(job: JobOptions): Promise<StoredRun>
  /** The run with another result, such as the part that was done when it was cancelled. */
  withResult(result: StoredRun['result']): StoredRun
}

function isComplete({ outcome, param, cluster }: AnalysisDraft): boolean {
  return Boolean(outcome && param?.length && cluster?.length)
}

/** The Lab's runs and the description of the data belong to no analysis. */
export function analysisOf(id: RunId): string | undefined {
  const { kind, owner } = partsOf(id)
  return kind === 'simulate' || kind === 'experiment' || kind === 'describe' ? undefined : owner
}

function specOf({ name, draft }: Analysis) {
  if (isComplete(draft)) return parseSpec(analysisSpecSchema, withoutBlanks(draft))
  throw new UserError(`"${name}" is not complete.`, 'Give it an outcome, a term to test and a column to cluster by.')
}

function planOf<Run extends StoredRun>(
  request: Omit<Run, 'inputs' | 'result'>,
  project: OpenProject | undefined,
  compute: (job: JobOptions) => Promise<Run['result']>,
): Plan {
  const inputs = inputsOf(request, project && { data: project.data, steps: project.document.steps })
  const withResult = (result: StoredRun['result']) => ({ ...request, inputs, result }) as StoredRun
  return { inputs, withResult, compute: async (job) => withResult(await compute(job)) }
}

function planOnData(kind: 'test' | 'check' | 'placebo', options: Options, analysis: Analysis, project: OpenProject) {
  const model = specOf(analysis)
  const data = project.reference()
  const onData = (job: JobOptions) => ({ ...job, storage: project.storage })
  if (kind === 'test') {
    const compute = (job: JobOptions) => project.analyses.run('analysis.test', [data, model], onData(job))
    return planOf({ kind, options: {}, spec: model }, project, compute)
  }
  if (kind === 'check') {
    const { methods = model.methods, verify = model.verify, ...settings } = withoutBlanks(options)
    const spec = parseSpec(checkSpecSchema, {
      ...settings,
      analysis: { ...model, methods, verify, splitBy: undefined },
    })
    return planOf({ kind, options, spec }, project, (job) => runAlone('simulation.check', [data, spec], onData(job)))
  }
  // The analysis's own draws are far more than a simulation needs, and its methods were chosen for the real treatment.
  const shared = Object.entries(model).filter(
    ([key]) => key in placeboSpecSchema.shape && !/^(draws|methods)$/.test(key),
  )
  const spec = parseSpec(placeboSpecSchema, { ...Object.fromEntries(shared), ...withoutBlanks(options) })
  return planOf({ kind, options, spec }, project, (job) => runAlone('simulation.placebo', [data, spec], onData(job)))
}

/** Throws a UserError where the run cannot be made. */
export function plan(id: RunId, options: Options, project: OpenProject | undefined): Plan {
  const { kind, owner } = partsOf(id)
  if (kind === 'simulate') {
    const spec = parseSpec(labSpecSchema, withoutBlanks(options))
    return planOf({ kind, options, spec }, undefined, (job) => runAlone('simulation.lab', [spec], job))
  }
  if (kind === 'experiment') {
    const spec = parseSpec(experimentSpecSchema, { ...options, id: owner })
    return planOf({ kind, options, spec }, undefined, (job) => runAlone('simulation.experiment', [spec], job))
  }
  if (!project) throw noProject()
  project.requireWorkingSteps()
  if (kind === 'describe') {
    const spec = parseSpec(descriptionSpecSchema, withoutBlanks(options))
    const compute = (job: JobOptions) =>
      project.analyses.run('analysis.describe', [project.reference(), spec], { ...job, storage: project.storage })
    return planOf({ kind, options, spec }, project, compute)
  }
  return planOnData(kind, options, project.analysis(owner), project)
}

/** The same analysis with its verdict verified. Its inputs stay as they are, so it does not go out of date. */
export function planVerification(run: Extract<StoredRun, { kind: 'test' }>, project: OpenProject): Plan {
  const spec = { ...run.spec, verify: true }
  const withResult = (result: StoredRun['result']) => ({ ...run, spec, result }) as StoredRun
  const compute = (job: JobOptions) =>
    project.analyses.run('analysis.test', [project.reference(), spec, run.result], { ...job, storage: project.storage })
  return { inputs: run.inputs, withResult, compute: async (job) => withResult(await compute(job)) }
}

export function noProject(): UserError {
  return new UserError('No project is open.', 'Open a data file, a project or an example.')
}
