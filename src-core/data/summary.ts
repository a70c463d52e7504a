import { compareText, valueText } from './column.ts'
import { countKept } from './grid.ts'
import { listLookAlikes, lookAlikesToMention } from './look-alikes.ts'
import { formatDate, type Column, type ColumnKind, type NumberColumn, type Table, type TextColumn } from './table.ts'

export interface DistinctValue {
  /** As a filter or a treatment step takes it: a number, the text, or a date as 2020-03-04. */
  readonly value: number | string
  /** For display: the value label, if there is one. */
  readonly label: string
  readonly count: number
}

export interface DistinctValues {
  /** Ascending, up to the limit. */
  readonly values: readonly DistinctValue[]
  /** How many match the search. */
  readonly total: number
}

/** In days since 1970-01-01 for a date. */
export interface NumberSummary {
  readonly mean: number
  /** Absent for a single value. */
  readonly sd?: number
  readonly min: number
  readonly q1: number
  readonly median: number
  readonly q3: number
  readonly max: number
  /** Counts in bins of equal width from `min` to `max`. */
  readonly histogram: readonly number[]
}

/** Of the rows that pass the filters. */
export interface ColumnSummary {
  readonly name: string
  readonly kind: ColumnKind
  readonly label?: string
  readonly rows: number
  readonly missing: number
  readonly distinct: number
  /** The most frequent values, most frequent first. */
  readonly commonest: readonly DistinctValue[]
  /** Absent for text, and when every value is missing. */
  readonly numbers?: NumberSummary
  readonly whyNotNumber?: TextColumn['whyNotNumber']
  /** Names that may be one, listed for display. */
  readonly lookAlikes?: string
}

const HISTOGRAM_BINS = 20
const COMMONEST_SHOWN = 8

/** The distinct values of a column: level codes for text, ascending values otherwise. */
interface Frequencies {
  readonly keys: Float64Array
  readonly counts: Int32Array
}

function sortedValues({ values }: NumberColumn, keep: Uint8Array | undefined): Float64Array {
  const present = new Float64Array(values.length)
  let size = 0
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row]) || (keep && !keep[row])) continue
    present[size] = values[row]
    size++
  }
  return present.subarray(0, size).sort()
}

function runsOf(sorted: Float64Array): Frequencies {
  const keys = new Float64Array(sorted.length)
  const counts = new Int32Array(sorted.length)
  let size = 0
  for (let i = 0; i < sorted.length; i++) {
    if (i === 0 || sorted[i] !== sorted[i - 1]) {
      keys[size] = sorted[i]
      size++
    }
    counts[size - 1]++
  }
  return { keys: keys.subarray(0, size), counts: counts.subarray(0, size) }
}

function levelFrequencies({ codes, levels }: TextColumn, keep: Uint8Array | undefined): Frequencies {
  const counts = new Int32Array(levels.length)
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0 && (!keep || keep[row])) counts[codes[row]]++
  const keys = new Float64Array(levels.length).map((_, code) => code).filter((code) => counts[code] > 0)
  return { keys, counts: counts.filter((count) => count > 0) }
}

function labelOf(column: Column, key: number): string {
  return column.kind === 'text' ? column.levels[key] : valueText(column, key)
}

function entryAt(column: Column, { keys, counts }: Frequencies, position: number): DistinctValue {
  const key = keys[position]
  const value = column.kind === 'text' ? column.levels[key] : column.kind === 'date' ? formatDate(key) : key
  return { value, label: labelOf(column, key), count: counts[position] }
}

function commonestPositions(counts: Int32Array): number[] {
  const best: number[] = []
  for (let position = 0; position < counts.length; position++) {
    if (best.length === COMMONEST_SHOWN && counts[position] <= counts[best[COMMONEST_SHOWN - 1]]) continue
    best.push(position)
    best.sort((a, b) => counts[b] - counts[a]).splice(COMMONEST_SHOWN)
  }
  return best
}

function summariseNumbers(sorted: Float64Array): NumberSummary {
  const size = sorted.length
  const min = sorted[0]
  const max = sorted[size - 1]
  // Linear interpolation, as R's quantile() does by default.
  const quantile = (share: number) => {
    const position = share * (size - 1)
    const below = sorted[Math.floor(position)]
    return below + (position % 1) * (sorted[Math.ceil(position)] - below)
  }
  const median = quantile(0.5)
  const mean = median + sorted.reduce((sum, value) => sum + (value - median), 0) / size
  const histogram = new Array<number>(max > min ? HISTOGRAM_BINS : 1).fill(0)
  let squares = 0
  for (const value of sorted) {
    squares += (value - mean) ** 2
    histogram[Math.min(histogram.length - 1, Math.floor(((value - min) / (max - min)) * HISTOGRAM_BINS) || 0)]++
  }
  const sd = size > 1 ? Math.sqrt(squares / (size - 1)) : undefined
  return { mean, sd, min, q1: quantile(0.25), median, q3: quantile(0.75), max, histogram }
}

export function summariseColumn(table: Table, name: string): ColumnSummary {
  const column = table.column(name)
  const sorted = column.kind === 'text' ? new Float64Array() : sortedValues(column, table.keep)
  const frequencies = column.kind === 'text' ? levelFrequencies(column, table.keep) : runsOf(sorted)
  const rows = countKept(table)
  return {
    name,
    kind: column.kind,
    label: column.label,
    rows,
    missing: rows - frequencies.counts.reduce((sum, count) => sum + count, 0),
    distinct: frequencies.keys.length,
    commonest: commonestPositions(frequencies.counts).map((position) => entryAt(column, frequencies, position)),
    numbers: sorted.length > 0 ? summariseNumbers(sorted) : undefined,
    whyNotNumber: column.kind === 'text' ? column.whyNotNumber : undefined,
    lookAlikes: (column.kind === 'text' && listLookAlikes(lookAlikesToMention(column))) || undefined,
  }
}

/** The values in the kept rows, for ticking groups or picking a period. */
export function distinctValues(
  table: Table,
  name: string,
  { search = '', limit = 1000 }: { search?: string; limit?: number } = {},
): DistinctValues {
  const column = table.column(name)
  const frequencies =
    column.kind === 'text' ? levelFrequencies(column, table.keep) : runsOf(sortedValues(column, table.keep))
  const { keys } = frequencies
  const wanted = search.trim().toLowerCase()
  let positions = new Int32Array(keys.length).map((_, position) => position)
  if (wanted) positions = positions.filter((position) => labelOf(column, keys[position]).toLowerCase().includes(wanted))
  if (column.kind === 'text') positions.sort((a, b) => compareText(column.levels[keys[a]], column.levels[keys[b]]))
  return {
    values: Array.from(positions.subarray(0, limit), (position) => entryAt(column, frequencies, position)),
    total: positions.length,
  }
}
