import { UserError } from '../../../contract/errors.ts'
import { cellTooLong, checkShape, LIMITS } from '../../limits.ts'
import { CHUNK_BYTES, withRoom } from '../bytes.ts'
import type { CellDecoder } from '../encoding.ts'
import type { TextStream } from './text-stream.ts'

const FIRST_CHUNK_BYTES = 2 ** 13
const NUL = 0
const LF = 0x0a
const CR = 0x0d
const SPACE = 0x20
const QUOTE = 0x22
/** What `scanQuoted` returns in place of a position. */
const NEEDS_MORE = -1
const NOT_QUOTED = -2

const isPadding = (byte: number) => byte <= SPACE

function strayNul(line: number): UserError {
  return new UserError(
    `Line ${line} holds a NUL character (a zero byte), which is not text. The file may be damaged or only partly written.`,
    'Copy or export the file again, or delete that character in a text editor.',
  )
}

/** Splits delimited text into records. Cells stay where they are in `bytes`, trimmed and without their quotes. */
export class RecordScanner {
  bytes = new Uint8Array()
  starts = new Int32Array(64)
  ends = new Int32Array(64)
  count = 0
  /** Where the record starts, from 1. */
  line = 0
  /** False for a last record that no line ending follows. */
  terminated = true
  /** Bytes of UTF-8 up to the end of the record. */
  offset = 0

  private readonly stream: TextStream
  private readonly delimiter: number
  /** It starts small, since a look at the first rows needs little. */
  private chunk = FIRST_CHUNK_BYTES
  private position = 0
  private filled = 0
  private exhausted = false
  private nextLine = 1
  private quotedLines = 0
  private readonly escapedCells: number[] = []

  constructor(stream: TextStream, delimiter: string) {
    this.stream = stream
    this.delimiter = delimiter.charCodeAt(0)
  }

  /** Moves to the next record; false at the end. */
  next(): boolean {
    for (;;) {
      if (this.position < this.filled && this.scan()) return true
      if (this.exhausted) return false
      this.refill()
    }
  }

  isEmpty(from = 0): boolean {
    for (let cell = from; cell < this.count; cell++) if (this.starts[cell] < this.ends[cell]) return false
    return true
  }

  text(cell: number, decoder: CellDecoder): string {
    return decoder.decode(this.bytes.subarray(this.starts[cell], this.ends[cell]))
  }

  texts(decoder: CellDecoder): string[] {
    return Array.from({ length: this.count }, (_, cell) => this.text(cell, decoder))
  }

  /** Adds empty cells to the record. */
  padTo(width: number): void {
    while (this.starts.length < width) this.widen()
    for (; this.count < width; this.count++) {
      this.starts[this.count] = 0
      this.ends[this.count] = 0
    }
  }

  private refill(): void {
    const kept = this.filled - this.position
    if (kept > LIMITS.rowBytes) {
      throw new UserError(
        `Line ${this.nextLine} is longer than 64 MB.`,
        'Check that the file is a table, with a row on each line.',
      )
    }
    this.bytes.copyWithin(0, this.position, this.filled)
    this.bytes = withRoom(this.bytes, kept + this.chunk + 1)
    this.chunk = Math.min(CHUNK_BYTES, 2 * this.chunk)
    const pulled = this.stream.pull(this.bytes.subarray(kept, -1))
    this.exhausted = pulled === 0
    this.position = 0
    this.filled = kept + pulled
    // This line feed ends every loop over the bytes, which saves them a test for the end of the buffer.
    this.bytes[this.filled] = LF
  }

  /** False if the record runs past the bytes at hand. */
  private scan(): boolean {
    const { bytes, delimiter, filled } = this
    let at = this.position
    let count = 0
    this.quotedLines = 0
    if (this.escapedCells.length > 0) this.escapedCells.length = 0
    for (; ; at++) {
      if (count === this.starts.length) this.widen()
      let byte = bytes[at]
      while (byte === SPACE) {
        at++
        byte = bytes[at]
      }
      const afterQuotes = byte === QUOTE ? this.scanQuoted(at, count) : NOT_QUOTED
      if (afterQuotes === NEEDS_MORE) return false
      if (afterQuotes === NOT_QUOTED) {
        const start = at
        while (byte !== delimiter && (byte > CR || (byte !== LF && byte !== CR && byte !== NUL))) {
          at++
          byte = bytes[at]
        }
        if (byte === NUL) throw strayNul(this.nextLine + this.quotedLines)
        this.setCell(count, start, at)
      } else at = afterQuotes
      count++
      if (bytes[at] !== delimiter) break
    }
    // A CR as the last byte at hand may be half of a CR LF.
    if (at + 1 >= filled && !this.exhausted) return false
    const end = Math.min(filled, at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1))
    const trailingSpaces = delimiter === SPACE && count > 1 && bytes[at - 1] === SPACE
    this.count = trailingSpaces ? count - 1 : count
    this.terminated = at < filled
    this.offset += end - this.position
    this.position = end
    this.line = this.nextLine
    this.nextLine += 1 + this.quotedLines
    for (let i = 0; i < this.escapedCells.length; i++) this.unescape(this.escapedCells[i])
    return true
  }

  private setCell(cell: number, start: number, end: number): void {
    const { bytes } = this
    while (end > start && isPadding(bytes[end - 1])) end--
    while (start < end && isPadding(bytes[start])) start++
    if (end - start > LIMITS.cellBytes) throw cellTooLong(`Line ${this.nextLine}`)
    this.starts[cell] = start
    this.ends[cell] = end
  }

  /** Records the cell that opens with a quote at `opening`, and returns where its delimiter is. */
  private scanQuoted(opening: number, cell: number): number {
    const { bytes, filled, delimiter } = this
    let escaped = false
    let lines = 0
    let closing = opening + 1
    for (; closing < filled; closing++) {
      if (bytes[closing] > QUOTE) continue
      if (bytes[closing] === LF) lines++
      if (bytes[closing] === NUL) throw strayNul(this.nextLine + this.quotedLines + lines)
      if (bytes[closing] !== QUOTE) continue
      if (bytes[closing + 1] !== QUOTE) break
      escaped = true
      closing++
    }
    if (closing - opening > LIMITS.cellBytes + 1) throw cellTooLong(`Line ${this.nextLine}`)
    if (closing >= filled && !this.exhausted) return NEEDS_MORE
    let after = closing + 1
    while (delimiter !== SPACE && bytes[after] === SPACE) after++
    const closed = closing < filled && (bytes[after] === delimiter || bytes[after] === LF || bytes[after] === CR)
    // A cell such as "Big" Joe merely starts with a quotation.
    if (!closed && closing < filled && lines === 0) return NOT_QUOTED
    if (!closed) {
      throw new UserError(
        `A quotation mark in line ${this.nextLine + this.quotedLines} is never closed, so the file is truncated or has a stray one.`,
        'Copy or export the file again, or correct that line.',
      )
    }
    this.setCell(cell, opening + 1, closing)
    if (escaped) this.escapedCells.push(cell)
    this.quotedLines += lines
    return after
  }

  private unescape(cell: number): void {
    const { bytes } = this
    let written = this.starts[cell]
    for (let at = written; at < this.ends[cell]; at += bytes[at] === QUOTE ? 2 : 1) {
      bytes[written] = bytes[at]
      written++
    }
    this.ends[cell] = written
  }

  private widen(): void {
    checkShape(0, this.starts.length)
    this.starts = withRoom(this.starts, this.starts.length + 1)
    this.ends = withRoom(this.ends, this.starts.length)
  }
}
