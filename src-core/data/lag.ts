import { countOf } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'
import { positionOf } from '../numerics/grouping.ts'
import { calendarOf } from './calendar.ts'
import { Dictionary, groupsOf, keyText } from './keys.ts'
import { asTime } from './periods.ts'
import { pickRows } from './pick-rows.ts'
import type { Column } from './table.ts'

export interface LagOptions {
  /** How many periods back; negative for a lead. */
  readonly periods: number
  readonly time: Column
  /** The columns that name each unit. */
  readonly by: readonly Column[]
  /** Count only the periods that occur, however far apart they are. */
  readonly consecutive?: boolean
  /** Only these rows count, and the others get no lag. */
  readonly keep?: Uint8Array
}

export interface Lagged {
  readonly column: Column
  /** The length of a period, where the time column does not make it plain. */
  readonly period?: string
  /** Rows that get no lag though their unit has rows before and after the period wanted. */
  readonly inGaps: number
}

function repeated(column: Column, { time, by }: LagOptions, row: number): UserError {
  return new UserError(
    `Several rows have ${keyText([...by, time], row)}, and they differ in "${column.name || 'the lagged value'}", so it has no one value in that period.`,
    'Add the column that tells those rows apart to the unit, or take a group mean first and lag that.',
  )
}

/** Each unit's value some periods earlier, by time and not by the order of the rows. Missing where it has no such row. */
export function lagged(column: Column, options: LagOptions): Lagged {
  const cells = column.kind === 'text' ? column.codes : column.values
  const rows = cells.length
  const time = asTime(options.time)
  const { moments, periods, period } = calendarOf(time, options.consecutive ?? false)
  const { codes: units, count } = groupsOf(options.by, rows, options.keep)
  const span = (periods.at(-1) ?? 0) + 1
  const periodOf = time.values.map((moment, row) =>
    Number.isNaN(moment) || units[row] < 0 ? NaN : periods[positionOf(moments, moment)],
  )

  const dictionary = new Dictionary()
  const rowOfCell = new Int32Array(2 * rows + 1).fill(-1)
  const firstPeriod = new Float64Array(count).fill(Infinity)
  const lastPeriod = new Float64Array(count).fill(-Infinity)
  for (let row = 0; row < rows; row++) {
    if (Number.isNaN(periodOf[row])) continue
    const unit = units[row]
    const cell = dictionary.ofNumber(unit * span + periodOf[row])
    const earlier = rowOfCell[cell]
    // People in one state and year may share a row's worth of its policy.
    if (earlier >= 0 && !Object.is(cells[earlier] + 0, cells[row] + 0)) throw repeated(column, options, row)
    rowOfCell[cell] = row
    firstPeriod[unit] = Math.min(firstPeriod[unit], periodOf[row])
    lastPeriod[unit] = Math.max(lastPeriod[unit], periodOf[row])
  }

  let inGaps = 0
  const sources = units.map((unit, row) => {
    const wanted = periodOf[row] - options.periods
    if (!(wanted >= firstPeriod[unit] && wanted <= lastPeriod[unit])) return -1
    const source = rowOfCell[dictionary.ofNumber(unit * span + wanted)]
    if (source < 0) inGaps++
    return source
  })
  if (sources.every((source) => source < 0)) {
    const distance = `${countOf(Math.abs(options.periods), 'period')} ${options.periods > 0 ? 'before' : 'after'}`
    throw new UserError(
      `No row has one of the same unit ${distance} it in "${time.name}".`,
      'Check the unit and the time. If the periods are unevenly spaced, count only the periods that occur.',
    )
  }
  const isPlain = period === '1' || options.time.kind === 'text'
  return { column: pickRows(column, sources), period: isPlain ? undefined : period, inGaps }
}
