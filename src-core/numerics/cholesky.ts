import { addRowProducts } from './matrix-product.ts'
import { type Destination, dotAt, zeros } from './vectors.ts'

/**
 * A rank-revealing Cholesky factor of a symmetric positive semidefinite matrix (row-major).
 * A direction counts as lost when what is left of its diagonal is below `tolerance` times its reference,
 * so the decision does not depend on units.
 */
export class Cholesky {
  readonly size: number
  readonly rank: number
  /** Indices in pivot order; those past `rank` are the lost ones. */
  readonly pivots: Int32Array
  /** Row i holds the factor's row for original index i. */
  readonly #lower: Float64Array
  readonly #work: Float64Array
  /** L^-1, with a column for each original index. */
  #whitener?: Float64Array

  constructor(matrix: Float64Array, size: number, reference?: ArrayLike<number>, tolerance = 1e-10) {
    const lower = zeros(size * size)
    const pivots = new Int32Array(size)
    const remaining = zeros(size)
    for (let i = 0; i < size; i++) {
      pivots[i] = i
      remaining[i] = matrix[i * size + i]
    }
    let rank = 0
    for (; rank < size; rank++) {
      let best = -1
      let bestShare = tolerance
      for (let place = rank; place < size; place++) {
        const i = pivots[place]
        const share = remaining[i] / (reference ? reference[i] : Math.abs(matrix[i * size + i]))
        if (share > bestShare) {
          best = place
          bestShare = share
        }
      }
      if (best < 0) break
      const pivot = pivots[best]
      pivots[best] = pivots[rank]
      pivots[rank] = pivot
      const root = Math.sqrt(remaining[pivot])
      lower[pivot * size + rank] = root
      for (let place = rank + 1; place < size; place++) {
        const i = pivots[place]
        const entry = (matrix[pivot * size + i] - dotAt(lower, i * size, lower, pivot * size, rank)) / root
        lower[i * size + rank] = entry
        remaining[i] -= entry * entry
      }
    }
    this.size = size
    this.rank = rank
    this.pivots = pivots
    this.#lower = lower
    this.#work = zeros(size)
  }

  /** Writes the `rank` entries of L^-1 b, whose squared length is b' A^- b. */
  whiten(b: Float64Array, atB: number, out: Float64Array, atOut: number): void {
    const lower = this.#lower
    for (let step = 0; step < this.rank; step++) {
      const row = this.pivots[step] * this.size
      out[atOut + step] = (b[atB + this.pivots[step]] - dotAt(lower, row, out, atOut, step)) / lower[row + step]
    }
  }

  /** `whiten` for each of `count` vectors that lie end to end. The destination must hold zeros. */
  whitenRows(rows: Float64Array, count: number, destination: Destination): void {
    const { size, rank } = this
    const { out, at, stride } = destination
    // The inverse costs as much as `size` vectors do, and the kernel pays only on longer ones.
    if (2 * count < size || size < 8) {
      for (let i = 0; i < count; i++) this.whiten(rows, i * size, out, at + i * stride)
      return
    }
    this.#whitener ??= this.#invertFactor()
    const whitener = { values: this.#whitener, rows: rank, columns: size }
    addRowProducts({ values: rows, rows: count, columns: size }, whitener, 1, destination)
  }

  #invertFactor(): Float64Array {
    const inverse = zeros(this.rank * this.size)
    for (let row = 0; row < this.rank; row++) {
      this.#work.fill(0)[row] = 1
      this.unwhiten(this.#work, inverse.subarray(row * this.size, (row + 1) * this.size))
    }
    return inverse
  }

  /** Writes L'^-1 w into `out`, with zeros for the lost indices. Overwrites `w`. */
  unwhiten(w: Float64Array, out: Float64Array): void {
    const lower = this.#lower
    for (let step = this.rank; step < this.size; step++) out[this.pivots[step]] = 0
    for (let step = this.rank - 1; step >= 0; step--) {
      const row = this.pivots[step] * this.size
      const value = w[step] / lower[row + step]
      out[this.pivots[step]] = value
      for (let earlier = 0; earlier < step; earlier++) w[earlier] -= value * lower[row + earlier]
    }
  }

  /** Replaces b by a solution of A x = b. */
  solve(b: Float64Array): Float64Array {
    this.whiten(b, 0, this.#work, 0)
    this.unwhiten(this.#work, b)
    return b
  }

  /** b' A^- b. */
  quadratic(b: Float64Array, at = 0): number {
    this.whiten(b, at, this.#work, 0)
    return dotAt(this.#work, 0, this.#work, 0, this.rank)
  }

  /** A generalized inverse. */
  inverse(): Float64Array {
    const inverse = zeros(this.size ** 2)
    for (let i = 0; i < this.size; i++) {
      const row = inverse.subarray(i * this.size, (i + 1) * this.size)
      row[i] = 1
      this.solve(row)
    }
    return inverse
  }
}
