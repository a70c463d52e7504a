import { parsePlainNumber } from '../../cells/plain-number.ts'
import type { CellDecoder } from '../encoding.ts'
import { LABEL_WORDS, totalLabelOf } from '../rows/total-labels.ts'
import { TextPool } from '../text-pool.ts'
import type { DataRows } from './rows.ts'

/** A column of numbers, and a size that only a sum of many rows would reach. */
export interface Gauge {
  readonly cell: number
  readonly limit: number
  /** The limit's digits before the decimal mark. */
  readonly digits: number
}

const LOWER_CASE = 0x20
const LAST_SIGN = 0x3a
const TABLE_BITS = 16
const LETTER_E = 0x65
const STARTS = 1
const ENDS = 2

/** A hash of three bytes, whatever the case of their letters. */
function hashAt(bytes: Uint8Array, at: number, end: number): number {
  const third = at + 2 < end ? bytes[at + 2] : 0
  const three = ((bytes[at] | LOWER_CASE) << 16) | ((bytes[at + 1] | LOWER_CASE) << 8) | third | LOWER_CASE
  return Math.imul(three, 0x9e3779b1) >>> (32 - TABLE_BITS)
}

/** By hash, whether some label starts or ends so. */
function edgesOfLabels(): Uint8Array {
  const edges = new Uint8Array(2 ** TABLE_BITS)
  const encoder = new TextEncoder()
  for (const word of LABEL_WORDS) {
    for (const spelling of [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]) {
      const bytes = encoder.encode(spelling)
      edges[hashAt(bytes, 0, bytes.length)] |= STARTS
      if (bytes.length >= 3) edges[hashAt(bytes, bytes.length - 3, bytes.length)] |= ENDS
    }
  }
  return edges
}

/** False for most numbers below the gauge's limit, without parsing them. */
function mayExceed({ digits }: Gauge, bytes: Uint8Array, start: number, end: number, mark: number): boolean {
  let at = start
  while (at < end && bytes[at] !== mark) at++
  if (at - start >= digits) return true
  for (at = Math.max(start, end - 5); at < end - 1; at++) if ((bytes[at] | LOWER_CASE) === LETTER_E) return true
  return false
}

/**
 * Looks at every row as it is read, cheaply, for a sign that the file has totals: a label, or a huge number.
 * Only then is a large file read again to add up its columns.
 */
export class TotalsWatch {
  /** Positions among `cells`. */
  readonly labelled = new Set<number>()
  sawHugeNumber = false
  private readonly edges = edgesOfLabels()
  private readonly judged = new TextPool('labels')
  private readonly isLabel: boolean[] = []
  private readonly cells: Int32Array
  private readonly isOrdinary: (text: string) => boolean
  private readonly gauges: readonly Gauge[]
  private readonly mark: number
  private readonly decoder: CellDecoder

  constructor(
    cells: readonly number[],
    gauges: readonly Gauge[],
    mark: number,
    decoder: CellDecoder,
    isOrdinary: (text: string) => boolean,
  ) {
    this.isOrdinary = isOrdinary
    this.cells = Int32Array.from(cells)
    this.gauges = gauges
    this.mark = mark
    this.decoder = decoder
  }

  see(rows: DataRows): void {
    const { cells, edges } = this
    const { bytes, starts, ends } = rows.scanner
    for (let i = 0; i < cells.length; i++) {
      const end = ends[cells[i]]
      let start = starts[cells[i]]
      if (end - start > 1 && (bytes[start + 1] > LAST_SIGN || bytes[end - 2] > LAST_SIGN)) {
        const last = bytes[end - 1] <= LAST_SIGN ? end - 1 : end
        if (bytes[start] <= LAST_SIGN) start++
        const atStart = edges[hashAt(bytes, start, end)] & STARTS
        if (atStart || (last - start > 3 && edges[hashAt(bytes, last - 3, last)] & ENDS)) this.judge(rows, i)
      }
    }
    for (const gauge of this.gauges) {
      const start = starts[gauge.cell]
      const end = ends[gauge.cell]
      if (this.sawHugeNumber || !mayExceed(gauge, bytes, start, end, this.mark)) continue
      this.sawHugeNumber = Math.abs(parsePlainNumber(bytes, start, end, this.mark)) > gauge.limit
    }
  }

  private judge({ scanner }: DataRows, column: number): void {
    if (this.labelled.has(column)) return
    const cell = this.cells[column]
    const code = this.judged.codeOf(scanner.bytes, scanner.starts[cell], scanner.ends[cell])
    if (code === this.isLabel.length) {
      const text = scanner.text(cell, this.decoder)
      this.isLabel.push(totalLabelOf(text) !== undefined && !this.isOrdinary(text))
    }
    if (this.isLabel[code]) this.labelled.add(column)
  }
}
