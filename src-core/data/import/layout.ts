import { countOf } from '../../contract/count.ts'
import { UserError } from '../../contract/errors.ts'
import { looksLikeDate } from '../cells/date-text.ts'
import { missingRule, type MissingRule } from '../cells/missing.ts'
import { looksLikeNumber } from '../cells/number-text.ts'
import { quoted } from '../column.ts'
import type { ImportOptions } from './options.ts'
import type { ImportNote } from './types.ts'

/** A row of a text file or a sheet that is not empty. */
export interface SampleRow {
  /** From 1. */
  readonly line: number
  readonly cells: readonly string[]
}

export interface Header {
  /** Absent when the data have no names above them. */
  readonly names?: SampleRow
  /** The data are the rows after this line. */
  readonly lastLine: number
  readonly notes: readonly ImportNote[]
}

const ROWS_JUDGED = 200
const REMARK = /^(?:#|\*|\/\/|(?:data )?sources?\b|notes?\b|\(\d+ rows?\b)/i
const TOTAL = /^(?:(?:grand )?totals?|sum):?$/i

const filled = ({ cells }: SampleRow) => cells.filter(Boolean).length
const isValue = (text: string) => looksLikeNumber(text) || looksLikeDate(text)

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]
}

/** Names such as 1990, 1991, 1992 in a wide file, or 0, 1, 2 from a data frame. */
function countsUp(cells: readonly string[]): boolean {
  const numbers = cells.filter(isValue).map(Number)
  const years = numbers.every(
    (value, i) => Number.isInteger(value) && value >= 1800 && value <= 2100 && !(numbers[i - 1] >= value),
  )
  return (numbers.length >= 2 && years) || (numbers.length >= 3 && cells.every((text, i) => text === String(i)))
}

function widthOf(rows: readonly SampleRow[]): number {
  return Math.max(...rows.map(({ cells }) => cells.length))
}

/** The columns that hold mostly numbers or dates. */
function columnsOfValues(rows: readonly SampleRow[], missing: MissingRule): number[] {
  return Array.from({ length: widthOf(rows) }, (_, column) => column).filter((column) => {
    const present = rows.map(({ cells }) => cells[column] ?? '').filter((text) => !missing.amongNumbers(text))
    return present.filter(isValue).length > present.length / 2
  })
}

function hasWordIn(columns: readonly number[], { cells }: SampleRow, missing: MissingRule): boolean {
  return columns.some((column) => !missing.amongNumbers(cells[column] ?? '') && !isValue(cells[column]))
}

/** The names are the fullest row above the first row of values. Titles fill fewer cells. */
function findNames(
  rows: readonly SampleRow[],
  options: ImportOptions,
): { names?: SampleRow; first: SampleRow; units?: SampleRow } {
  const missing = missingRule(options)
  const lowerHalf = rows.slice(rows.length >> 1)
  const isWide = (row: SampleRow) => filled(row) > usualFill / 2 && !row.cells[0].startsWith('# ')
  const usualFill = median(lowerHalf.map(filled))
  const width = widthOf(lowerHalf)
  const valueColumns = columnsOfValues(lowerHalf, missing)
  const holdsValues = (row: SampleRow) => {
    const present = valueColumns.map((column) => row.cells[column] ?? '').filter((text) => !missing.amongNumbers(text))
    return isWide(row) && row.cells.length >= width - 1 && present.filter(isValue).length > present.length / 2
  }
  const start = rows.findIndex(holdsValues)
  if (start < 0) {
    const names = rows.find(isWide) ?? rows[0]
    return { names, first: names }
  }
  const words = (row: SampleRow) => row.cells.filter((text) => !missing.amongNumbers(text) && !isValue(text)).length
  let names: SampleRow | undefined
  rows.slice(0, start).forEach((row, i) => {
    // Of two rows as full, the first has the names and the second units, unless an empty line sets a title apart.
    const setApart = i > 0 && rows[i - 1] === names && row.line > names.line + 1
    const score = (candidate: SampleRow) =>
      Math.min(words(candidate), width) + (candidate.cells.length >= width ? 0.5 : 0)
    if (isWide(row) && (!names || score(row) > score(names) - (setApart ? 0.25 : 0))) names = row
  })
  const first = rows[start]
  if (!names && (hasWordIn(valueColumns, first, missing) || countsUp(first.cells))) names = first
  const describesValues = (row: SampleRow) => {
    const described = valueColumns.filter((column) => hasWordIn([column], row, missing)).length
    return described >= 2 && !valueColumns.some((column) => isValue(row.cells[column] ?? ''))
  }
  const between = names ? rows.slice(rows.indexOf(names) + 1, start) : []
  return { names, first, units: between.every(describesValues) ? between.at(-1) : undefined }
}

/** `unit` is what the user calls a row: "line" in a text file, "row" in a sheet. */
export function findHeader(sample: readonly SampleRow[], options: ImportOptions, unit: 'line' | 'row'): Header {
  const { headerRow } = options
  if (headerRow === 0) return { lastLine: 0, notes: [] }
  if (headerRow !== undefined) {
    const names = sample.find(({ line }) => line === headerRow)
    if (names) return { names, lastLine: headerRow, notes: [] }
    throw new UserError(
      `The column names were said to be in ${unit} ${headerRow}, but there is nothing there.`,
      `Give the ${unit} that holds them (--header-row), or 0 if there is none.`,
    )
  }
  const { names, first, units } = findNames(sample.slice(0, ROWS_JUDGED), options)
  const { line } = names ?? first
  const above = sample.filter((row) => row.line < line)
  const notes: ImportNote[] = []
  if (above.length > 0) {
    const title = quoted(above[0].cells.filter(Boolean).join(' '))
    notes.push({
      message: `Left out ${countOf(above.length, unit)} above the table, which starts in ${unit} ${line}: ${title}.`,
    })
  }
  if (units) {
    notes.push({
      message:
        `The words below the names, down to ${unit} ${units.line}, were taken for units or descriptions and left out. ` +
        `To read them as data, give the ${unit} of the names (--header-row ${line}).`,
    })
  }
  if (names) return { names, lastLine: units?.line ?? line, notes }
  notes.push({
    message:
      `The table starts with values, not names, so its columns are called column1, column2 and so on. ` +
      `If ${unit} ${line} does hold the names, say so (--header-row ${line}).`,
    choices: [{ label: `Take the names from ${unit} ${line}`, options: { headerRow: line } }],
  })
  return { lastLine: line - 1, notes }
}

/** Whether a row among or below the data is a comment or a source line. */
export function isRemark(cells: readonly string[], width: number, afterEmptyRow: boolean): boolean {
  const [first] = cells
  if (width < 2 || !first || isValue(first)) return false
  const alone = cells.slice(1).every((text) => !text)
  return REMARK.test(first) ? alone || cells.length < width : alone && afterEmptyRow
}

/** How many of a sheet's last rows are notes: half empty, without a value, and with words where values belong. */
export function countFootnotes(lastRows: readonly SampleRow[], options: ImportOptions): number {
  const missing = missingRule(options)
  const couldBeNote = (row: SampleRow) => filled(row) <= row.cells.length / 2 && !row.cells.some(isValue)
  const start = lastRows.findLastIndex((row) => !couldBeNote(row)) + 1
  if (start === 0) return 0
  const valueColumns = columnsOfValues(lastRows.slice(0, start), missing)
  return lastRows.slice(start).some((row) => hasWordIn(valueColumns, row, missing)) ? lastRows.length - start : 0
}

/** A row so labelled is left out when it is the last and no other is. */
export function isTotal(firstCell: string): boolean {
  return TOTAL.test(firstCell)
}

/** What was passed over, or is doubtful, below the names. */
export function bodyNotes(remarks: readonly SampleRow[], endsInTotal: boolean): ImportNote[] {
  const notes: ImportNote[] = []
  if (remarks.length > 0) {
    const [{ line, cells }] = remarks
    notes.push({
      message: `Left out ${countOf(remarks.length, 'line')} of remarks, the first in line ${line}: ${quoted(cells.filter(Boolean).join(' '))}.`,
    })
  }
  if (endsInTotal) {
    notes.push({
      message: 'Left out the last row, which is labelled as a total. If it is data, keep it (--skip-end 0).',
      choices: [{ label: 'Keep it as data', options: { skipEnd: 0 } }],
    })
  }
  return notes
}
