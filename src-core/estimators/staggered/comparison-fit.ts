import { Cholesky } from '../../numerics/cholesky.ts'
import { type Grouping, positionOf } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { copyOf, dotAt, norm, scale, zeros } from '../../numerics/vectors.ts'
import type { SparseRows } from './sparse-rows.ts'

/** A mean of regressors with unit variance may stray this far from what a fit has seen, as single precision does. */
const STRAY = 1e-6
/** Narrow fits of many clusters are quicker to factor again than to keep. */
const KEPT = { fromWidth: 9, upToClusters: 200 }

/** X'WX of a regression, factored. */
export class Solver {
  readonly factor: Cholesky
  /** The combinations of coefficients that the rows leave open, each of length one. */
  readonly #open: Float64Array[] = []

  constructor(gram: Float64Array, references: Float64Array) {
    const size = references.length
    this.factor = new Cholesky(gram, size, references)
    for (let place = this.factor.rank; place < size; place++) {
      const lost = this.factor.pivots[place]
      const direction = this.factor.solve(copyOf(gram.subarray(lost * size, (lost + 1) * size)))
      direction[lost] = -1
      this.#open.push(scale(direction, 1 / norm(direction)))
    }
  }

  /** Whether the prediction at a mean is unique. `totals` is a weight and then weighted sums, less those in `without`. */
  predicts(totals: Float64Array, without?: Float64Array): boolean {
    const weight = totals[0] - (without?.[0] ?? 0)
    return this.#open.every((open) => {
      const along = dotAt(open, 0, totals, 1, open.length) - (without ? dotAt(open, 0, without, 1, open.length) : 0)
      return Math.abs(along) <= STRAY * weight
    })
  }
}

export const gramOf = perObject((matrix: SparseRows): Float64Array => {
  const gram = zeros(matrix.width ** 2)
  for (let i = 0; i < matrix.rows.length; i++) matrix.addProduct(i, matrix, i, 1, gram)
  return gram
})

/** A weighted regression on comparison rows, from which any cluster can be taken out by subtracting its sums. */
export class ComparisonFit {
  /** The regressors, times the root of the weights. */
  readonly design: SparseRows
  /** Gives X'Wy from the outcome on the frame. */
  readonly sums: SparseRows
  readonly whole: Solver
  readonly #references: Float64Array
  /** The cluster of each row of the design, ascending. */
  readonly #owners: number[]
  readonly #keepsAll: boolean
  readonly #without = new Map<number, Solver>()

  /** `scales` holds the sum of squares against which each column is judged to be collinear. */
  constructor(design: SparseRows, sums: SparseRows, cluster: Grouping, scales: Float64Array) {
    const gram = gramOf(design)
    this.design = design
    this.sums = sums
    this.#references = scales.map((least, j) => Math.max(least, gram[j * (design.width + 1)]))
    this.#owners = design.rows.map((row) => cluster.codes[row])
    this.#keepsAll = design.width >= KEPT.fromWidth || cluster.count <= KEPT.upToClusters
    this.whole = new Solver(gram, this.#references)
  }

  without(cluster: number): Solver {
    const known = this.#without.get(cluster)
    if (known) return known
    const first = positionOf(this.#owners, cluster)
    if (this.#owners[first] !== cluster) return this.whole
    const gram = copyOf(gramOf(this.design))
    for (let i = first; this.#owners[i] === cluster; i++) this.design.addProduct(i, this.design, i, -1, gram)
    const solver = new Solver(gram, this.#references)
    if (!this.#keepsAll) this.#without.clear()
    this.#without.set(cluster, solver)
    return solver
  }

  /** Subtracts A_g b from each cluster's slot, where A_g is its part of X'WX and b starts at `first` as well. */
  subtractProducts(coefficients: Float64Array, first: number, stride: number, out: Float64Array): void {
    const { starts, columns, values } = this.design
    this.#owners.forEach((cluster, i) => {
      const at = first + stride * cluster
      let fitted = 0
      for (let e = starts[i]; e < starts[i + 1]; e++) fitted += values[e] * coefficients[first + columns[e]]
      for (let e = starts[i]; e < starts[i + 1]; e++) out[at + columns[e]] -= fitted * values[e]
    })
  }
}
