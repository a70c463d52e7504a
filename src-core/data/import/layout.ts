import { countOf } from '../../contract/count.ts'
import { UserError } from '../../contract/errors.ts'
import { missingRule, type MissingRule } from '../cells/missing.ts'
import { quoted } from '../column.ts'
import type { ImportOptions } from './options.ts'
import { findingAt, settle, type Finding, type RowUnit, type SampleRow } from './rows/findings.ts'
import {
  datesColumns,
  describesColumns,
  isValuelessData,
  joinNames,
  numbersColumns,
  type Below,
} from './rows/headings.ts'
import {
  columnsOfValues,
  countFilled,
  hasWordIn,
  isAbsent,
  isMost,
  isValue,
  isWord,
  isYear,
  median,
  widthOf,
} from './rows/values.ts'
import type { ImportNote } from './types.ts'

export interface Header {
  /** Absent when the data have no names above them. */
  readonly names?: SampleRow
  /** The data are the rows after this line, but for those that `findings` leave out. */
  readonly lastLine: number
  readonly findings: readonly Finding[]
  readonly notes: readonly ImportNote[]
}

const ROWS_JUDGED = 200
const HEADING_ROWS = 3

/** Names such as 1990, 1991, 1992 in a wide file, or 0, 1, 2 from a data frame. */
function countsUp(cells: readonly string[]): boolean {
  const numbers = cells.filter(isValue).map(Number)
  const rising = numbers.every((value, i) => !(numbers[i - 1] >= value))
  const falling = numbers.length >= 3 && numbers.every((value, i) => value === numbers[0] - i)
  const years = numbers.length >= 2 && numbers.every(isYear) && (rising || falling)
  return years || (numbers.length >= 3 && cells.every((text, i) => text === String(i)))
}

/** A footer may be longer than its table. */
function withoutFooter(rows: readonly SampleRow[]): readonly SampleRow[] {
  const lastFull = rows.findLastIndex((row) => countFilled(row) > 1 && row.cells.some(isValue))
  return rows.slice(0, lastFull < 1 ? rows.length : lastFull + 1)
}

function lowerHalfOf(rows: readonly SampleRow[]): SampleRow[] {
  const lowerHalf = rows.slice(rows.length >> 1)
  const split = lowerHalf.filter(({ cells }) => cells.length > 1)
  return split.length > 0 && rows.some(({ cells }) => cells.length > 1 && cells.some(isValue)) ? split : lowerHalf
}

/** Of two rows as full, the first has the names and the second units, unless an empty line sets a title apart. */
function fullest(candidates: readonly SampleRow[], width: number, missing: MissingRule): SampleRow | undefined {
  const score = ({ cells }: SampleRow) =>
    Math.min(cells.filter((text) => isWord(text, missing)).length, width) + (cells.length >= width ? 0.5 : 0)
  let best: SampleRow | undefined
  candidates.forEach((row, i) => {
    const setApart = best !== undefined && candidates[i - 1] === best && row.line > best.line + 1
    if (!best || score(row) > score(best) - (setApart ? 0.25 : 0)) best = row
  })
  return best
}

/** The names are the fullest row above the first row of values. Titles fill fewer cells. */
function findNames(rows: readonly SampleRow[], missing: MissingRule): { names?: SampleRow; first: SampleRow } {
  const lowerHalf = lowerHalfOf(rows)
  const usualFill = median(lowerHalf.map(countFilled))
  const isWide = (row: SampleRow) => countFilled(row) > usualFill / 2 && !row.cells[0].startsWith('# ')
  const width = widthOf(lowerHalf)
  const valueColumns = columnsOfValues(lowerHalf, missing)
  const below = (row: SampleRow): Below => ({ rows: rows.slice(rows.indexOf(row) + 1), valueColumns, missing })
  const holdsValues = (row: SampleRow) => {
    const present = valueColumns.map((column) => row.cells[column] ?? '').filter((text) => !isAbsent(text, missing))
    return isWide(row) && row.cells.length >= width - 1 && isMost(present, isValue)
  }
  const numbersNames = (row: SampleRow, i: number) =>
    i + 1 < rows.length && !holdsValues(rows[i + 1]) && numbersColumns(row, below(rows[i + 1]))
  const start = rows.findIndex((row, i) => holdsValues(row) && !numbersNames(row, i))
  if (start < 0) {
    const names = rows.find(isWide) ?? rows[0]
    return { names, first: names }
  }
  const first = rows[start]
  const candidates = rows.slice(0, start).filter(isWide)
  const names = fullest(
    candidates.filter((row, i) => i === 0 || !isValuelessData(row, below(rows[start - 1]))),
    width,
    missing,
  )
  if (names) return { names, first }
  // Names that span several years each fill too few cells to be wide.
  const upper = rows[start - 1] as SampleRow | undefined
  const spansYears = upper && countFilled(upper) > (upper.cells[0] ? 1 : 0) && datesColumns(first, upper, below(first))
  if (spansYears && !countsUp(first.cells)) return { names: upper, first }
  if (!hasWordIn(valueColumns, first, missing) && !countsUp(first.cells)) return { first }
  const cells = first.cells.map((text, column) => text || (spansYears ? (upper.cells[column] ?? '') : ''))
  return { names: { line: first.line, cells }, first }
}

/** The rows under the names that still belong to the heading. */
function subheadings(rows: readonly SampleRow[], names: SampleRow, missing: MissingRule): Finding[] {
  const body = rows.filter(({ line }) => line > names.line)
  const valueColumns = columnsOfValues(lowerHalfOf(body), missing)
  const findings: Finding[] = []
  for (const [i, row] of body.slice(0, -1).entries()) {
    const below = { rows: body.slice(i + 1), valueColumns, missing }
    const firstValues = below.rows.findIndex(({ cells }) => cells.some(isValue))
    const clear = { ...below, rows: below.rows.slice(Math.min(Math.max(0, firstValues), HEADING_ROWS)) }
    if (numbersColumns(row, clear)) findings.push(findingAt(row, 'numbering'))
    else if (datesColumns(row, names, clear)) findings.push(findingAt(row, 'years'))
    else if (describesColumns(row, clear)) findings.push(findingAt(row, 'units'))
    else break
  }
  return findings
}

/** With the line of the names given, data start on the next one, so what would be left out only raises a doubt. */
function givenHeader(rows: readonly SampleRow[], line: number, options: ImportOptions, unit: RowUnit): Header {
  const names = rows.find((row) => row.line === line)
  if (!names) {
    throw new UserError(
      `The column names were said to be in ${unit} ${line}, but there is nothing there.`,
      `Give the ${unit} that holds them (--header-row), or 0 if there is none.`,
    )
  }
  const doubts = subheadings(withoutFooter(rows), names, missingRule(options))
    .filter(({ reason, line }) => reason !== 'units' && !options.dropRows?.includes(line))
    .map((finding) => ({ ...finding, reason: 'heading' as const }))
  return { names, lastLine: line, findings: settle(doubts, options), notes: [] }
}

export function findHeader(sample: readonly SampleRow[], options: ImportOptions, unit: RowUnit): Header {
  const { headerRow } = options
  if (headerRow === 0) return { lastLine: 0, findings: [], notes: [] }
  if (headerRow !== undefined) return givenHeader(sample.slice(0, ROWS_JUDGED), headerRow, options, unit)
  const rows = withoutFooter(sample.slice(0, ROWS_JUDGED))
  const missing = missingRule(options)
  const { names, first } = findNames(rows, missing)
  const { line } = names ?? first
  const above = sample.filter((row) => row.line < line)
  const notes: ImportNote[] = []
  if (above.length > 0) {
    const title = quoted(above[0].cells.filter(Boolean).join(' '))
    notes.push({
      message: `Left out ${countOf(above.length, unit)} above the table, which starts in ${unit} ${line}: ${title}.`,
    })
  }
  if (names) {
    const findings = settle(subheadings(rows, names, missing), options)
    const years = rows.find((row) => findings.some((found) => found.reason === 'years' && found.line === row.line))
    return { names: years ? joinNames(names, years) : names, lastLine: line, findings, notes }
  }
  notes.push({
    message:
      `The table starts with values, not names, so its columns are called column1, column2 and so on. ` +
      `If ${unit} ${line} does hold the names, say so (--header-row ${line}).`,
    choices: [{ label: `Take the names from ${unit} ${line}`, options: { headerRow: line } }],
  })
  return { lastLine: line - 1, findings: [], notes }
}
