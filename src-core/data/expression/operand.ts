import { UserError } from '../../contract/errors.ts'
import { parseDate } from '../cells/date-text.ts'
import { tidyText } from '../cells/tidy-text.ts'
import { compareText, quoted, requireNumbers, spreadLevels } from '../column.ts'
import { readPeriods } from '../period-text.ts'
import { unknownOrder } from '../periods.ts'
import type { Column, NumberColumn, TextColumn } from '../table.ts'

/** A column, or a constant: an unnamed column of one row that stands for every row. */
export type Operand = Column

export function numbers(values: Float64Array, kind: NumberColumn['kind'] = 'number'): NumberColumn {
  return { name: '', kind, values }
}

export function constant(value: number | string): Operand {
  if (typeof value === 'number') return numbers(Float64Array.of(Number.isFinite(value) ? value : NaN))
  return { name: '', kind: 'text', codes: Int32Array.of(value === '' ? -1 : 0), levels: value === '' ? [] : [value] }
}

export function lengthOf(operand: Operand): number {
  return operand.kind === 'text' ? operand.codes.length : operand.values.length
}

/** The number of rows that operands have together, given that constants repeat. */
export function commonLength(operands: readonly Operand[]): number {
  return operands.map(lengthOf).find((length) => length !== 1) ?? 1
}

/** Multiply a row by this to index the operand. */
export function strideOf(operand: Operand): number {
  return lengthOf(operand) === 1 ? 0 : 1
}

export function valuesOf(operand: Operand): Float64Array {
  if (operand.kind !== 'text' || operand.name) return requireNumbers(operand).values
  throw new UserError(
    `The text ${quoted(operand.levels[0] ?? '')} stands where a number is needed.`,
    'Write numbers without quotes, and column names bare or in `backticks`.',
  )
}

/** Applies `compute` row by row. Missing spreads, and so does a result that is not finite, such as log(0). */
export function mapNumbers(operand: Operand, compute: (value: number) => number): NumberColumn {
  return combineNumbers(operand, constant(0), compute)
}

export function combineNumbers(left: Operand, right: Operand, compute: (a: number, b: number) => number): NumberColumn {
  return combineWithMissing(left, right, (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : compute(a, b)))
}

export function combineWithMissing(
  left: Operand,
  right: Operand,
  compute: (a: number, b: number) => number,
): NumberColumn {
  const a = valuesOf(left)
  const b = valuesOf(right)
  const strideA = strideOf(left)
  const strideB = strideOf(right)
  const values = new Float64Array(commonLength([left, right]))
  for (let row = 0; row < values.length; row++) {
    const value = compute(a[row * strideA], b[row * strideB])
    // Adding zero turns -0 into 0, so that it cannot become a group of its own.
    values[row] = Number.isFinite(value) ? value + 0 : NaN
  }
  return numbers(values)
}

/** The value that quoted text stands for beside a column: a date, or one of its value labels. */
export function valueFromText(column: NumberColumn, text: string): number {
  if (column.kind === 'date') {
    const days = parseDate(text)
    if (!Number.isNaN(days)) return days
    throw new UserError(`${quoted(text)} is not a date with one meaning.`, 'Write it year first, as "2020-03-04".')
  }
  const labelled = Object.entries(column.valueLabels ?? {}).filter(([, label]) => tidyText(label) === tidyText(text))
  if (labelled.length === 1) return Number(labelled[0][0])
  const subject = column.name ? `The column "${column.name}"` : 'The other side'
  const labels = labelled.length > 1 ? 'several of them have' : 'none of them has'
  throw new UserError(
    `${subject} holds numbers, and ${labels} the label ${quoted(text)}.`,
    'Use the number itself, without quotes.',
  )
}

function asValuesOf(column: NumberColumn, text: TextColumn): NumberColumn {
  if (text.whyNotNumber) requireNumbers(text)
  if (text.name) {
    throw new UserError(
      `The column "${text.name}" holds text, and is compared with a ${column.kind}.`,
      `Put the value in quotes, as in ${quoted(text.levels[0] ?? 'text')}.`,
    )
  }
  const perLevel = text.levels.map((level) => valueFromText(column, level))
  return numbers(spreadLevels(text.codes, perLevel), column.kind)
}

const ranksOf = (texts: readonly string[]) => new Map(texts.map((text, rank) => [text, rank]))

function followsDictionary(texts: readonly string[], moments: readonly number[]): boolean {
  const inTime = [...texts.keys()].sort((a, b) => moments[a] - moments[b]).map((place) => texts[place])
  return inTime.every((text, place) => place === 0 || compareText(inTime[place - 1], text) <= 0)
}

/** Periods go by time, so that FY99 is before FY00, and other text by the dictionary. */
function orderOf(left: TextColumn, right: TextColumn): Map<string, number> {
  const texts = [...left.levels, ...right.levels]
  const reading = readPeriods(texts)
  if ('isTime' in reading && reading.isTime) return new Map(texts.map((text, i) => [text, reading.moments[i]]))
  const column = left.name ? left : right
  const own = readPeriods(column.levels)
  if ('doubt' in own && own.doubt === 'day-or-year') throw unknownOrder(column, own.doubt)
  if ('isTime' in own && own.isTime && !followsDictionary(column.levels, own.moments)) {
    throw new UserError(
      `The periods in "${column.name}" are compared with text that is written differently.`,
      `Write it the way they are, as in ${quoted(column.levels[0])}.`,
    )
  }
  // Ordering unread numbers or dates by their spelling would give a wrong answer without a sign of it.
  for (const side of [left, right]) if (side.whyNotNumber) requireNumbers(side)
  return ranksOf(texts.sort(compareText))
}

/** Older projects hold their text as it came. */
const tidied = (column: TextColumn): TextColumn => ({ ...column, levels: column.levels.map(tidyText) })

function textRanks(left: TextColumn, right: TextColumn, ordered: boolean): [NumberColumn, NumberColumn] {
  const ranks = ordered ? orderOf(left, right) : ranksOf(right.levels)
  const ranked = ({ codes, levels }: TextColumn) =>
    numbers(
      spreadLevels(
        codes,
        levels.map((level) => ranks.get(level) ?? -1),
      ),
    )
  return [ranked(left), ranked(right)]
}

/** Two operands as numbers that compare the way the operands should. */
export function comparable(left: Operand, right: Operand, ordered: boolean): [NumberColumn, NumberColumn] {
  if (left.kind === 'text' && right.kind === 'text') return textRanks(tidied(left), tidied(right), ordered)
  if (left.kind === 'text') return comparable(right, left, ordered).reverse() as [NumberColumn, NumberColumn]
  if (right.kind === 'text') return [left, asValuesOf(left, right)]
  if (left.kind === right.kind) return [left, right]
  throw new UserError(
    'A date is compared with a plain number.',
    'Put the date in quotes, as in day >= "2020-03-04", or compare its year, as in year(day) >= 2020.',
  )
}
