import { UserError } from '../../contract/errors.ts'
import { encodeText, numberText, quoted, spreadLevels } from '../column.ts'
import type { ImportOptions } from '../import/options.ts'
import { formatDate, type Column, type ColumnKind, type NumberColumn, type TextColumn } from '../table.ts'
import { daysFromCivil } from './date-text.ts'
import { dateOrderDoubt, decimalDoubt } from './doubts.ts'
import { dateReadings, firstDisputed, numberReadings, type Reading } from './readings.ts'

function toText(column: NumberColumn): TextColumn {
  const { name, label, kind, values, valueLabels } = column
  const written = (value: number) => (kind === 'date' ? formatDate(value) : (valueLabels?.[value] ?? numberText(value)))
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
    'Keep it as a number, which serves as a time column too.',
  )
}

function fromText(column: TextColumn, kind: 'number' | 'date', { decimal, dateOrder }: ImportOptions): NumberColumn {
  const { name, label, codes, levels } = column
  const settled = <Convention>(readings: Reading<Convention>[], doubtOf: (code: number) => { problem: string }) => {
    const disputed = firstDisputed(readings)
    if (disputed < 0) return readings[0]
    const setting = kind === 'number' ? 'decimal mark (--decimal)' : 'order of day and month (--date-order)'
    throw new UserError(doubtOf(disputed).problem, `Choose the ${setting} as well.`)
  }
  let reading: Reading<unknown>
  if (kind === 'number') {
    const readings = numberReadings(levels, decimal)
    reading = settled(readings, (code) => decimalDoubt(column, readings, code))
  } else {
    const readings = dateReadings(levels, dateOrder)
    reading = settled(readings, (code) => dateOrderDoubt(column, readings, code))
  }
  if (reading.fits > 0 || levels.length === 0) return { name, label, kind, values: spreadLevels(codes, reading.values) }
  if (kind === 'date' && /^\d+$/.test(levels[0])) return numbersToDates(fromText(column, 'number', {}))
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
    return kind === 'text' ? { ...column, whyNotNumber: undefined } : fromText(column, kind, conventions)
  }
  if (kind === column.kind) return column
  if (kind === 'text') return toText(column)
  return kind === 'date' ? numbersToDates(column) : { ...column, kind }
}
