import { countOf } from '../../contract/count.ts'
import { quoted } from '../column.ts'
import type { DateOrder, DecimalMark } from '../import/options.ts'
import type { ImportNote } from '../import/types.ts'
import { formatDate, type TextColumn } from '../table.ts'
import type { Twins } from './codes.ts'
import { CURRENCY } from './number-text.ts'
import type { Reading } from './readings.ts'

/** Why a column that looks like numbers or dates stays text, and the choices that would settle it. */
export interface Doubt {
  readonly problem: string
  readonly remedy: string
  readonly choices?: ImportNote['choices']
}

const STRAYS_NAMED = 5
const ORDER_NAMES = { dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' }

function cellAt({ codes, levels }: TextColumn, code: number): string {
  return `${quoted(levels[code])} in row ${codes.indexOf(code) + 1}`
}

export function decimalDoubt(column: TextColumn, readings: readonly Reading<DecimalMark>[], code: number): Doubt {
  const meanings = readings.map(({ values }) => values[code]).join(' or ')
  const bothRead = readings.every(({ values }) => !Number.isNaN(values[code]))
  return {
    problem: bothRead
      ? `The column "${column.name}" is ambiguous: ${cellAt(column, code)} could be ${meanings}.`
      : `The column "${column.name}" mixes decimal points and decimal commas (${cellAt(column, code)}).`,
    remedy: 'Say which mark is the decimal one when importing (--decimal point or --decimal comma).',
    choices: readings.map(({ convention, values }) => ({
      label: `Decimal ${convention}${bothRead ? `: ${values[code]}` : ''}`,
      options: { decimal: convention },
    })),
  }
}

export function dateOrderDoubt(column: TextColumn, readings: readonly Reading<DateOrder>[], code: number): Doubt {
  const meaning = ({ values }: Reading<DateOrder>) =>
    Number.isNaN(values[code]) ? 'no date' : formatDate(values[code])
  const flags = readings.map(({ convention }) => `--date-order ${convention}`).join(' or ')
  return {
    problem: `The dates in "${column.name}" are ambiguous: ${cellAt(column, code)} could be ${readings.map(meaning).join(' or ')}.`,
    remedy: `Give the order of day and month when importing (${flags}).`,
    choices: readings.map((reading) => ({
      label: `${ORDER_NAMES[reading.convention]}: ${meaning(reading)}`,
      options: { dateOrder: reading.convention },
    })),
  }
}

export function strayDoubt(column: TextColumn, kind: 'number' | 'date', values: Float64Array, cells: number): Doubt {
  const strays = [...column.levels.keys()].filter((code) => Number.isNaN(values[code]))
  const named = strays.slice(0, STRAYS_NAMED).map((code) => cellAt(column, code))
  const list = named.join(', ') + (strays.length > named.length ? ', ...' : '')
  return {
    problem: `The column "${column.name}" holds ${kind}s, except for ${countOf(cells, 'cell')}: ${list}.`,
    remedy: `Correct the file, or change the column's kind to ${kind} (--kind '${column.name}=${kind}'), which makes such cells missing.`,
    choices: [
      { label: `Read as ${kind}s; those cells are missing`, options: { kinds: { [column.name]: kind } } },
      { label: 'Keep as text', options: { kinds: { [column.name]: 'text' } } },
    ],
  }
}

/** For digits that are text on purpose: identifiers, or a column that the file itself declares as text. */
export function digitsDoubt(column: TextColumn, code: number, reason: string, kind = 'number'): Doubt {
  return {
    problem: `The column "${column.name}" is text, because ${reason} (${cellAt(column, code)}).`,
    remedy: `Compare it with values in quotes or, if it holds ${kind}s, change its kind (--kind '${column.name}=${kind}').`,
  }
}

export function twinsDoubt(column: TextColumn, [first, second]: Twins['codes']): Doubt {
  const { name } = column
  return {
    problem: `The column "${name}" is text, because ${cellAt(column, first)} and ${cellAt(column, second)} look like different codes, and would be one number.`,
    remedy: `Compare it with values in quotes or, if it holds measurements, change its kind (--kind '${name}=number').`,
    choices: [
      { label: 'They are the same number', options: { kinds: { [name]: 'number' } } },
      { label: 'Keep them apart', options: { kinds: { [name]: 'text' } } },
    ],
  }
}

/** For a column that was read as numbers all the same. */
export function twinsNote(column: TextColumn, [first, second]: Twins['codes']): ImportNote {
  const { name } = column
  return {
    column: name,
    message:
      `In the column "${name}", ${cellAt(column, first)} and ${cellAt(column, second)} were read as one number. ` +
      `If they are different codes, make the column text (--kind '${name}=text').`,
    choices: [{ label: 'Keep them apart', options: { kinds: { [name]: 'text' } } }],
  }
}

/** 12% beside 13, or $5 beside €5, cannot be put on one scale. */
export function unitDoubt(column: TextColumn, values: Float64Array): Doubt | undefined {
  const { name, levels } = column
  const firstWith = new Map<string, number>()
  levels.forEach((text, code) => {
    const unsigned = text.replace(/^[-+−–(]|[-)]$/gu, '')
    const unit = unsigned.endsWith('%') ? '%' : (CURRENCY.exec(unsigned)?.[0].trim() ?? '')
    if (values[code] && !firstWith.has(unit)) firstWith.set(unit, code)
  })
  if (!firstWith.has('%')) firstWith.delete('')
  if (firstWith.size < 2) return undefined
  const [first, second] = firstWith.values()
  return {
    problem: `The column "${name}" mixes units: ${cellAt(column, first)}, but ${cellAt(column, second)}.`,
    remedy: `Correct the file, or change the column's kind to number (--kind '${name}=number') to take 12% as 0.12 and ignore currencies.`,
  }
}
