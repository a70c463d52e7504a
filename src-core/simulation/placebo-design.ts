// What placebo laws take from the user's study: its rows, its time variable and its number of treated clusters.
import { UserError } from '../contract/errors.ts'
import { namesPeriod } from '../data/column-names.ts'
import { deriveTable } from '../data/derive.ts'
import { quoteName, type Table } from '../data/table.ts'
import { readTreatment } from '../diagnostics/treatment.ts'
import { minorityOf } from '../estimators/least-squares/design-facts.ts'
import { framedOf } from '../estimators/least-squares/fit.ts'
import type { Categories } from '../model/categories.ts'
import { problemOf } from '../model/problem.ts'
import { drawSample, type Sample } from '../model/sample.ts'
import { fillRegressor, keyOf } from '../model/terms.ts'
import { eachAlone, isNested } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'
import type { PlaceboSpec } from '../spec/specs.ts'

/** The real treatment as `test` reads it: the time along which it switches on, and how many clusters it singles out. */
export function readRealTreatment(table: Table, spec: PlaceboSpec): { time?: string; treated?: number } {
  const { realTreatment } = spec
  if (!realTreatment) return {}
  const derived = deriveTable(table, spec.define, spec.where)
  const others = spec.regressors.filter((term) => keyOf(term, derived) !== keyOf(realTreatment, derived))
  const regressors = [...others, realTreatment]
  const problem = problemOf(derived, { ...spec, define: [], where: undefined, regressors, param: [realTreatment] })
  const { data, inferredTime } = framedOf(problem)
  const treatment = readTreatment(data.frame, data.regressors[problem.asked[0]])
  const minority = treatment && minorityOf(data.frame, treatment)
  return {
    time: inferredTime && quoteName(inferredTime),
    treated: minority && (minority.side === 'treated' ? minority.count : minority.others),
  }
}

/** Cluster effects would absorb a law that has no date. The one ordered fixed effect that crosses them is then time. */
export function timeAmongEffects({ cluster, fixedEffects, table }: Sample): string | undefined {
  if (!fixedEffects.some((effect) => isNested(effect, cluster))) return undefined
  const ordered = fixedEffects
    .filter((effect) => 'ordered' in effect && effect.ordered === true && table.names.includes(effect.name))
    .filter((effect) => !isNested(effect, cluster) && !isNested(cluster, effect))
  const [only, another] = ordered.length > 1 ? ordered.filter(({ name }) => namesPeriod(name)) : ordered
  return only && !another ? quoteName(only.name) : undefined
}

/** The model without the real treatment, on the rows that it never touched; or with it, as a control. */
export function withoutRealTreatment(
  table: Table,
  spec: PlaceboSpec,
): { table: Table; request: PlaceboSpec & { param: [] }; removed: number } {
  const { realTreatment } = spec
  if (!realTreatment) return { table, request: { ...spec, param: [] }, removed: 0 }
  const derived = deriveTable(table, spec.define, spec.where)
  const others = spec.regressors.filter((term) => keyOf(term, derived) !== keyOf(realTreatment, derived))
  const request = { ...spec, define: [], where: undefined, param: [] as [], regressors: others }
  if (spec.keepTreated)
    return { table: derived, request: { ...request, regressors: [...others, realTreatment] }, removed: 0 }

  const { rows, regressors } = drawSample(derived, { ...request, regressors: [...others, realTreatment] })
  const keep = new Uint8Array(table.rows)
  const values = new Float64Array(rows.length)
  for (const row of rows) keep[row] = 1
  for (const regressor of regressors.filter(({ term }) => term === keyOf(realTreatment, derived))) {
    fillRegressor(regressor, eachAlone(rows.length).codes, rows, rows.length, values, 0)
    for (let i = 0; i < rows.length; i++) if (values[i] !== 0) keep[rows[i]] = 0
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
export function startPeriods(period: Categories | undefined, start: PlaceboSpec['start']): number[] {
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
    return (code) =>
      /^\d{4}-\d\d-\d\d/.test(String(period.id(0))) ? String(period.id(code)).localeCompare(String(bound)) : NaN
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
