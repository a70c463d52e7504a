import { UserError } from '../contract/errors.ts'
import { lazy } from '../numerics/memo.ts'
import { shortestSingle } from './precision.ts'
import { formatDate, type Column, type NumberColumn, type TextColumn } from './table.ts'

/** The column, if it holds numbers or dates; otherwise the reason why it does not. */
export function requireNumbers(column: Column): NumberColumn {
  if (column.kind !== 'text') return column
  if (column.whyNotNumber) throw new UserError(column.whyNotNumber.problem, column.whyNotNumber.remedy)
  const example = column.levels.length > 0 ? ` (such as ${quoted(column.levels[0])})` : ''
  throw new UserError(
    `The column "${column.name}" holds text${example}, where numbers are needed.`,
    'Choose a numeric column, or compare this one with a value in quotes to make a 0/1 indicator.',
  )
}

/** A cell's text for a message, on one line and cut if it is long. */
export function quoted(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 37)}...` : text
  return `"${shown.replace(/\p{Cc}+/gu, ' ')}"`
}

/** A number for display. Stata's 4-byte floats show as they were typed: 0.1, not 0.10000000149011612. */
export function numberText(value: number): string {
  if (Number.isInteger(value)) return String(value)
  return String(Number(shortestSingle(value).toPrecision(15)))
}

export function valueText(column: NumberColumn, value: number): string {
  return column.kind === 'date' ? formatDate(value) : (column.valueLabels?.[value] ?? numberText(value))
}

/** A cell as the user sees it, by its value label if it has one; null when it is missing. */
export function cellText(column: Column, row: number): string | null {
  if (column.kind === 'text') return column.codes[row] < 0 ? null : column.levels[column.codes[row]]
  return Number.isNaN(column.values[row]) ? null : valueText(column, column.values[row])
}

export function countMissing(column: Column): number {
  let missing = 0
  if (column.kind === 'text') for (const code of column.codes) missing += code < 0 ? 1 : 0
  else for (const value of column.values) missing += Number.isNaN(value) ? 1 : 0
  return missing
}

const collator = lazy(() => new Intl.Collator('en', { numeric: true }))

/** Dictionary order, with digits compared as numbers: "wave 2" comes before "wave 10". */
export function compareText(a: string, b: string): number {
  return collator().compare(a, b) || (a < b ? -1 : a > b ? 1 : 0)
}

/** Each row's entry of `perLevel`; NaN where the text is missing. */
export function spreadLevels(codes: Int32Array, perLevel: ArrayLike<number>): Float64Array {
  const values = new Float64Array(codes.length)
  for (let row = 0; row < codes.length; row++) values[row] = codes[row] < 0 ? NaN : perLevel[codes[row]]
  return values
}

/** Codes and levels in order of first appearance; null is missing. */
export function encodeText(rows: number, textAt: (row: number) => string | null): Pick<TextColumn, 'codes' | 'levels'> {
  const codes = new Int32Array(rows)
  const known = new Map<string, number>()
  for (let row = 0; row < rows; row++) {
    const text = textAt(row)
    if (text !== null && !known.has(text)) known.set(text, known.size)
    codes[row] = text === null ? -1 : (known.get(text) ?? -1)
  }
  return { codes, levels: [...known.keys()] }
}

/** The column with each level rewritten. Levels that are then equal merge, and null makes one missing. */
export function mergeLevels(column: TextColumn, rewrite: (level: string) => string | null): TextColumn {
  const { codes: newCodes, levels } = encodeText(column.levels.length, (code) => rewrite(column.levels[code]))
  return { ...column, levels, codes: column.codes.map((code) => (code < 0 ? -1 : newCodes[code])) }
}

/** The column with some of its levels made missing. */
export function dropLevels(column: TextColumn, isMissing: (level: string, code: number) => boolean): TextColumn {
  if (!column.levels.some(isMissing)) return column
  const levels: string[] = []
  const newCodes = Int32Array.from(column.levels, (level, code) =>
    isMissing(level, code) ? -1 : levels.push(level) - 1,
  )
  return { ...column, levels, codes: column.codes.map((code) => (code < 0 ? -1 : newCodes[code])) }
}
