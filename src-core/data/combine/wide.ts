// What the names of a wide file say: which columns are one variable, and the period of each.
import { bucketsOf } from '../../numerics/buckets.ts'
import { looksLikeDate } from '../cells/date-text.ts'
import { namesPeriod } from '../column-names.ts'
import { readPeriods } from '../period-text.ts'

const YEAR_DIGITS = String.raw`(?:1[5-9]|2[01])\d\d`
const YEAR = new RegExp(`^${YEAR_DIGITS}$`)
/** 2001, and the World Bank's "2001 [YR2001]". */
const BARE_YEAR = new RegExp(String.raw`^(${YEAR_DIGITS})(?: \[YR\1\])?$`)
/** What programs put before a year to make a name of it. */
const PREFIXED_YEAR = new RegExp(`^(?:x|y|yr|year|fy)?[ _]?(${YEAR_DIGITS})$`, 'i')
const MEANINGLESS_STUB = /^(?:X|[Yy][Rr]|[Yy]ear|YEAR|[Ff][Yy])?$/
const YEAR_FIRST = new RegExp(String.raw`^(${YEAR_DIGITS})[ _.-]+(\p{L}.*)$`, 'u')
const WAVE_WORDS = 'pre|post|before|after|base|baseline|mid|midline|end|endline|followup'
const ENDINGS = [
  new RegExp(String.raw`^(.*?)[ _.(-]*(${YEAR_DIGITS}(?:[ _-]?[qm]\d\d?|[_-]\d\d(?:[_-]\d\d)?)?)\)?$`, 'i'),
  /^(.*?\p{L})[ _.]*(\d+)$/u,
  new RegExp(`^(.+?)[ _.-]+(${WAVE_WORDS})$`, 'i'),
]

export interface WideColumn {
  readonly name: string
  readonly period: string
}

/** Columns that look like one variable. The stub is empty where they are named by their periods alone. */
export interface WideSet {
  readonly stub: string
  readonly columns: readonly WideColumn[]
}

/** A year, a date, or a part of a year such as 2001q3. */
function isCalendar(text: string): boolean {
  if (/^\d+$/.test(text)) return YEAR.test(text)
  if (!/\d{4}|^\d+\/\d+\/\d+$/.test(text)) return false
  const reading = readPeriods([text])
  return looksLikeDate(text) || ('isTime' in reading && reading.isTime)
}

/** The columns named by a period alone. */
export function bareColumns(names: readonly string[]): WideColumn[] {
  const matching = (pattern: RegExp) =>
    names.flatMap(
      (name) =>
        pattern
          .exec(name)
          ?.slice(1, 2)
          .map((period) => ({ name, period })) ?? [],
    )
  const calendar = names.filter((name) => !PREFIXED_YEAR.test(name) && isCalendar(name))
  const readings = [matching(BARE_YEAR), calendar.map((name) => ({ name, period: name })), matching(PREFIXED_YEAR)]
  return readings.find(({ length }) => length > 1) ?? readings[0]
}

/** Whatever follows the stub in a name, or a year that comes before it. */
function besideStub(name: string, stub: string): (WideColumn & { isSetOff: boolean }) | undefined {
  const [, year, rest] = YEAR_FIRST.exec(name) ?? []
  if (rest === stub) return { name, period: year, isSetOff: true }
  if (!name.startsWith(stub)) return undefined
  const ending = name.slice(stub.length)
  const period = ending.replace(/^(?:[ _.]+|-)/, '').replace(/^\((.*)\)$/, '$1')
  return period ? { name, period, isSetOff: period !== ending || /[ _.-]$/.test(stub) } : undefined
}

/** The columns of one variable. Where some endings are periods, the others (wage_total, wage2) are other variables. */
export function columnsOfStub(names: readonly string[], stub: string): WideColumn[] {
  const found = names.flatMap((name) => besideStub(name, stub) ?? [])
  const numbered = found.filter(({ period }) => /^-?\d+$/.test(period))
  const years = numbered.filter(({ period }) => YEAR.test(period))
  const countsPastYears = numbered.some(({ period }) => period === '1499') && numbered.length > 2 * years.length
  const readings = [
    countsPastYears ? [] : years,
    found.filter(({ period }) => !YEAR.test(period) && isCalendar(period)),
    numbered,
  ]
  const chosen =
    readings.find(({ length }) => length > 1) ??
    readings.find(({ length }) => length > 0) ??
    found.filter(({ isSetOff }) => isSetOff)
  return chosen.map(({ name, period }) => ({ name, period }))
}

function stubOf(name: string): { stub: string; period: string } | undefined {
  const [, year, rest] = YEAR_FIRST.exec(name) ?? []
  if (year) return { stub: rest, period: year }
  const [, stub, period] = ENDINGS.map((ending) => ending.exec(name)).find(Boolean) ?? []
  return period && !MEANINGLESS_STUB.test(stub) ? { stub, period } : undefined
}

/** Every set of two or more columns that could be reshaped. */
export function wideSets(names: readonly string[]): WideSet[] {
  const plainlyBare = new Set(bareColumns(names.filter((name) => !/^[xy][ _]?\d/.test(name))).map(({ name }) => name))
  const stubbed = names.flatMap((name) => {
    const parts = plainlyBare.has(name) ? undefined : stubOf(name)
    return parts ? [{ ...parts, name }] : []
  })
  const sets = [...bucketsOf(stubbed, ({ stub }) => stub)].map(([stub, columns]) => ({ stub, columns }))
  return [{ stub: '', columns: bareColumns([...plainlyBare]) }, ...sets].filter(({ columns }) => columns.length > 1)
}

/** The sets for which a reshape is offered unasked: their periods are dates, and the file has no column of periods. */
export function setsToOffer(names: readonly string[]): WideSet[] {
  const sets = wideSets(names).filter(({ columns }) => columns.filter(({ period }) => isCalendar(period)).length > 1)
  const inSets = new Set(sets.flatMap(({ columns }) => columns.map(({ name }) => name)))
  const isPeriod = (name: string) =>
    namesPeriod(name) && /^(?:\p{L}+|(?:survey|fiscal|calendar)[ _.]\p{L}+)$/u.test(name)
  return names.some((name) => !inSets.has(name) && isPeriod(name)) ? [] : sets
}

/** The usual name for the column of these periods. */
export function periodName(columns: readonly WideColumn[]): string {
  return columns.every(({ period }) => YEAR.test(period)) ? 'year' : 'period'
}

/** "wage2001 to wage2010". */
export function spanOf(columns: readonly WideColumn[]): string {
  const names = columns.map(({ name }) => name)
  return names.length > 2 ? `${names[0]} to ${names[names.length - 1]}` : names.join(' and ')
}
