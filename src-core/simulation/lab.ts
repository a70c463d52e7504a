import { UserError } from '../contract/errors.ts'
import type { CoreSimulationResult } from '../contract/results/simulation.ts'
import type { LabSpec } from '../contract/spec.ts'
import { alphaOf } from '../inference/method.ts'
import { checkMethods, RECOMMENDED, settingsOf } from '../inference/methods.ts'
import { numbered } from '../model/categories.ts'
import { eachAlone } from '../numerics/grouping.ts'
import type { RunRecord } from './record.ts'
import type { Runner } from './runner.ts'
import { parseSizes } from './scenarios/cluster-sizes.ts'
import { fillRecords, newSourceId, planRun, stoppedIn } from './schedule.ts'

function treatedCounts({ design, clusters, treated }: LabSpec): number[] {
  if (design === 'continuous') return [0]
  const most = design === 'staggered' ? clusters : clusters - 1
  const counts = treated ?? [design === 'two-period' ? 1 : Math.floor(clusters / 2)]
  if (counts.every((count) => count <= most)) return counts
  throw new UserError(
    `With ${clusters} clusters this design can treat at most ${most}.`,
    'Treat fewer clusters, or use more.',
  )
}

/** One run for each number of treated clusters. */
export function planLab(spec: LabSpec, purpose: 'decision' | 'p-value' = 'decision'): RunRecord[] {
  parseSizes(spec)
  const suited = [
    'cv1',
    'cv1-gstar',
    'cv3',
    'wcr',
    'wcu',
    ...(spec.design === 'two-period' ? ['residual', 'ferman-pinto'] : []),
    RECOMMENDED,
  ]
  const methods = checkMethods(spec.methods ?? suited)
  const settings = settingsOf(spec, purpose)
  return treatedCounts(spec).map((treated) => {
    const stream = [spec.design, spec.clusters, spec.sizes, spec.rhoX, spec.rhoE, treated].join()
    const source = { kind: 'generated' as const, spec, treated }
    return planRun(
      { source, sourceId: newSourceId(), seed: spec.seed, stream, methods, settings, effect: spec.effect },
      spec.reps,
    )
  })
}

/** Rejection rates on generated data. */
export async function simulate(spec: LabSpec, runner: Runner<CoreSimulationResult>): Promise<CoreSimulationResult> {
  const records = planLab(spec)
  const counts = treatedCounts(spec)
  const clusters = numbered('cluster', eachAlone(spec.clusters))
  const result = (): CoreSimulationResult => ({
    kind: 'lab',
    alpha: alphaOf(spec.level),
    effect: spec.effect,
    seed: spec.seed,
    runs: records.flatMap((record, i) => {
      const run = record.summary(clusters)
      return run ? [{ ...(counts[i] > 0 && { treated: counts[i] }), ...run }] : []
    }),
    notes: [],
    ...stoppedIn(runner, records),
  })
  await fillRecords(records, runner, result)
  if (runner.signal?.aborted || records.every((record) => record.typicalFacts())) return result()
  throw new UserError(
    'The effect was not identified in any replication: the clusters have too few rows for this design.',
    'Use more rows, or less unequal sizes.',
  )
}
