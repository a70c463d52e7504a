import type { Conventions } from '../../cells/conventions.ts'
import { parseNumber } from '../../cells/number-text.ts'
import { parsePlainNumber } from '../../cells/plain-number.ts'
import { EvidenceBuilder, planEvidence, type PlannedField } from '../rows/evidence.ts'
import type { Finding } from '../rows/findings.ts'
import { findTotals } from '../rows/totals.ts'
import { TextPool } from '../text-pool.ts'
import type { ReadRequest } from '../types.ts'
import { markByte } from './collector.ts'
import type { Body, DataRows } from './rows.ts'
import { TotalsWatch, type Gauge } from './watch.ts'

/** A file of fewer cells is added up whether or not it shows a sign of totals. */
const SMALL_FILE_CELLS = 100_000
const HUGE = 20
const MOST_GAUGES = 4
const ROWS_GAUGED = 300
const PROGRESS_ROWS = 2 ** 17

/** Finds the totals of a text file. `sampleColumns` are its first rows of data. */
export class FileTotals {
  readonly watch: TotalsWatch
  private readonly body: Body
  private readonly sampleColumns: readonly (readonly string[])[]
  private readonly conventions: Conventions

  constructor(body: Body, sampleColumns: readonly (readonly string[])[], conventions: Conventions) {
    this.body = body
    this.sampleColumns = sampleColumns
    this.conventions = conventions
    this.watch = new TotalsWatch(body.cells, this.gauges(), markByte(conventions), body.decoder, (text) =>
      this.isScattered(text),
    )
  }

  /** Once the watch has seen so many `rows`. `source` steps through them again. */
  find(source: DataRows, rows: number, onProgress: ReadRequest['onProgress']): Finding[] {
    const { watch, body } = this
    const isSmall = rows * body.cells.length <= SMALL_FILE_CELLS
    if (!isSmall && watch.labelled.size === 0 && !watch.sawHugeNumber && !this.sampleHasTotals()) return []
    const plan = planEvidence(this.sampleColumns, watch.labelled, rows, this.conventions)
    const evidence = new EvidenceBuilder(plan, this.conventions, rows)
    const cellOf = this.cellReader(source)
    for (let row = 1; row <= rows && source.next(); row++) {
      evidence.add(source.scanner.line, cellOf)
      if (row % PROGRESS_ROWS === 0) onProgress?.(source.share())
    }
    return findTotals(evidence.finish())
  }

  private cellReader({ scanner }: DataRows): (field: PlannedField) => number | string {
    const { cells, decoder } = this.body
    const mark = markByte(this.conventions)
    const pool = new TextPool('labels')
    const texts: string[] = []
    return ({ column, isText }) => {
      const { bytes, starts, ends } = scanner
      const cell = cells[column]
      if (starts[cell] === ends[cell]) return ''
      if (!isText) {
        const value = parsePlainNumber(bytes, starts[cell], ends[cell], mark)
        return Number.isNaN(value) ? scanner.text(cell, decoder) : value
      }
      const code = pool.codeOf(bytes, starts[cell], ends[cell])
      texts[code] ??= scanner.text(cell, decoder)
      return texts[code]
    }
  }

  /** A label that recurs all through the first rows, as an answer in a survey does, is judged by those rows. */
  private isScattered(text: string): boolean {
    return this.sampleColumns.some((cells) => {
      const thirds = [0, 1, 2].map((third) => cells.slice((third * ROWS_GAUGED) / 3, ((third + 1) * ROWS_GAUGED) / 3))
      return thirds.every((third) => third.includes(text))
    })
  }

  private sampleHasTotals(): boolean {
    const { sampleColumns, conventions } = this
    const rows = Math.min(ROWS_GAUGED, sampleColumns[0].length)
    const evidence = new EvidenceBuilder(planEvidence(sampleColumns, new Set(), rows, conventions), conventions, rows)
    for (let row = 0; row < rows; row++) evidence.add(row, ({ column }) => sampleColumns[column][row])
    return findTotals(evidence.finish()).length > 0
  }

  /** The last columns of numbers, but for those that only rise, as an identifier does. */
  private gauges(): Gauge[] {
    const gauges: Gauge[] = []
    for (let column = this.sampleColumns.length - 1; column >= 0 && gauges.length < MOST_GAUGES; column--) {
      const sizes = this.sampleColumns[column]
        .slice(1, ROWS_GAUGED)
        .map((text) => Math.abs(parseNumber(text, this.conventions.decimal ?? 'point')))
        .filter(Number.isFinite)
      const varies = sizes.some((size, row) => size < sizes[row - 1])
      if (!varies) continue
      const limit = HUGE * Math.max(...sizes)
      gauges.push({ cell: this.body.cells[column], limit, digits: Math.floor(Math.log10(limit)) + 1 })
    }
    return gauges
  }
}
