import { daysFromCivil, daysFromMilliseconds } from '../../cells/date-text.ts'
import type { NumberColumn } from '../../table.ts'

export const DAYS_FROM_1960_TO_1970 = 3653
const DAY_MILLISECONDS = 86_400_000
const PERIODS_A_YEAR: Readonly<Record<string, number>> = { w: 52, m: 12, q: 4, h: 2 }
const MOST_LABELLED_PERIODS = 20_000
/** Years in which a leap second came just before 1 January, or just before 1 July. */
const LEAP_JANUARIES = [1973, 1974, 1975, 1976, 1977, 1978, 1979, 1980, 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017]
const LEAP_JULYS = [1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015]
const LEAP_MOMENTS = [
  ...LEAP_JANUARIES.map((year) => daysFromCivil(year, 1, 1)),
  ...LEAP_JULYS.map((year) => daysFromCivil(year, 7, 1)),
]
  .sort((a, b) => a - b)
  .map((days, earlier) => days * DAY_MILLISECONDS + earlier * 1000)

function clockToDays(clock: number, countsLeapSeconds: boolean): number {
  const milliseconds = clock - DAYS_FROM_1960_TO_1970 * DAY_MILLISECONDS
  const leaps = countsLeapSeconds ? LEAP_MOMENTS.findLastIndex((moment) => moment <= milliseconds) + 1 : 0
  return daysFromMilliseconds(milliseconds - 1000 * leaps)
}

function periodLabels(values: Float64Array, unit: string): Record<string, string> | undefined {
  const distinct = new Set<number>()
  for (const value of values) {
    if (Number.isInteger(value)) distinct.add(value)
    if (distinct.size > MOST_LABELLED_PERIODS) return undefined
  }
  const perYear = PERIODS_A_YEAR[unit]
  const label = (value: number) => {
    const years = Math.floor(value / perYear)
    return `${1960 + years}${unit}${value - years * perYear + 1}`
  }
  return Object.fromEntries([...distinct].map((value) => [value, label(value)]))
}

/** Days and clock times become dates. Weeks, months and quarters stay the counts they are, labelled as 2001q3. */
export function withStataFormat(column: NumberColumn, format: string): NumberColumn {
  const [, unit = ''] = /^%-?t?((?<!t)d|(?<=t)[dcCwmqh])/.exec(format) ?? []
  const { name, label, values } = column
  if (unit === 'd') return { name, label, kind: 'date', values: values.map((days) => days - DAYS_FROM_1960_TO_1970) }
  if (unit === 'c' || unit === 'C') {
    return { name, label, kind: 'date', values: values.map((clock) => clockToDays(clock, unit === 'C')) }
  }
  return unit && !column.valueLabels ? { ...column, valueLabels: periodLabels(values, unit) } : column
}
