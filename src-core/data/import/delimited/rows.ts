import { countOf } from '../../../contract/count.ts'
import { UserError } from '../../../contract/errors.ts'
import type { CellDecoder } from '../encoding.ts'
import { bodyNotes, isRemark, isTotal, type SampleRow } from '../layout.ts'
import type { ImportOptions } from '../options.ts'
import type { ImportNote } from '../types.ts'
import { RecordScanner } from './scanner.ts'
import type { TextFile, TextStream } from './text-stream.ts'

/** Where the table is in a text file. */
export interface Body {
  readonly file: TextFile
  readonly delimiter: string
  readonly decoder: CellDecoder
  readonly options: ImportOptions
  /** The data start after this line. */
  readonly afterLine: number
  /** Cells in a row. */
  readonly width: number
}

const LOWER_CASE = 0x20
const SECOND_LETTERS = [...'oru'].map((letter) => letter.charCodeAt(0))

/** The last line of data once `skipEnd` rows are left out, which takes a pass of its own. */
export function lastLineOf({ file, delimiter, options: { skipEnd } }: Body): number {
  if (!skipEnd) return Infinity
  const scanner = new RecordScanner(file.open(), delimiter)
  const recent: number[] = []
  let rows = 0
  while (scanner.next()) if (!scanner.isEmpty()) recent[rows++ % (skipEnd + 1)] = scanner.line
  return rows > skipEnd ? recent[rows % (skipEnd + 1)] : 0
}

/** Steps a scanner through the rows of data, past empty lines and remarks. Each row has exactly the table's width. */
export class DataRows {
  readonly scanner: RecordScanner
  private readonly stream: TextStream
  private readonly body: Body
  private readonly lastLine: number
  private readonly remarks: SampleRow[] = []
  private afterEmptyRow = false
  private rows = 0
  private firstTotal: { row: number; line: number } | undefined
  private spacedRows = 0
  private paddedRows = 0
  private unterminated = false
  private finished = false

  constructor(body: Body, lastLine: number) {
    this.body = body
    this.lastLine = lastLine
    this.stream = body.file.open()
    this.scanner = new RecordScanner(this.stream, body.delimiter)
  }

  next(): boolean {
    const { scanner } = this
    const { afterLine, width } = this.body
    while (scanner.next() && scanner.line <= this.lastLine) {
      if (scanner.line <= afterLine) continue
      if (scanner.count !== width || scanner.isEmpty(1)) {
        if (this.isPassedOver()) continue
        if (scanner.count !== width) this.fitToWidth()
      }
      if (this.afterEmptyRow) this.spacedRows++
      this.afterEmptyRow = false
      this.unterminated = !scanner.terminated
      this.rows++
      if (!this.firstTotal && this.startsWithTotal()) this.firstTotal = { row: this.rows, line: scanner.line }
      return true
    }
    this.finished = true
    return false
  }

  /** The line of the last row, if that turned out to be a total which should be left out. */
  totalLine(): number | undefined {
    const isLast = this.finished && this.rows > 1 && this.firstTotal?.row === this.rows
    return isLast && this.body.options.skipEnd === undefined ? this.firstTotal?.line : undefined
  }

  share(): number {
    return Math.min(1, this.scanner.offset / this.stream.expectedBytes())
  }

  notes(): ImportNote[] {
    const notes = bodyNotes(this.remarks, this.totalLine() !== undefined)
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

  private startsWithTotal(): boolean {
    const { bytes, starts, ends } = this.scanner
    // The second letter of "Total", "Grand total" or "Sum" settles most rows without making a string.
    if (ends[0] - starts[0] < 3 || !SECOND_LETTERS.includes(bytes[starts[0] + 1] | LOWER_CASE)) return false
    return isTotal(this.scanner.text(0, this.body.decoder))
  }

  private isPassedOver(): boolean {
    const { scanner } = this
    if (scanner.isEmpty()) return (this.afterEmptyRow = true)
    const { width, decoder } = this.body
    if (width === 1 || (scanner.count > width && !scanner.isEmpty(1))) return false
    const cells = scanner.texts(decoder)
    // In a double-spaced file, a row that was cut short follows an empty line too.
    const setApart = this.afterEmptyRow && (scanner.terminated || this.spacedRows < this.rows / 2)
    if (!isRemark(cells, width, setApart)) return false
    this.remarks.push({ line: scanner.line, cells })
    return true
  }

  private fitToWidth(): void {
    const { scanner } = this
    const { width, options } = this.body
    const { count, line } = scanner
    if (count > width && scanner.isEmpty(width)) return
    const mismatch = `${countOf(count, 'cell')}, where the table has ${countOf(width, 'column')}`
    if (count > width) {
      throw new UserError(
        `Line ${line} has ${mismatch}.`,
        'Put quotes around cells that contain the delimiter and give every column a name, ' +
          'or set the delimiter (--delimiter) and the line of the names (--header-row).',
      )
    }
    if (options.padRows) {
      scanner.padTo(width)
      this.paddedRows++
    } else if (scanner.terminated) {
      throw new UserError(
        `Line ${line} has only ${mismatch}, so the row is incomplete or the file is truncated.`,
        'Correct that line. If rows just omit their empty last cells, allow that (--pad-rows); ' +
          'if it is a footnote, leave out the rows at the end (--skip-end).',
      )
    } else {
      throw new UserError(
        `The file is truncated: it ends in the middle of line ${line}, which has ${mismatch}.`,
        'Copy or export it again. To go on without that line, leave it out (--skip-end 1).',
      )
    }
  }
}
