/** Where the coefficients or sums of a cluster start in an array: at `first` plus `stride` times its code. */
export interface Slots {
  readonly first: number
  /** Zero where all clusters share one slot. */
  readonly stride: number
  /** The cluster of each row of the frame. */
  readonly clusters: Int32Array
}

/** A matrix S on some rows of a frame, built row by row with the clusters in order. S'y is a few sums of the outcome. */
export class SparseRows {
  readonly width: number
  readonly rows: number[] = []
  /** Row i holds the entries from `starts[i]` up to `starts[i + 1]`. */
  readonly starts = [0]
  readonly columns: number[] = []
  readonly values: number[] = []

  constructor(width: number) {
    this.width = width
  }

  add(column: number, value: number): void {
    if (value === 0) return
    this.columns.push(column)
    this.values.push(value)
  }

  /** Gives the entries that were added since the last call to a row of the frame. */
  endRow(row: number): void {
    if (this.columns.length === this.starts[this.rows.length]) return
    this.rows.push(row)
    this.starts.push(this.columns.length)
  }

  /** Adds S times the coefficients to a vector on the frame. */
  spread(coefficients: Float64Array, { first, stride, clusters }: Slots, out: Float64Array): void {
    const { rows, starts, columns, values } = this
    for (let i = 0; i < rows.length; i++) {
      const at = first + stride * clusters[rows[i]]
      let total = 0
      for (let e = starts[i]; e < starts[i + 1]; e++) total += values[e] * coefficients[at + columns[e]]
      out[rows[i]] += total
    }
  }

  /** Adds S' times a vector on the frame to the sums. */
  gather(vector: Float64Array, { first, stride, clusters }: Slots, sums: Float64Array): void {
    const { rows, starts, columns, values } = this
    for (let i = 0; i < rows.length; i++) {
      const at = first + stride * clusters[rows[i]]
      const value = vector[rows[i]]
      for (let e = starts[i]; e < starts[i + 1]; e++) sums[at + columns[e]] += values[e] * value
    }
  }

  /** Adds `factor` times the outer product of row i with row j of another matrix. */
  addProduct(i: number, other: SparseRows, j: number, factor: number, product: Float64Array): void {
    const { columns, values, starts, width } = other
    for (let e = this.starts[i]; e < this.starts[i + 1]; e++) {
      const at = this.columns[e] * width
      const left = factor * this.values[e]
      for (let f = starts[j]; f < starts[j + 1]; f++) product[at + columns[f]] += left * values[f]
    }
  }
}
