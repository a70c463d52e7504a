import { fitModel, type ModelRequest } from '../analysis/model.ts'
import { UserError } from '../contract/errors.ts'
import { formatCount } from '../contract/count.ts'
import type { CoreSimulationResult } from '../contract/results/simulation.ts'
import type { PlaceboSpec } from '../contract/spec.ts'
import { deriveTable } from '../data/derive.ts'
import type { Table } from '../data/table.ts'
import { checkMethods, RECOMMENDED } from '../inference/methods.ts'
import type { Categories } from '../model/categories.ts'
import { exposureOf } from '../model/exposure.ts'
import { drawSample } from '../model/sample.ts'
import { fillRegressor, keyOf } from '../model/terms.ts'
import { binomial } from '../numerics/combinatorics.ts'
import { eachAlone, groupSizes } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'
import { portableFor, quickEnough } from './own-data-methods.ts'
import type { Runner } from './runner.ts'
import { startsPerLaw } from './scenarios/own-data.ts'
import { fillRecords, newSourceId, planRun, simulationSettings } from './schedule.ts'

const USUAL_METHODS = ['hc1', 'cv1', 'cv1-gstar', 'wcr', 'wcu', 'ferman-pinto', RECOMMENDED]

/** The model without the real treatment, on the rows that it never touched; or with it, as a control. */
function withoutRealTreatment(
  table: Table,
  spec: PlaceboSpec,
): { table: Table; request: ModelRequest; removed: number } {
  const { realTreatment } = spec
  if (!realTreatment) return { table, request: { ...spec, param: [] }, removed: 0 }
  const derived = deriveTable(table, spec.define, spec.where)
  const others = spec.regressors.filter((term) => keyOf(term, derived) !== keyOf(realTreatment, derived))
  const request = { ...spec, define: [], where: undefined, param: [], regressors: others }
  if (spec.keepTreated)
    return { table: derived, request: { ...request, regressors: [...others, realTreatment] }, removed: 0 }

  const { rows, regressors } = drawSample(derived, { ...request, regressors: [...others, realTreatment] })
  const keep = new Uint8Array(table.rows)
  const values = new Float64Array(rows.length)
  for (const row of rows) keep[row] = 1
  for (const regressor of regressors.filter(({ term }) => term === keyOf(realTreatment, derived))) {
    fillRegressor(regressor, eachAlone(rows.length).codes, rows, rows.length, values, 0)
    values.forEach((value, i) => (keep[rows[i]] &= +(value === 0)))
  }
  const removed = rows.filter((row) => !keep[row]).length
  if (removed < rows.length)
    return {
      table: { rows: table.rows, names: derived.names, column: (name) => derived.column(name), keep },
      request,
      removed,
    }
  throw new UserError(
    `"${realTreatment}" is not zero in any row, so leaving out the really treated rows leaves none.`,
    'Keep the treated rows; the real regressor then stays as a control.',
  )
}

/** The periods in which a law may start: never the first, which would leave no time before it. */
function startPeriods(period: Categories | undefined, start: PlaceboSpec['start']): number[] {
  if (!period) {
    if (!start) return [0]
    throw new UserError(
      'Start dates need a time variable.',
      'Choose one, or leave the start out to treat whole clusters.',
    )
  }
  const all = range(period.count)
  const placeOf = (bound: number | string): ((code: number) => number) => {
    const exact = all.find((code) => String(period.id(code)) === String(bound))
    if (exact !== undefined) return (code) => code - exact
    if (typeof period.id(0) === 'number') return (code) => Number(period.id(code)) - Number(bound)
    return (code) => (period.ordered ? String(period.id(code)).localeCompare(String(bound)) : NaN)
  }
  const [afterFirst, afterLast] = start
    ? start.map(placeOf)
    : [(code: number) => code - period.count / 4, (code: number) => code - (3 * period.count) / 4]
  const starts = all.filter((code) => code > 0 && afterFirst(code) >= 0 && afterLast(code) <= 0)
  if (starts.length > 0) return starts
  throw new UserError(
    `No law can start ${start ? `between ${start[0]} and ${start[1]}` : 'in these data'}: "${period.name}" runs from ${period.id(0)} to ${period.id(period.count - 1)}.`,
    'Give starts that come after the first period and no later than the last.',
  )
}

/** How often each method finds an effect of laws that never were (Bertrand, Duflo and Mullainathan 2004). */
export async function placeboLaws(
  source: Table,
  spec: PlaceboSpec,
  runner: Runner<CoreSimulationResult>,
): Promise<CoreSimulationResult> {
  const asked = spec.methods && checkMethods(spec.methods)
  const { table, request, removed } = withoutRealTreatment(source, spec)
  const model = fitModel(table, request)
  const { cluster, period } = model.regression.data.frame
  const starts = startPeriods(period, spec.start)
  const most = period && !spec.commonStart && starts.length > 1 ? cluster.count : cluster.count - 1
  const counts = spec.treated.filter((treated) => treated <= most)
  if (counts.length === 0)
    throw new UserError(`With ${cluster.count} clusters these laws can treat at most ${most}.`, 'Treat fewer clusters.')

  const methods = asked ?? quickEnough(model, USUAL_METHODS)
  const settings = simulationSettings(spec)
  const common = {
    kind: 'placebo' as const,
    ...portableFor(model, methods, spec.feDof),
    starts,
    commonStart: spec.commonStart,
    sizes: groupSizes(model.sample.cluster).slice(),
  }
  const runs = counts.map((treated) => {
    const laws = binomial(cluster.count, treated) * startsPerLaw({ ...common, treated })
    const enumerated = laws <= spec.reps
    const run = {
      source: { ...common, treated, enumerated },
      sourceId: newSourceId(),
      seed: spec.seed,
      stream: `placebo ${treated}`,
      methods,
      settings,
      effect: spec.effect,
    }
    return { treated, enumerated, record: planRun(run, enumerated ? laws : spec.reps) }
  })
  const notes = [
    period
      ? `Laws start between ${period.label(starts[0])} and ${period.label(starts[starts.length - 1])}, ${spec.commonStart ? 'in the same period for all treated clusters' : 'each treated cluster in its own period'}.`
      : 'With no time variable, a law treats all rows of a cluster.',
    removed > 0 &&
      `${formatCount(removed)} really treated rows were left out. A law that falls only on those rows treats no one and is skipped.`,
    counts.length < spec.treated.length &&
      `Laws with more than ${most} treated clusters are not possible here and were skipped.`,
  ].filter((note) => typeof note === 'string')
  const result = (): CoreSimulationResult => ({
    kind: 'placebo',
    alpha: settings.alpha,
    effect: spec.effect,
    seed: spec.seed,
    runs: runs.flatMap(({ treated, enumerated, record }) => {
      const run = record.summary(cluster)
      return run ? [{ treated, enumerated, ...run }] : []
    }),
    notes,
    exposure: exposureOf(model.sample, spec),
  })
  await fillRecords(
    runs.map(({ record }) => record),
    runner,
    result,
  )
  if (runs.every(({ record }) => record.typicalFacts())) return result()
  throw new UserError(
    'No placebo law was identified: the fixed effects absorb the invented treatment.',
    period
      ? 'Remove fixed effects that vary by cluster and period together.'
      : 'Choose a time variable, so that laws can start during the sample.',
  )
}
