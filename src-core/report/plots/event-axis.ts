import type { Inference } from '../../contract/result.ts'
import { distinct } from '../describe.ts'

type Factor = NonNullable<Inference['factors']>[number]

/** The one factor in which the coefficients differ, as each of them has it. */
function varyingFactor(each: readonly Inference[]): Factor[] | undefined {
  const all = each.map(({ factors = [] }) => factors)
  const [first] = all
  if (all.some(({ length }) => length !== first.length)) return undefined
  const differsAt = (place: number) =>
    all.some((factors) => factors[place].name !== first[place].name || factors[place].level !== first[place].level)
  const places = first.length === 1 ? [0] : [...first.keys()].filter(differsAt)
  return places.length === 1 ? all.map((factors) => factors[places[0]]) : undefined
}

/** The treatment builder, like most users, calls its columns law_lead2 and law_lag3. */
function timeOfColumn(name: string): number {
  const [, direction, periods] = /(lead|lag)_?(\d+)$/i.exec(name) ?? []
  return Number(periods) * (direction?.toLowerCase() === 'lead' ? -1 : 1)
}

/** Event times, where the coefficients are those of leads and lags, or of whole levels that start below zero. */
export function eventTimes(each: readonly Inference[]): number[] | undefined {
  const factors = varyingFactor(each) ?? []
  const levels = factors.map(({ level }) => Number(level))
  const times = levels.some((level) => level < 0) ? levels : factors.map(({ name }) => timeOfColumn(name))
  return times.every(Number.isInteger) && distinct(times).length === each.length ? times : undefined
}

/** Levels of one column, or columns such as event_m2 and event_3, share a stem that titles the axis. */
export function termAxis(each: readonly Inference[]): { title: string; categories: string[] } {
  const whole = { title: 'Term', categories: each.map(({ param }) => param) }
  const factors = each.length > 1 ? varyingFactor(each) : undefined
  if (!factors) return whole
  const names = factors.map(({ name }) => name)
  const levels = factors.flatMap(({ level }) => level ?? [])
  if (levels.length > 0) {
    return levels.length === each.length && distinct(names).length === 1
      ? { title: names[0], categories: levels }
      : whole
  }
  const stem = [...names[0].matchAll(/[_ ]/g)]
    .map(({ index }) => names[0].slice(0, index + 1))
    .findLast((start) => names.every((name) => name.startsWith(start) && name !== start))
  return stem ? { title: stem.slice(0, -1), categories: names.map((name) => name.slice(stem.length)) } : whole
}
