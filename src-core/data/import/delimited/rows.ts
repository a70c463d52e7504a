import { countOf } from '../../../contract/count.ts'
import { UserError } from '../../../contract/errors.ts'
import type { CellDecoder } from '../encoding.ts'
import type { ImportOptions } from '../options.ts'
import { findingAt, type Finding } from '../rows/findings.ts'
import { isSparse, REMARK_CELLS, type OddRow, type RemarkFinder } from '../rows/remarks.ts'
import { isValue } from '../rows/values.ts'
import type { ImportNote } from '../types.ts'
import { RecordScanner } from './scanner.ts'
import type { TextFile, TextStream } from './text-stream.ts'

/** Where the table is in a text file. */
export interface Body {
  readonly file: TextFile
  readonly delimiter: string
  readonly decoder: CellDecoder
  readonly options: ImportOptions
  /** The data lie after the one line, up to the other. */
  readonly afterLine: number
  readonly lastLine: number
  /** The cells of a record that are columns. */
  readonly cells: readonly number[]
  /** The line of names, as written. */
  readonly names?: readonly string[]
  readonly remarkFinder: RemarkFinder
}

const NINE = 0x39
const COLON = 0x3a
const LONGEST_FOOTER = 5000

/** The last line of data once `skipEnd` rows are left out, which takes a pass of its own. */
export function lastLineOf(file: TextFile, delimiter: string, skipEnd = 0): number {
  if (skipEnd === 0) return Infinity
  const scanner = new RecordScanner(file.open(), delimiter)
  const recent: number[] = []
  let rows = 0
  while (scanner.next()) {
    if (scanner.isEmpty()) continue
    recent[rows % (skipEnd + 1)] = scanner.line
    rows++
  }
  return rows > skipEnd ? recent[rows % (skipEnd + 1)] : 0
}

function misfitError(line: number, count: number, width: number, terminated: boolean): UserError {
  const mismatch = `${countOf(count, 'cell')}, where the table has ${countOf(width, 'column')}`
  if (count > width) {
    return new UserError(
      `Line ${line} has ${mismatch}.`,
      'Put quotes around cells that contain the delimiter and give every column a name, ' +
        'or set the delimiter (--delimiter) and the line of the names (--header-row).',
    )
  }
  if (terminated) {
    return new UserError(
      `Line ${line} has only ${mismatch}, so the row is incomplete or the file is truncated.`,
      'Correct that line. If rows just omit their empty last cells, allow that (--pad-rows); ' +
        `if it is a remark, leave it out (--drop-rows ${line}).`,
    )
  }
  return new UserError(
    `The file is truncated: it ends in the middle of line ${line}, which has ${mismatch}.`,
    'Copy or export it again. To go on without that line, leave it out (--skip-end 1).',
  )
}

/** Steps a scanner through the rows of data, past empty lines and remarks. Each row has exactly the table's width. */
export class DataRows {
  readonly scanner: RecordScanner
  /** The rows that were passed over and, once the end is reached, the footer. */
  readonly findings = new Map<number, Finding>()
  /** Some rows that were handed out turned out to belong to the footer. */
  overran = false
  private readonly stream: TextStream
  private readonly body: Body
  private readonly width: number
  private readonly firstName: Uint8Array
  private readonly kept: ReadonlySet<number>
  private readonly dropped: ReadonlySet<number>
  /** Descending, so that the next one is the last. */
  private readonly linesToSkip: number[]
  /** Since the last ordinary row. A misfit among them is a fault unless they turn out to be the footer. */
  private oddRows: (OddRow & { fault?: UserError })[] = []
  private afterEmptyRow = false
  private rows = 0
  private spacedRows = 0
  private paddedRows = 0
  private unterminated = false

  constructor(body: Body, leftOut: Iterable<number>) {
    this.body = body
    this.width = (body.cells.at(-1) ?? 0) + 1
    this.firstName = new TextEncoder().encode(this.width > 1 ? body.names?.[0] : '')
    this.kept = new Set(body.options.keepRows)
    this.dropped = new Set(body.options.dropRows)
    this.linesToSkip = [...leftOut, ...this.dropped].sort((a, b) => b - a)
    this.stream = body.file.open()
    this.scanner = new RecordScanner(this.stream, body.delimiter)
  }

  next(): boolean {
    const { scanner, width } = this
    const { afterLine, lastLine } = this.body
    while (scanner.next() && scanner.line <= lastLine) {
      if (scanner.line <= afterLine || (this.linesToSkip.length > 0 && this.isSkipped())) continue
      if (scanner.count !== width || this.oddRows.length > 0 || this.looksSparse()) {
        if (this.isPassedOver()) continue
      } else if (this.afterEmptyRow) this.spacedRows++
      if (this.startsLikeNames() && this.repeatsNames()) continue
      this.afterEmptyRow = false
      this.unterminated = !scanner.terminated
      this.rows++
      return true
    }
    this.findFooter()
    return false
  }

  share(): number {
    return Math.min(1, this.scanner.offset / this.stream.expectedBytes())
  }

  notes(): ImportNote[] {
    const notes: ImportNote[] = []
    if (this.paddedRows > 0) {
      notes.push({
        message: `Cells were lacking at the end of ${countOf(this.paddedRows, 'row')}, and are missing values.`,
      })
    }
    if (this.unterminated) {
      notes.push({ message: 'The last line has no line ending. If the file was cut short, its last value may be too.' })
    }
    return notes
  }

  private leaveOut(reason: Finding['reason']): true {
    const { line } = this.scanner
    this.findings.set(line, findingAt({ line, cells: this.scanner.texts(this.body.decoder) }, reason))
    return true
  }

  private isSkipped(): boolean {
    const { linesToSkip, scanner } = this
    while (linesToSkip.length > 0 && linesToSkip[linesToSkip.length - 1] < scanner.line) linesToSkip.pop()
    if (linesToSkip.at(-1) !== scanner.line || scanner.isEmpty()) return false
    return this.dropped.has(scanner.line) ? this.leaveOut('chosen') : true
  }

  private startsLikeNames(): boolean {
    const { bytes, starts, ends } = this.scanner
    const { firstName } = this
    return ends[0] - starts[0] === firstName.length && bytes[starts[0]] === firstName[0]
  }

  /** As where several files were joined into one. */
  private repeatsNames(): boolean {
    const { scanner } = this
    const { names = [], decoder } = this.body
    const same = names.every((name, cell) => cell >= scanner.count || scanner.text(cell, decoder) === name)
    return same && !this.kept.has(scanner.line) && this.leaveOut('names')
  }

  /** From the bytes alone, so that ordinary rows make no strings. */
  private looksSparse(): boolean {
    const { bytes, starts, ends, count } = this.scanner
    if (starts[count - 1] < ends[count - 1]) return false
    let filled = 0
    let digits = false
    for (let cell = 0; cell < count && filled <= REMARK_CELLS; cell++) {
      if (starts[cell] === ends[cell]) continue
      filled++
      digits ||= bytes[ends[cell] - 1] <= NINE && bytes[starts[cell]] <= NINE
    }
    return filled <= 1 || (filled <= REMARK_CELLS && (!digits || bytes[ends[0] - 1] === COLON))
  }

  private isPassedOver(): boolean {
    const { scanner, width } = this
    if (scanner.isEmpty()) {
      this.afterEmptyRow = true
      return true
    }
    const { options, remarkFinder } = this.body
    const { line, count, terminated } = scanner
    const isKept = this.kept.has(line)
    const misfit = count < width ? !options.padRows && !isKept : !scanner.isEmpty(width)
    const fault = misfit ? misfitError(line, count, width, terminated) : undefined
    if (fault && (isKept || width === 1)) throw fault
    if (count < width && !misfit) scanner.padTo(width)
    const row = isKept ? undefined : this.asOddRow(misfit)
    if (row) {
      if (this.oddRows.length === LONGEST_FOOTER) this.endOddRows()
      const isRemark = remarkFinder.isRemark(row)
      this.oddRows.push({ ...row, fault: isRemark ? undefined : fault })
      if (isRemark) return this.leaveOut('remark')
      if (misfit) return true
    } else {
      this.endOddRows()
      if (fault) throw fault
      if (this.afterEmptyRow) this.spacedRows++
    }
    if (count < width) this.paddedRows++
    return false
  }

  private asOddRow(misfit: boolean): OddRow | undefined {
    const { scanner } = this
    const { decoder, cells: columns } = this.body
    if (!misfit && this.oddRows.length === 0 && !this.looksSparse()) return undefined
    const cells = misfit ? scanner.texts(decoder) : columns.map((cell) => scanner.text(cell, decoder))
    // In a double-spaced file, a row that was cut short follows an empty line too.
    const afterEmptyRow = this.afterEmptyRow && (scanner.terminated || this.spacedRows < this.rows / 2)
    const row = { line: scanner.line, cells, afterEmptyRow, misfit }
    if (isValue(cells[0])) return undefined
    // Commas in an unquoted sentence split it into any number of cells.
    if (misfit)
      return !cells.some(isValue) || (/[\s:#]/.test(cells[0]) && !this.body.remarkFinder.isLabel(cells[0]))
        ? row
        : undefined
    return isSparse(row, columns.length) || (this.findings.has(row.line - 1) && isProse(cells)) ? row : undefined
  }

  private endOddRows(): void {
    const fault = this.oddRows.find((row) => row.fault)?.fault
    if (fault) throw fault
    this.oddRows = []
  }

  private findFooter(): void {
    const footer = this.body.remarkFinder.footer(this.oddRows, this.spacedRows > 0)
    const inFooter = this.oddRows.splice(this.oddRows.length - footer.length)
    this.overran = inFooter.some(({ line, misfit }) => !misfit && !this.findings.has(line))
    for (const finding of footer) this.findings.set(finding.line, finding)
    this.endOddRows()
  }
}

function isProse(cells: readonly string[]): boolean {
  return !cells.some(isValue) && cells.join(' ').split(' ').length > 2 * cells.length
}
