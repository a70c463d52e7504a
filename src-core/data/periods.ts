import { UserError } from '../contract/errors.ts'
import { quoted, requireNumbers, spreadLevels } from './column.ts'
import { type PeriodReading, readPeriods } from './period-text.ts'
import { type Column, type NumberColumn, quoteName, type TextColumn } from './table.ts'

/** How far a gap may be from a whole number of steps, as months are from one another. */
const STEP_TOLERANCE = 0.15

/** The step that most neighbouring periods are apart, if every other gap is a multiple of it. */
function regularStep(gaps: Float64Array): number | undefined {
  const step = gaps.toSorted()[(gaps.length - 1) >> 1]

  const isMultiple = (gap: number) => gap > step / 2 && Math.abs(gap / step - Math.round(gap / step)) < STEP_TOLERANCE
  return gaps.every(isMultiple) ? step : undefined
}

/**
 * Numbers the periods of a time column from 0, so that biennial waves and monthly dates both go up by one.
 * With regular spacing, periods that no row has are counted too. Any other moment belongs to the next period.
 */
export function periodNumbering({ values }: NumberColumn): (moment: number) => number {
  const observed = Float64Array.from(new Set(values))
    .filter((value) => !Number.isNaN(value))
    .sort()
  const gaps = observed.subarray(1).map((value, i) => value - observed[i])
  const step = regularStep(gaps)
  const numbers = new Map([[NaN, NaN]])
  let period = 0
  observed.forEach((value, i) => {
    if (i > 0) period += step ? Math.round(gaps[i - 1] / step) : 1
    numbers.set(value, period)
  })

  const numberOfUnobserved = (moment: number): number => {
    const before = observed.findLastIndex((value) => value < moment)
    const from = observed[Math.max(0, before)]
    const spacing = step ?? gaps[Math.min(Math.max(0, before), gaps.length - 1)] ?? 1
    const steps = Math.ceil((moment - from) / spacing - STEP_TOLERANCE)
    return (numbers.get(from) ?? NaN) + (before < 0 ? steps : Math.max(1, steps))
  }
  return (moment) => {
    const number = numbers.get(moment) ?? numberOfUnobserved(moment)
    numbers.set(moment, number)
    return number
  }
}

type Doubt = Extract<PeriodReading, { doubt: string }>['doubt']

const DOUBTS: Readonly<Record<Doubt, string>> = {
  century: 'its two-digit numbers may be years that cross a century',
  'day-or-year': 'the number beside each month may be a day or a year',
  unknown: 'they are not all written like FY97, 1997-98, Jan-97, Q1 1997 or wave 2',
}

export function unknownOrder({ name, levels }: TextColumn, doubt: Doubt): UserError {
  const example = quoted(levels[0] ?? '')
  return new UserError(
    `The time column "${name}" holds text, so the order of its periods is not known: ${DOUBTS[doubt]}.`,
    `Choose a numeric or date column for time, or compute one, as in ifelse(${quoteName(name)} == ${example}, 1, ifelse(...)).`,
  )
}

function momentsOfLevels(column: TextColumn, levels: readonly string[]): readonly number[] {
  const reading = readPeriods(levels)
  const isCalendar = 'isTime' in reading && reading.isTime
  if (column.whyNotNumber && !isCalendar && !levels.every((level) => /^\d+$/.test(level))) requireNumbers(column)
  if ('doubt' in reading) throw unknownOrder({ ...column, levels }, reading.doubt)
  if (new Set(reading.moments).size === levels.length) return reading.moments
  const twins = levels.filter((_, i) => reading.moments.indexOf(reading.moments[i]) !== i)
  throw new UserError(
    `The time column "${column.name}" spells the period ${quoted(twins[0])} in more than one way.`,
    'Give each period one spelling, or choose a numeric or date column for time.',
  )
}

/** Whether these are years cut to two digits, where 99 is followed by 0. */
export function crossesCentury(values: Float64Array): boolean {
  const isNearTurn = (value: number): boolean =>
    Number.isNaN(value) || (value >= 0 && value < 40) || (value > 60 && value < 100)
  return values.every(isNearTurn) && [98, 99, 0].every((year) => values.includes(year))
}

function checkCentury({ name, kind, values }: NumberColumn): void {
  if (kind === 'date' || !crossesCentury(values)) return
  const year = quoteName(name)
  throw new UserError(
    `The time column "${name}" seems to hold two-digit years, in which 0 would come before 99.`,
    `Compute the full year for time, as ${year} + ifelse(${year} < 50, 2000, 1900).`,
  )
}

/**
 * A time column as numbers that rise with time. Text periods keep their text as value labels. With `rows`, only the
 * periods that occur there need an order. Throws where the order is in doubt.
 */
export function asTime(column: Column, rows?: Int32Array): NumberColumn {
  if (column.kind !== 'text') {
    checkCentury(column)
    return column
  }
  const occurs = new Uint8Array(column.levels.length).fill(rows ? 0 : 1)
  for (const row of rows ?? []) occurs[column.codes[row]] = 1
  const levels = column.levels.filter((_, code) => occurs[code])
  const moments = momentsOfLevels(column, levels)
  const momentOf = new Map(levels.map((level, i) => [level, moments[i]]))
  return {
    name: column.name,
    kind: 'number',
    values: spreadLevels(
      column.codes,
      column.levels.map((level) => momentOf.get(level) ?? NaN),
    ),
    valueLabels: Object.fromEntries(levels.map((level, i) => [moments[i], level])),
  }
}
