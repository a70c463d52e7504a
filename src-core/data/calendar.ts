import { countOf } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'
import { numberText } from './column.ts'
import type { NumberColumn } from './table.ts'

/** How far a gap between fractions, such as 2001.083 and 2001.167, may be from a whole number of steps. */
const TOLERANCE = 0.05
const SHORTEST_MONTH = 28

export interface Calendar {
  /** The distinct moments, ascending. */
  readonly moments: Float64Array
  /** The period of each, from 0. A number is skipped for each period that no row has. */
  readonly periods: Float64Array
  /** The length of a period, for the user. */
  readonly period?: string
}

interface Scale {
  readonly counts: Float64Array
  readonly unit?: string
}

const gapsOf = (counts: Float64Array) => counts.subarray(1).map((count, i) => count - counts[i])
const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b))
const smallest = (values: Float64Array) => values.reduce((a, b) => Math.min(a, b), Infinity)

function monthOf(days: number): number {
  const date = new Date(Math.round(days * 86_400_000))
  return 12 * date.getUTCFullYear() + date.getUTCMonth()
}

/** Months and years differ in length, so dates that far apart count months. So do 200112 and 200201; 20014 is a quarter. */
function scaleOf(moments: Float64Array, kind: NumberColumn['kind']): Scale {
  if (kind === 'date') {
    const gaps = gapsOf(moments)
    const months = moments.map(monthOf)
    const least = smallest(gaps)
    const isWeekly = gaps.length > 1 && least % 7 === 0 && gaps.every((gap) => gap % least === 0)
    const isMonthly = least >= SHORTEST_MONTH && !gapsOf(months).includes(0)
    return isMonthly && !isWeekly ? { counts: months, unit: 'month' } : { counts: moments, unit: 'day' }
  }
  for (const { base, parts, unit } of [
    { base: 100, parts: 12, unit: 'month' },
    { base: 10, parts: 4, unit: 'quarter' },
  ]) {
    const fits = (moment: number) =>
      Number.isInteger(moment) && moment > 1800 * base && moment < 2200 * base && (moment - 1) % base < parts
    if (moments.every(fits)) {
      return { counts: moments.map((moment) => parts * Math.floor(moment / base) + (moment % base)), unit }
    }
  }
  return { counts: moments }
}

/** The longest step of which every gap is a multiple. */
function stepOf(gaps: Float64Array, name: string): number {
  if (gaps.every(Number.isInteger)) return gaps.reduce(greatestDivisor, 0) || 1
  const step = smallest(gaps)
  if (gaps.every((gap) => Math.abs(gap / step - Math.round(gap / step)) < TOLERANCE)) return step
  throw new UserError(
    `The times in "${name}" are not evenly spaced, so it is not clear how long one period is.`,
    'Choose a column that numbers the periods, or count only the periods that occur.',
  )
}

/** Numbers the periods so that a lag never reaches across a gap. With `consecutive`, there are taken to be none. */
export function calendarOf({ name, kind, values }: NumberColumn, consecutive: boolean): Calendar {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort()
  const moments = sorted.filter((value, i) => i === 0 || value !== sorted[i - 1])
  if (consecutive) return { moments, periods: moments.map((_, i) => i) }
  const { counts, unit } = scaleOf(moments, kind)
  const gaps = gapsOf(counts)
  const step = stepOf(gaps, name)
  const periods = new Float64Array(moments.length)
  for (const [i, gap] of gaps.entries()) periods[i + 1] = periods[i] + Math.round(gap / step)
  const size = Number(step.toPrecision(3))
  return { moments, periods, period: unit && Number.isInteger(step) ? countOf(step, unit) : numberText(size) }
}
