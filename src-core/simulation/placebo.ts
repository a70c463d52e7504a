import { estimatorFor } from '../analysis/fit.ts'
import { UserError } from '../contract/errors.ts'
import { column, level, type Message, message, sizeFigure } from '../contract/message.ts'
import type { CoreSimulationResult } from '../contract/results/simulation.ts'
import type { Table } from '../data/table.ts'
import { checkMethods, methodById, RECOMMENDED, settingsOf } from '../inference/methods.ts'
import type { Categories } from '../model/categories.ts'
import { exposureOf } from '../model/exposure.ts'
import { problemOf } from '../model/problem.ts'
import { binomial } from '../numerics/combinatorics.ts'
import { groupSizes } from '../numerics/grouping.ts'
import type { PlaceboSpec } from '../spec/specs.ts'
import { conclusionOf, withMeasuredGrade } from './conclusion.ts'
import { readRealTreatment, startPeriods, timeAmongEffects, withoutRealTreatment } from './placebo-design.ts'
import type { Runner } from './runner.ts'
import { startsPerLaw } from './scenarios/placebo-laws.ts'
import { fillRecords, newSourceId, planRun, quickEnough, stoppedIn } from './schedule.ts'

const USUAL_METHODS = ['hc1', 'cv1', 'cv1-gstar', 'wcr', 'wcu', 'ferman-pinto']
const USUAL_COUNTS = [1, 2, 5, 10]

function timingNote(period: Categories | undefined, starts: number[], { commonStart, time }: PlaceboSpec): Message {
  if (!period) return message`With no time variable, a law treats all rows of a cluster.`
  const named = (code: number): Message => level(period.name, period.label(code))
  const inferred = time ? '' : message`"${column(period.name)}" is taken as time. `
  return message`${inferred}Laws start between ${named(starts[0])} and ${named(starts[starts.length - 1])}, ${commonStart ? 'in the same period for all treated clusters' : 'each treated cluster in its own period'}.`
}

/** The rows that the laws fall on, with their time variable given or inferred. */
function untreatedProblem(source: Table, spec: PlaceboSpec) {
  const real = readRealTreatment(source, spec)
  const { table, request, removed } = withoutRealTreatment(source, { ...spec, time: spec.time ?? real.time })
  const asGiven = problemOf(table, request)
  const time = request.time ?? timeAmongEffects(asGiven.sample)
  const problem = time === request.time ? asGiven : problemOf(table, { ...request, time })
  return { problem, request: { ...request, time }, removed, ownCount: real.treated }
}

function planLaws(source: Table, spec: PlaceboSpec) {
  const asked = spec.methods && checkMethods(spec.methods)
  const { placebo, info, usualTests } = estimatorFor(spec)
  if (!placebo) throw new UserError(`${info.title} has no placebo laws.`, 'Run a design check instead.')
  const { problem, request, removed, ownCount } = untreatedProblem(source, spec)
  const { cluster, period, rows, outcomes } = problem.sample
  if (outcomes) throw new UserError('Placebo laws take one outcome.', 'Run them for each outcome in turn.')
  const methods =
    asked ?? quickEnough(spec.aggregate ? 0 : rows.length, [...(usualTests?.() ?? USUAL_METHODS), RECOMMENDED])
  const base = placebo.prepare(problem, request, methods.filter((id) => id !== RECOMMENDED).map(methodById))
  const starts = startPeriods(period, spec.start)
  const most = period && !spec.commonStart && starts.length > 1 ? cluster.count : cluster.count - 1
  const own = ownCount && Math.min(ownCount, most)
  const wanted = spec.treated ?? [...new Set([own ?? [], USUAL_COUNTS].flat())]
  const counts = wanted.filter((treated) => treated <= most)
  if (counts.length === 0)
    throw new UserError(`With ${cluster.count} clusters these laws can treat at most ${most}.`, 'Treat fewer clusters.')

  const { estimator, commonStart, seed, effect } = spec
  const common = { kind: 'placebo' as const, estimator, data: base.source, dataId: newSourceId(), starts, commonStart }
  const sizes = groupSizes(cluster).slice()
  const settings = settingsOf(spec, 'decision')
  const runs = counts.map((treated) => {
    const laws = binomial(cluster.count, treated) * startsPerLaw({ ...common, treated })
    const enumerated = laws <= spec.reps
    const plan = { sourceId: newSourceId(), seed, stream: `placebo ${treated}`, methods, settings, effect }
    const record = planRun(
      { ...plan, source: { ...common, sizes, treated, enumerated } },
      enumerated ? laws : spec.reps,
    )
    return { treated, enumerated, record }
  })
  const notes = [
    timingNote(period, starts, spec),
    removed > 0 &&
      message`${sizeFigure(removed)} really treated rows were left out. A law that falls only on those rows treats no one and is skipped.`,
    counts.length < wanted.length &&
      message`Laws with more than ${most} treated clusters are not possible here and were skipped.`,
  ].filter((note) => note !== false)
  return { runs, notes, own, sample: problem.sample, unevenResiduals: base.unevenResiduals, alpha: settings.alpha }
}

/** How often each method finds an effect of laws that never were (Bertrand, Duflo and Mullainathan 2004). */
export async function placeboLaws(
  source: Table,
  spec: PlaceboSpec,
  runner: Runner<CoreSimulationResult>,
): Promise<CoreSimulationResult> {
  const { runs, notes, own, sample, unevenResiduals, alpha } = planLaws(source, spec)
  const records = runs.map(({ record }) => record)
  const common = { kind: 'placebo', alpha, effect: spec.effect } as const
  const result = (): CoreSimulationResult => {
    const summaries = runs.flatMap(({ treated, enumerated, record }) => {
      const run = record.summary(sample.cluster, unevenResiduals)
      return run ? [withMeasuredGrade({ treated, enumerated: enumerated && record.done, ...run }, common)] : []
    })
    return {
      ...common,
      seed: spec.seed,
      runs: summaries,
      notes,
      conclusion: conclusionOf({ ...common, runs: summaries }, own),
      ...stoppedIn(runner, records),
      exposure: exposureOf(sample, spec),
    }
  }
  await fillRecords(records, runner, result)
  if (runner.signal?.aborted || records.every((record) => record.typicalFacts())) return result()
  throw new UserError(
    'No placebo law was identified: the fixed effects absorb the invented treatment.',
    sample.period
      ? 'Remove fixed effects that vary by cluster and period together.'
      : 'Choose a time variable, so that laws can start during the sample.',
  )
}
