import { looksLikeDate } from '../../cells/date-text.ts'
import { isWithheld, withoutFlag } from '../../cells/flags.ts'
import type { MissingRule } from '../../cells/missing.ts'
import { looksLikeNumber } from '../../cells/number-text.ts'
import type { SampleRow } from './findings.ts'

export const countFilled = ({ cells }: SampleRow) => cells.filter(Boolean).length
export const isValue = (text: string) => looksLikeNumber(withoutFlag(text)) || looksLikeDate(text)
export const isYear = (value: number) => Number.isInteger(value) && value >= 1800 && value <= 2100
export const isAbsent = (text: string, missing: MissingRule) => missing.amongNumbers(text) || isWithheld(text)
export const isWord = (text: string, missing: MissingRule) => !isAbsent(text, missing) && !isValue(text)

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]
}

export function widthOf(rows: readonly SampleRow[]): number {
  return Math.max(0, ...rows.map(({ cells }) => cells.length))
}

export function cellsIn(rows: readonly SampleRow[], column: number): string[] {
  return rows.map(({ cells }) => cells[column] ?? '')
}

export function isMost<Item>(items: readonly Item[], holds: (item: Item) => boolean): boolean {
  return items.filter(holds).length > items.length / 2
}

/** The columns that hold mostly numbers or dates. */
export function columnsOfValues(rows: readonly SampleRow[], missing: MissingRule): number[] {
  const presentIn = (column: number) => cellsIn(rows, column).filter((text) => !isAbsent(text, missing))
  return Array.from({ length: widthOf(rows) }, (_, column) => column).filter((column) =>
    isMost(presentIn(column), isValue),
  )
}

export function hasWordIn(columns: readonly number[], { cells }: SampleRow, missing: MissingRule): boolean {
  return columns.some((column) => isWord(cells[column] ?? '', missing))
}
