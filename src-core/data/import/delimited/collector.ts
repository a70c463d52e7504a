import { hasTrailingTwins, showsMeasurement } from '../../cells/codes.ts'
import type { Conventions } from '../../cells/conventions.ts'
import { interpretText, type Interpreted } from '../../cells/interpret.ts'
import { missingRule, type MissingRule } from '../../cells/missing.ts'
import { losesDigits, parseNumber } from '../../cells/number-text.ts'
import { parsePlainNumber } from '../../cells/plain-number.ts'
import { byteText, withRoom } from '../bytes.ts'
import type { CellDecoder } from '../encoding.ts'
import { TextPool } from '../text-pool.ts'

const NO_MARK = -1
const ZERO = 0x30
const LONGEST_PLAIN_CELL = 40
const GROUPED = /^-?[1-9]\d{0,2}[., '][\d., ']+$/

/** The byte that the quick path takes as the decimal mark. Without evidence for one, it reads whole numbers only. */
export function markByte({ decimal, commaDelimited }: Conventions): number {
  const mark = decimal ?? (commaDelimited ? 'point' : undefined)
  return mark ? (mark === 'point' ? '.' : ',').charCodeAt(0) : NO_MARK
}

/** How a column is gathered. Of `possible codes`, a 1.10 must stay apart from a 1.1 until all are seen. */
export type Gathering = 'numbers' | 'possible codes' | 'texts'

/**
 * Gathers one column's cells: straight into numbers while they are plainly numbers, otherwise as distinct texts
 * that are judged together at the end. A cell that is no number `spoils` a numeric collector, since the spelling
 * of the earlier cells is gone; the column is then read again as text.
 */
export class Collector {
  readonly name: string
  /** Its position in a record. */
  readonly cell: number
  spoiled = false
  private values = new Float64Array()
  private codes = new Int32Array()
  private readonly pool: TextPool | undefined
  private readonly file: Conventions
  private readonly mark: number
  private readonly missing: MissingRule
  private readonly keepsZeros: boolean
  private groupedExample = ''

  constructor(name: string, cell: number, file: Conventions, gathering: Gathering) {
    this.name = name
    this.cell = cell
    this.file = file
    this.mark = markByte(file)
    this.missing = missingRule(file.options)
    this.pool = gathering === 'texts' ? new TextPool(name) : undefined
    this.keepsZeros = gathering === 'possible codes'
  }

  reserve(rows: number): void {
    if (this.pool) this.codes = withRoom(this.codes, rows)
    else if (!this.spoiled) this.values = withRoom(this.values, rows)
  }

  add(row: number, bytes: Uint8Array, start: number, end: number): void {
    if (this.pool) this.codes[row] = this.pool.codeOf(bytes, start, end)
    else if (!this.spoiled) {
      const value = parsePlainNumber(bytes, start, end, this.mark)
      this.values[row] = Number.isNaN(value) && start < end ? this.readUnusual(bytes, start, end) : value
      if (this.keepsZeros && bytes[end - 1] === ZERO && !Number.isInteger(value) && start < end) this.spoiled = true
    }
  }

  private readUnusual(bytes: Uint8Array, start: number, end: number): number {
    const text = byteText(bytes, start, Math.min(end, start + LONGEST_PLAIN_CELL + 1))
    if (this.missing.amongNumbers(text)) return NaN
    const { decimal, commaDelimited } = this.file
    const trusted = decimal === 'point' || (decimal === 'comma' && !commaDelimited)
    const value = trusted && text.length <= LONGEST_PLAIN_CELL && GROUPED.test(text) ? parseNumber(text, decimal) : NaN
    if (Number.isNaN(value) || losesDigits(text, value)) this.spoiled = true
    else this.groupedExample ||= `"${text}" was read as ${value}`
    return value
  }

  finish(rows: number, decoder: CellDecoder): Interpreted {
    const { name, pool, groupedExample } = this
    if (pool) return interpretText(pool.toColumn(this.codes.subarray(0, rows), decoder), this.file)
    return {
      column: { name, kind: 'number', values: this.values.subarray(0, rows) },
      notes: groupedExample ? [{ column: name, message: `In the column "${name}", ${groupedExample}.` }] : [],
    }
  }
}

/** The quickest way of gathering that takes all of these cells. */
export function gatheringFor(cells: readonly string[], file: Conventions): Gathering {
  const distinct = [...new Set(cells)]
  const gathering = distinct.some(showsMeasurement) && !hasTrailingTwins(distinct) ? 'numbers' : 'possible codes'
  const trial = new Collector('', 0, file, gathering)
  trial.reserve(1)
  const encoder = new TextEncoder()
  for (const text of distinct) {
    const bytes = encoder.encode(text)
    trial.add(0, bytes, 0, bytes.length)
    if (trial.spoiled) return 'texts'
  }
  return gathering
}
