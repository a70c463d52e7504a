import { groupStarts } from './grouping.ts'

/** A sparse matrix by rows: row r holds the entries from `starts[r]` up to `starts[r + 1]`. */
export interface SparseRows {
  readonly starts: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array
}

/** Collects a sparse matrix row by row. */
export class SparseBuilder {
  readonly #starts = [0]
  #columns: Int32Array
  #values: Float64Array
  #count = 0
  /** Where each column was last written by `addTo`. */
  readonly #places: Int32Array
  #rowStart = 0

  /** `width` is needed only by `addTo`. */
  constructor(expectedEntries: number, width = 0) {
    this.#columns = new Int32Array(expectedEntries + 1)
    this.#values = new Float64Array(expectedEntries + 1)
    this.#places = new Int32Array(width).fill(-1)
  }

  #grow(): void {
    const columns = new Int32Array(2 * this.#count)
    const values = new Float64Array(2 * this.#count)
    columns.set(this.#columns)
    values.set(this.#values)
    this.#columns = columns
    this.#values = values
  }

  /** A new entry in the current row. */
  push(column: number, value: number): void {
    if (this.#count === this.#columns.length) this.#grow()
    this.#columns[this.#count] = column
    this.#values[this.#count] = value
    this.#count++
  }

  /** Adds to the current row's entry in a column, which it makes if there is none. */
  addTo(column: number, value: number): void {
    const place = this.#places[column]
    if (place >= this.#rowStart) this.#values[place] += value
    else {
      this.#places[column] = this.#count
      this.push(column, value)
    }
  }

  endRow(): void {
    this.#starts.push(this.#count)
    this.#rowStart = this.#count
  }

  build(): SparseRows {
    return {
      starts: Int32Array.from(this.#starts),
      columns: this.#columns.subarray(0, this.#count),
      values: this.#values.subarray(0, this.#count),
    }
  }
}

export function transpose({ starts, columns, values }: SparseRows, width: number): SparseRows {
  const flipped = {
    starts: groupStarts({ codes: columns, count: width }),
    columns: new Int32Array(columns.length),
    values: new Float64Array(columns.length),
  }
  const next = flipped.starts.slice()
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let e = starts[row]; e < starts[row + 1]; e++) {
      const place = next[columns[e]]
      flipped.columns[place] = row
      flipped.values[place] = values[e]
      next[columns[e]] = place + 1
    }
  }
  return flipped
}

/** The given rows, in that order; undefined if they would have more than `mostEntries`. */
export function selectRows(matrix: SparseRows, rows: Int32Array, mostEntries: number): SparseRows | undefined {
  const { starts, columns, values } = matrix
  const entries = rows.reduce((total, row) => total + starts[row + 1] - starts[row], 0)
  if (entries > mostEntries) return undefined
  const selected = new SparseBuilder(entries)
  for (const row of rows) {
    for (let e = starts[row]; e < starts[row + 1]; e++) selected.push(columns[e], values[e])
    selected.endRow()
  }
  return selected.build()
}

/** The inner product of one row with a dense vector. */
export function rowDot({ starts, columns, values }: SparseRows, row: number, dense: Float64Array): number {
  let total = 0
  for (let e = starts[row], end = starts[row + 1]; e < end; e++) total += values[e] * dense[columns[e]]
  return total
}

/** dense += factor times one row. */
export function addRow(
  { starts, columns, values }: SparseRows,
  row: number,
  factor: number,
  dense: Float64Array,
): void {
  for (let e = starts[row], end = starts[row + 1]; e < end; e++) dense[columns[e]] += factor * values[e]
}

/** A symmetric matrix: diag + U + U' - W'W, with U strictly upper triangular. */
export interface SparseSymmetric {
  readonly diagonal: Float64Array
  readonly upper: SparseRows
  /** W: rows whose outer products are too large to write out. */
  readonly lowRank: SparseRows
}

export function timesSymmetric({ diagonal, upper, lowRank }: SparseSymmetric, x: Float64Array): Float64Array {
  const image = new Float64Array(x.length)
  for (let i = 0; i < x.length; i++) {
    image[i] += diagonal[i] * x[i] + rowDot(upper, i, x)
    addRow(upper, i, x[i], image)
  }
  for (let row = 0; row + 1 < lowRank.starts.length; row++) addRow(lowRank, row, -rowDot(lowRank, row, x), image)
  return image
}

/** The preconditioner (D + L) D⁻¹ (D + L)', where L is strictly lower triangular once the indices are put in `order`. */
export interface Triangle {
  readonly order: Int32Array
  /** D, by index. An index whose pivot is zero is held at zero. */
  readonly pivots: Float64Array
  /** Row k is the column of L under the k-th index of the order. */
  readonly later: SparseRows
}
