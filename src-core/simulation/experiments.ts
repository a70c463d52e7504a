import { UserError } from '../contract/errors.ts'
import type { ExperimentInfo, ExperimentResult } from '../contract/result.ts'
import { type ExperimentSpec, labSpecSchema, parseSpec } from '../contract/spec.ts'
import type { Experiment, Part } from './experiments/experiment.ts'
import { FERMAN_PINTO } from './experiments/ferman-pinto.ts'
import { MACKINNON_WEBB } from './experiments/mackinnon-webb.ts'
import { PITFALLS } from './experiments/pitfalls.ts'
import { WEBB } from './experiments/webb.ts'
import { planLab } from './lab.ts'
import type { RunRecord } from './record.ts'
import type { Runner } from './runner.ts'
import { fillRecords } from './schedule.ts'

const ALL = [...MACKINNON_WEBB, ...WEBB, ...PITFALLS, ...FERMAN_PINTO]

const infoOf = ({ id, paper, exhibit, title, defaultReps, notes }: Experiment): ExperimentInfo => ({
  id,
  paper,
  exhibit,
  title,
  defaultReps,
  notes,
})

export const EXPERIMENTS: ExperimentInfo[] = ALL.map(infoOf)

/** Runs one of the papers' tables or figures, with the printed numbers beside ours. */
export async function runExperiment(spec: ExperimentSpec, runner: Runner<ExperimentResult>): Promise<ExperimentResult> {
  const experiment = ALL.find(({ id }) => id === spec.id)
  if (!experiment)
    throw new UserError(`There is no experiment "${spec.id}".`, `Use one of: ${ALL.map(({ id }) => id).join(', ')}.`)
  const { seed, reps = experiment.defaultReps } = spec
  const panels = experiment.panels()
  const keyOf = ({ design }: Part): string => JSON.stringify(design)
  const parts = panels.flatMap(({ series }) => series.flatMap((one) => one.parts))
  const records = new Map<string, RunRecord>()
  for (const part of parts) {
    if (records.has(keyOf(part))) continue
    const sharing = parts.filter((other) => keyOf(other) === keyOf(part))
    const lab = parseSpec(labSpecSchema, { ...part.design, seed, reps, methods: sharing.map(({ method }) => method) })
    records.set(keyOf(part), planLab(lab, sharing.some(({ exactP }) => exactP) ? 'p-value' : 'decision')[0])
  }
  const pointsOf = (part: Part): ReturnType<Part['read']> => {
    const record = records.get(keyOf(part))
    return record?.done ? part.read(record) : []
  }
  const result = (): ExperimentResult => ({
    ...infoOf(experiment),
    kind: 'experiment',
    reps,
    seed,
    panels: panels.map((panel) => ({
      ...panel,
      series: panel.series.map(({ label, parts: own }) => ({ label, points: own.flatMap(pointsOf) })),
    })),
  })
  await fillRecords([...records.values()], runner, result)
  return result()
}
