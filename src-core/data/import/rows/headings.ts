import { isWithheld } from '../../cells/flags.ts'
import type { MissingRule } from '../../cells/missing.ts'
import type { SampleRow } from './findings.ts'
import { cellsIn, isMost, isValue, isWord, isYear } from './values.ts'

// Rows near the names that belong to the heading, told from data by the rows below them.

/** The rows that are surely data, and which of their columns hold numbers or dates. */
export interface Below {
  readonly rows: readonly SampleRow[]
  readonly valueColumns: readonly number[]
  readonly missing: MissingRule
}

/** "(3)", "[3]", "(3)=(1)+(2)", a bare 3, or the -3 that a spreadsheet makes of "(3)". */
const COLUMN_NUMBER = /^[([-]?(\d{1,3})[)\]]?(?: ?=.*)?$/
const COLUMN_LETTER = /^\(?\p{L}\)?$/u
const FEWEST_ROWS_FOR_RANGES = 4

function labelColumns({ cells }: SampleRow, { rows, valueColumns, missing }: Below): number[] {
  return [...cells.keys()].filter(
    (column) => !valueColumns.includes(column) && isMost(cellsIn(rows, column), (text) => isWord(text, missing)),
  )
}

/** Whether a number could not be one of the column's: it is far from all of them. */
function isForeign(value: number, column: number, { rows }: Below): boolean {
  const others = cellsIn(rows, column).filter(Boolean).map(Number).filter(Number.isFinite)
  if (others.length < FEWEST_ROWS_FOR_RANGES) return false
  const low = Math.min(...others)
  const high = Math.max(...others)
  return value < low - 2 * (high - low) || value > high + 2 * (high - low)
}

/** The "(1) (2) (3)" of a printed table. Without brackets it could be data, and has to be unlike the rows below. */
export function numbersColumns(row: SampleRow, below: Below): boolean {
  const filled = [...row.cells.keys()].filter((column) => row.cells[column])
  const numbered = filled.filter((column) => COLUMN_NUMBER.test(row.cells[column]))
  const lettered = filled.slice(0, filled.length - numbered.length)
  if (numbered.length < 2 || !lettered.every((column) => COLUMN_LETTER.test(row.cells[column]))) return false
  const numbers = numbered.map((column) => Number(COLUMN_NUMBER.exec(row.cells[column])?.[1]))
  if (numbers[0] > numbered[0] + 1 || numbers.some((number, i) => number !== numbers[0] + i)) return false
  const isBracketed = (text: string) => /^[([]/.test(text)
  if (numbered.every((column) => isBracketed(row.cells[column]))) {
    return numbers.length > 3 || !numbered.every((column) => cellsIn(below.rows, column).some(isBracketed))
  }
  if (below.rows.length < FEWEST_ROWS_FOR_RANGES) return false
  const labels = labelColumns(row, below)
  if (labels.some((column) => numbered.includes(column))) return true
  if (numbers.length < 3) return false
  if (labels.length > 0 && labels.every((column) => !row.cells[column])) return true
  const hasLettersBelow = (column: number) => cellsIn(below.rows, column).some((text) => COLUMN_LETTER.test(text))
  if (lettered.length > 0 && !lettered.some(hasLettersBelow)) return true
  const foreign = numbered.filter((column) => isForeign(Number(row.cells[column]), column, below))
  return foreign.length >= 2 || (foreign.length === 1 && numbers.length >= 4)
}

/** Years over columns that hold none, where the row has no label of its own or the names above it span several. */
export function datesColumns(row: SampleRow, above: SampleRow, below: Below): boolean {
  const dated = below.valueColumns.filter((column) => isValue(row.cells[column] ?? ''))
  const holdsYears = (column: number) => isMost(cellsIn(below.rows, column).filter(Boolean), (text) => isYear(+text))
  if (dated.length < 2 || !dated.every((column) => isYear(+row.cells[column]))) return false
  if (dated.some(holdsYears) || above.cells.some(isValue)) return false
  const labels = labelColumns(row, below)
  const unlabelled =
    labels.length > 0 && labels.every((column) => ['', above.cells[column]].includes(row.cells[column]))
  const spanned = dated.some((column) => !above.cells[column] || above.cells[column] === above.cells[column - 1])
  return unlabelled || spanned || dated.every((column) => isForeign(+row.cells[column], column, below))
}

/** "Wage" over 2001 and 2002 gives Wage_2001 and Wage_2002. */
export function joinNames(upper: SampleRow, lower: SampleRow): SampleRow {
  const cells: string[] = []
  let spanning = ''
  for (let column = 0; column < Math.max(upper.cells.length, lower.cells.length); column++) {
    const own = upper.cells[column] ?? ''
    const under = lower.cells[column] ?? ''
    const isDated = isYear(+under)
    spanning = isDated ? own || spanning : ''
    cells.push(isDated ? [spanning, under].filter(Boolean).join('_') : own || under)
  }
  return { line: upper.line, cells }
}

/** Whether a row without a value is an observation all the same, as in "Ohio, Suppressed, Suppressed". */
export function isValuelessData(row: SampleRow, below: Below): boolean {
  const { rows, valueColumns, missing } = below
  const recurs = (column: number) => row.cells[column] && cellsIn(rows, column).includes(row.cells[column])
  const words = valueColumns.map((column) => row.cells[column] ?? '').filter((text) => isWord(text, missing))
  const labels = labelColumns(row, below)
  if (valueColumns.some((column) => isWithheld(row.cells[column] ?? '')) && words.length === 0) return true
  if (labels.some(recurs) || valueColumns.some((column) => isWord(row.cells[column] ?? '', missing) && recurs(column)))
    return true
  const labelled = labels.length > 0 && labels.every((column) => /^(?!\(?(?:units?|name)\b)./i.test(row.cells[column]))
  return labelled && words.length >= 2 && new Set(words).size === 1
}

/** Words, and no value, over the columns of values. */
export function describesColumns(row: SampleRow, below: Below): boolean {
  const cells = below.valueColumns.map((column) => row.cells[column] ?? '')
  const words = cells.filter((text) => isWord(text, below.missing))
  return words.length >= 2 && !cells.some(isValue) && !isValuelessData(row, below)
}
