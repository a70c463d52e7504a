import { withoutFlag } from '../../cells/flags.ts'
import type { Conventions } from '../../cells/conventions.ts'
import { missingRule, type MissingRule } from '../../cells/missing.ts'
import { looksLikeNumber, parseNumber } from '../../cells/number-text.ts'
import { tidyText } from '../../cells/tidy-text.ts'
import type { DecimalMark } from '../options.ts'
import type { SampleRow } from './findings.ts'
import { isAbsent, isMost } from './values.ts'

/** A column as evidence. For text, the values are positions in `levels`. NaN is a blank. */
export interface Field {
  readonly values: Float64Array
  readonly levels?: readonly string[]
}

/** The columns by which totals are judged. They depend on the file alone, not on which columns a command reads. */
export interface Evidence {
  readonly lines: Int32Array
  readonly fields: readonly Field[]
}

export interface PlannedField {
  readonly column: number
  readonly isText: boolean
}

const MOST = { texts: 12, numbers: 24, cells: 16_000_000 }
const FEWEST_OF_EACH = 3
const CELLS_PROBED = 40

function holdsNumbers(cells: readonly string[], missing: MissingRule): boolean {
  const present = cells.filter((text) => !isAbsent(text, missing)).slice(0, CELLS_PROBED)
  return isMost(present, (text) => looksLikeNumber(withoutFlag(text))) && !present.some((text) => /^0\d+$/.test(text))
}

/** The first columns, which tend to identify a row, and a spread of the others. */
function someOf(columns: readonly number[], count: number): number[] {
  const first = count >> 1
  const step = Math.ceil((columns.length - first) / (count - first))
  return columns.filter((_, i) => i < first || (columns.length - 1 - i) % step === 0)
}

/** `labelled` are the columns in which some cell reads like the label of a total. */
export function planEvidence(
  sampleColumns: readonly (readonly string[])[],
  labelled: ReadonlySet<number>,
  rows: number,
  { options }: Conventions,
): PlannedField[] {
  const missing = missingRule(options)
  const room = Math.max(FEWEST_OF_EACH, Math.floor(MOST.cells / Math.max(1, rows) / 2))
  const others = someOf([...sampleColumns.keys()], 4 * MOST.numbers).filter((column) => !labelled.has(column))
  const numbers = others.filter((column) => holdsNumbers(sampleColumns[column], missing))
  const texts = others.filter((column) => !numbers.includes(column)).slice(0, Math.min(room, MOST.texts))
  return [
    ...[...[...labelled].slice(0, MOST.texts), ...texts].map((column) => ({ column, isText: true })),
    ...someOf(numbers, Math.min(room, MOST.numbers)).map((column) => ({ column, isText: false })),
  ].sort((a, b) => a.column - b.column)
}

export class EvidenceBuilder {
  private readonly plan: readonly PlannedField[]
  private readonly missing: MissingRule
  private readonly decimal: DecimalMark
  private readonly codes: Map<string, number>[]
  private readonly values: Float64Array[]
  private readonly lines: Int32Array
  private rows = 0

  constructor(plan: readonly PlannedField[], { options, decimal = 'point' }: Conventions, mostRows: number) {
    this.plan = plan
    this.missing = missingRule(options)
    this.decimal = decimal
    this.codes = plan.map(() => new Map<string, number>())
    this.values = plan.map(() => new Float64Array(mostRows))
    this.lines = new Int32Array(mostRows)
  }

  add(line: number, cellOf: (field: PlannedField) => number | string): void {
    const row = this.rows
    this.rows++
    this.lines[row] = line
    for (let i = 0; i < this.plan.length; i++) {
      const cell = cellOf(this.plan[i])
      if (this.plan[i].isText) this.values[i][row] = this.codeOf(String(cell), this.codes[i])
      else this.values[i][row] = typeof cell === 'number' ? cell : parseNumber(withoutFlag(cell), this.decimal)
    }
  }

  finish(): Evidence {
    const fields = this.plan.map(({ isText }, i) => ({
      values: this.values[i].subarray(0, this.rows),
      levels: isText ? [...this.codes[i].keys()].map(tidyText) : undefined,
    }))
    return { lines: this.lines.subarray(0, this.rows), fields }
  }

  private codeOf(text: string, codes: Map<string, number>): number {
    const known = codes.get(text)
    if (known !== undefined) return known
    if (text === '-' || this.missing.inText(text)) return NaN
    codes.set(text, codes.size)
    return codes.size - 1
  }
}

export function rowOf({ lines, fields }: Evidence, row: number): SampleRow {
  const cells = fields.map(({ values, levels }) => {
    if (Number.isNaN(values[row])) return ''
    return levels ? levels[values[row]] : String(Number(values[row].toPrecision(12)))
  })
  return { line: lines[row], cells }
}
