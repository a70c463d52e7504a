import { DATE_ORDERS, DECIMAL_MARKS, type DateOrder, type DecimalMark } from '../import/options.ts'
import { parseDate } from './date-text.ts'
import { parseNumber } from './number-text.ts'

/** A column's distinct texts read under one convention. */
export interface Reading<Convention> {
  readonly convention: Convention
  /** NaN where the text does not fit. */
  readonly values: Float64Array
  readonly fits: number
}

function bestReadings<Convention>(
  levels: readonly string[],
  conventions: readonly Convention[],
  parse: (text: string, convention: Convention, code: number) => number,
): Reading<Convention>[] {
  const readings = conventions.map((convention) => {
    const values = new Float64Array(levels.length).map((_, code) => parse(levels[code], convention, code))
    return { convention, values, fits: values.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0) }
  })
  const most = Math.max(...readings.map(({ fits }) => fits))
  return readings.filter(({ fits }) => fits === most)
}

/** The decimal marks that fit the most texts. `stored` holds the numbers that a spreadsheet already knew as such. */
export function numberReadings(
  levels: readonly string[],
  given?: DecimalMark,
  stored?: ReadonlyMap<string, number>,
): Reading<DecimalMark>[] {
  return bestReadings(
    levels,
    given ? [given] : DECIMAL_MARKS,
    (text, mark) => stored?.get(text) ?? parseNumber(text, mark),
  )
}

/** The orders of day, month and year that fit the most texts. */
export function dateReadings(levels: readonly string[], given?: DateOrder): Reading<DateOrder>[] {
  const plain = Float64Array.from(levels, (text) => parseDate(text))
  const parse = (text: string, order: DateOrder, code: number) =>
    Number.isNaN(plain[code]) ? parseDate(text, order) : plain[code]
  const readings = bestReadings(levels, given ? [given] : DATE_ORDERS, parse)
  // Nobody writes the month first with dots, and a two-digit year comes first only with dashes.
  const usual = readings.filter(({ convention }) => {
    if (convention === 'mdy') return !levels.some((text) => /^\d\d?\. ?\d\d?\./.test(text))
    return convention === 'dmy' || levels.some((text) => /^\d\d-\d\d-\d\d(?!\d)/.test(text))
  })
  return usual.length > 0 ? usual : readings
}

/** The first text whose value depends on which reading is taken, or -1. */
export function firstDisputed([first, ...others]: readonly Reading<unknown>[]): number {
  return first.values.findIndex((value, code) => others.some(({ values }) => !Object.is(values[code], value)))
}
