import { UserError } from '../../contract/errors.ts'
import { encodeText, mergeLevels, quoted, spreadLevels } from '../column.ts'
import type { DateOrder, DecimalMark, ImportOptions } from '../import/options.ts'
import { formatDate, type Column, type ColumnKind, type NumberColumn, type TextColumn } from '../table.ts'
import { daysFromCivil } from './date-text.ts'
import { dateOrderDoubt, decimalDoubt } from './doubts.ts'
import { withoutFlag } from './flags.ts'
import { parseTruth } from './number-text.ts'
import { dateReadings, firstDisputed, numberReadings } from './readings.ts'

function toText(column: NumberColumn): TextColumn {
  const { name, label, kind, values, valueLabels } = column
  const written = (value: number) => (kind === 'date' ? formatDate(value) : (valueLabels?.[value] ?? String(value)))
  const text = encodeText(values.length, (row) => (Number.isNaN(values[row]) ? null : written(values[row])))
  return { name, label, kind: 'text', ...text }
}

/** 1990 is the first day of that year and 19900304 is a day. Other counts depend on the program that wrote them. */
function numberToDate(value: number): number {
  if (!Number.isInteger(value)) return NaN
  if (value >= 1000 && value <= 2999) return daysFromCivil(value, 1, 1)
  if (value < 1e7 || value >= 3e7) return NaN
  return daysFromCivil(Math.floor(value / 10_000), Math.floor(value / 100) % 100, value % 100)
}

function numbersToDates({ name, label, values }: NumberColumn): NumberColumn {
  const unreadable = values.find((value) => !Number.isNaN(value) && Number.isNaN(numberToDate(value)))
  if (unreadable === undefined) return { name, label, kind: 'date', values: values.map(numberToDate) }
  throw new UserError(
    `The column "${name}" holds ${unreadable}, which is neither a year nor a date written like 20200304.`,
    'Keep it as a number, which serves as a time column too. If it counts days as Excel does, compute date("1899-12-30") + it.',
  )
}

function numbersOfLevels(column: TextColumn, decimal: DecimalMark | undefined): Float64Array {
  const readings = numberReadings(column.levels, decimal)
  const disputed = firstDisputed(readings)
  if (disputed >= 0) {
    throw new UserError(
      decimalDoubt(column, readings, disputed).problem,
      'Choose the decimal mark as well (--decimal).',
    )
  }
  return readings[0].values.map((value, code) => (Number.isNaN(value) ? parseTruth(column.levels[code]) : value))
}

function datesOfLevels(column: TextColumn, order: DateOrder | undefined): Float64Array {
  if (column.levels.every((text) => /^\d+$/.test(text)))
    return Float64Array.from(column.levels, (text) => numberToDate(+text))
  const readings = dateReadings(column.levels, order)
  const disputed = firstDisputed(readings)
  if (disputed < 0) return readings[0].values
  throw new UserError(
    dateOrderDoubt(column, readings, disputed).problem,
    'Choose the order of day and month as well (--date-order).',
  )
}

function fromText(column: TextColumn, kind: 'number' | 'date', { decimal, dateOrder }: ImportOptions): NumberColumn {
  const { name, label, codes, levels } = column
  const perLevel = kind === 'number' ? numbersOfLevels(column, decimal) : datesOfLevels(column, dateOrder)
  if (levels.length === 0 || !perLevel.every(Number.isNaN))
    return { name, label, kind, values: spreadLevels(codes, perLevel) }
  throw new UserError(
    `No cell of the column "${name}" reads as a ${kind} (the first is ${quoted(levels[0])}).`,
    'Keep it as text. To make a 0/1 indicator from it, compute a column that compares it with a value in quotes.',
  )
}

/** Text that does not fit the new kind becomes missing; text with two meanings is refused until one is chosen. */
export function changeKind(
  column: Column,
  kind: ColumnKind,
  conventions: Pick<ImportOptions, 'decimal' | 'dateOrder'> = {},
): Column {
  if (column.kind === 'text') {
    if (kind === 'text') return { ...column, whyNotNumber: undefined }
    return fromText(kind === 'number' ? mergeLevels(column, withoutFlag) : column, kind, conventions)
  }
  if (kind === column.kind) return column
  if (kind === 'text') return toText(column)
  return kind === 'date' ? numbersToDates(column) : { ...column, kind }
}
