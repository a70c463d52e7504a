import { read, set_cptable, type CellObject, type ParsingOptions, type WorkBook, type WorkSheet } from '@e965/xlsx'
import { UserError } from '../../../contract/errors.ts'
import { daysFromMilliseconds } from '../../cells/date-text.ts'
import { tidyText } from '../../cells/tidy-text.ts'
import { cellTooLong, LIMITS } from '../../limits.ts'
import { formatDate } from '../../table.ts'
import { damagedFile, readBytes } from '../bytes.ts'
import type { ByteSource } from '../types.ts'
import { unpackedWorkbook, workbookTooLarge } from './archive.ts'
import { compoundFileWithPlainDates, isDateFormat } from './date-formats.ts'

/** A stored number, or text: '' when empty, and dates and truth values spelled so that they have one meaning. */
export type SheetCell = number | string

export interface SheetRow {
  /** From 1. */
  readonly line: number
  /** Sparse. */
  readonly cells: readonly (SheetCell | undefined)[]
}

export interface Sheet {
  readonly name: string
  readonly allNames: readonly string[]
  /** Those that are not empty. */
  readonly rows: readonly SheetRow[]
  /** Formulas that were saved without their result. */
  readonly uncalculated: number
}

const PARSING: ParsingOptions = {
  type: 'array',
  dense: true,
  raw: true,
  cellNF: true,
  cellText: false,
  cellHTML: false,
  sheetStubs: true,
}
const ERRORS: Readonly<Record<number, string>> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
  42: '#N/A',
}
const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 }
/** Excel counts a 29 February 1900 that never was. */
const FALSE_LEAP_DAY = 60
const FIRST_BYTES = { zip: 0x50, compoundFile: 0xd0 }

/** The library's faults on a damaged file are plain errors that would tell a user nothing. */
function guarded<Result>(attempt: () => Result): Result {
  try {
    return attempt()
  } catch (error) {
    if (error instanceof UserError) throw error
    if (/password|encrypt/i.test(String(error))) {
      throw new UserError('The workbook is protected by a password.', 'Save a copy without the password and open that.')
    }
    throw damagedFile('Excel', 'it is truncated, or its contents cannot be read')
  }
}

function cellReader(from1904: boolean): (cell: CellObject) => SheetCell {
  const dateFormats = new Map<string, boolean>()
  const isDate = (format: string) => {
    const known = dateFormats.get(format) ?? isDateFormat(format)
    dateFormats.set(format, known)
    return known
  }
  return ({ t: type, v: value, z: format }) => {
    if (value === undefined || type === 'z') return ''
    if (type === 'e') return ERRORS[value as number] ?? '#VALUE!'
    if (value instanceof Date) return formatDate(daysFromMilliseconds(value.getTime()))
    if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE'
    if (typeof value === 'string') {
      if (value.length > LIMITS.cellBytes) throw cellTooLong('The sheet')
      return tidyText(value)
    }
    if (!Number.isFinite(value)) return ''
    if (typeof format !== 'string') return value
    // A format such as 00000 is how a sheet keeps the leading zeros of an identifier.
    if (/^00+$/.test(format) && Number.isInteger(value) && value >= 0) return String(value).padStart(format.length, '0')
    // Less than a day is a time of day, whatever the format.
    if (!isDate(format) || (value > 0 && value < 1)) return value
    const days = from1904
      ? value - DAYS_TO_1970.from1904
      : value - DAYS_TO_1970.from1900 + (value < FALSE_LEAP_DAY ? 1 : 0)
    return formatDate(days)
  }
}

function contentsOf(book: WorkBook, sheet: WorkSheet): Pick<Sheet, 'rows' | 'uncalculated'> {
  const toCell = cellReader(book.Workbook?.WBProps?.date1904 === true)
  const grid: (CellObject | undefined)[][] = sheet['!data'] ?? []
  // A cell merged downwards, such as a state beside its years, holds for all of its rows.
  for (const { s: start, e: end } of sheet['!merges'] ?? []) {
    if (start.c !== end.c) continue
    for (let row = start.r + 1; row <= Math.min(end.r, grid.length - 1); row++) {
      if (grid[row]) grid[row][start.c] = grid[start.r]?.[start.c]
    }
  }
  const rows: SheetRow[] = []
  let uncalculated = 0
  grid.forEach((stored, row) => {
    const cells: SheetCell[] = []
    stored?.forEach((cell, column) => {
      const value = cell ? toCell(cell) : ''
      if (value !== '') cells[column] = value
      else if (cell?.f && cell.t !== 's') uncalculated++
    })
    if (cells.length > 0) rows.push({ line: row + 1, cells })
  })
  return { rows, uncalculated }
}

/** The sheet of that name, or else the first visible one that has a table rather than, say, a cover note. */
export async function readSheet(source: ByteSource, wanted: string | undefined): Promise<Sheet> {
  if (source.size > LIMITS.workbookBytes) throw workbookTooLarge()
  const saved = readBytes(source, 0, source.size)
  const zipped = saved[0] === FIRST_BYTES.zip
  // Only workbooks from before Excel 97 hold text in code pages.
  if (!zipped) set_cptable(await import('@e965/xlsx/dist/cpexcel.full.mjs'))
  return guarded(() => {
    const isCompound = saved[0] === FIRST_BYTES.compoundFile
    const bytes = zipped ? unpackedWorkbook(saved) : isCompound ? compoundFileWithPlainDates(saved) : saved
    const outline = read(bytes, { ...PARSING, sheets: wanted ?? 0 })
    const allNames = outline.SheetNames
    if (wanted !== undefined && !allNames.includes(wanted)) {
      throw new UserError(`The workbook has no sheet named "${wanted}".`, `Use one of: ${allNames.join(', ')}.`)
    }
    const visible = allNames.filter((_, i) => !outline.Workbook?.Sheets?.[i]?.Hidden)
    let fallback: Sheet | undefined
    for (const name of wanted === undefined ? visible : [wanted]) {
      const book = outline.Sheets[name] ? outline : read(bytes, { ...PARSING, sheets: name })
      if (!book.Sheets[name]) throw damagedFile('Excel', `the sheet "${name}" cannot be read`)
      const contents = contentsOf(book, book.Sheets[name])
      const { rows } = contents
      if (rows.length > 1 && rows.some(({ cells }) => cells.filter((cell) => cell !== undefined).length > 1))
        return { name, allNames, ...contents }
      if (rows.length > 0) fallback ??= { name, allNames, ...contents }
    }
    if (fallback) return fallback
    const subject = wanted === undefined ? 'No sheet of the workbook has' : `The sheet "${wanted}" does not have`
    throw new UserError(`${subject} any rows of data.`, 'Choose another sheet (--sheet) or file.')
  })
}
