// A x = b with the preconditioner CC', C = (D + L) / √D, is solved as (C⁻¹ A C⁻ᵀ) y = C⁻¹ b. Each stage of that product is
// a recurrence over numbered slots, which the `recur` kernel runs on several right-hand sides at once.
import { eachAlone } from './grouping.ts'
import { SparseBuilder, type SparseRows, type SparseSymmetric, transpose, type Triangle } from './sparse.ts'

/** The vectors among the slots, each `size` long. Scratch slots follow them. */
export const VECTORS = { direction: 0, unscaled: 1, image: 2, solution: 3, residual: 4, count: 5 }

/** Row r writes slot `targets[r]`, and its columns are the slots that it reads. */
export interface Recurrence extends SparseRows {
  readonly targets: Int32Array
}

export interface SplitSystem {
  readonly size: number
  readonly slots: number
  /** unscaled = C⁻ᵀ direction. */
  readonly backward: Recurrence
  /** Sets the image, which `forward` then replaces by C⁻¹ image, and `finish` completes. */
  readonly middle: Recurrence
  readonly forward: Recurrence
  readonly finish?: Recurrence
}

/** Ends a row of a sweep with one row of a triangle. Each of its columns has a slot and a factor. */
function pushSweep(
  out: SparseBuilder,
  { starts, columns, values }: SparseRows,
  row: number,
  slots: Int32Array,
  factors: Float64Array,
  common: number,
): void {
  for (let e = starts[row], end = starts[row + 1]; e < end; e++)
    out.push(slots[columns[e]], common * values[e] * factors[columns[e]])
  out.endRow()
}

function sweepsOf({ order, pivots, later }: Triangle): Pick<SplitSystem, 'backward' | 'forward'> {
  const size = order.length
  const inverseRoots = pivots.map((pivot) => (pivot > 0 ? 1 / Math.sqrt(pivot) : 0))
  const unscaled = eachAlone(size).codes.map((i) => VECTORS.unscaled * size + i)
  const images = order.map((i) => VECTORS.image * size + i)
  const inOrder = new Float64Array(size).map((_, place) => inverseRoots[order[place]])
  const ones = new Float64Array(size).fill(1)
  const earlier = transpose(later, size)
  const backward = new SparseBuilder(size + later.columns.length)
  const forward = new SparseBuilder(size + later.columns.length)
  for (let place = size - 1; place >= 0; place--) {
    backward.push(order[place], inOrder[place])
    pushSweep(backward, later, place, unscaled, ones, -inOrder[place] * inOrder[place])
  }
  for (let place = 0; place < size; place++) {
    forward.push(images[place], inOrder[place])
    pushSweep(forward, earlier, order[place], images, inOrder, -inOrder[place])
  }
  return {
    backward: { ...backward.build(), targets: order.toReversed().map((i) => unscaled[i]) },
    forward: { ...forward.build(), targets: images },
  }
}

/** image = a multiple of one vector plus a multiple of the unscaled one, entry by entry. */
function blend(vector: number, factors: Float64Array, unscaledFactors: Float64Array): Recurrence {
  const size = factors.length
  const rows = new SparseBuilder(2 * size)
  for (let i = 0; i < size; i++) {
    rows.push(vector * size + i, factors[i])
    rows.push(VECTORS.unscaled * size + i, unscaledFactors[i])
    rows.endRow()
  }
  return { ...rows.build(), targets: eachAlone(size).codes.map((i) => VECTORS.image * size + i) }
}

/**
 * Symmetric Gauss-Seidel, for a matrix with no low-rank part. Since A = (D + L) + (D + L)' - D, the two sweeps already
 * hold the product with A (Eisenstat 1981), so the preconditioner costs nothing.
 */
export function splitByOwnTriangle({ diagonal, upper }: SparseSymmetric): SplitSystem {
  const size = diagonal.length
  const roots = diagonal.map(Math.sqrt)
  const negated = diagonal.map((entry) => -entry)
  return {
    size,
    slots: VECTORS.count * size,
    ...sweepsOf({ order: eachAlone(size).codes, pivots: diagonal, later: upper }),
    middle: blend(VECTORS.direction, roots, negated),
    finish: blend(VECTORS.image, new Float64Array(size).fill(1), roots),
  }
}

/** With any other triangle. */
export function splitBy({ diagonal, upper, lowRank }: SparseSymmetric, triangle: Triangle): SplitSystem {
  const size = diagonal.length
  const unscaled = VECTORS.unscaled * size
  const scratch = VECTORS.count * size
  const rank = lowRank.starts.length - 1
  const product = new SparseBuilder(size + 2 * (upper.columns.length + lowRank.columns.length))
  const copyRow = ({ starts, columns, values }: SparseRows, row: number, firstSlot: number, sign: number): void => {
    for (let e = starts[row]; e < starts[row + 1]; e++) product.push(firstSlot + columns[e], sign * values[e])
  }
  for (let row = 0; row < rank; row++) {
    copyRow(lowRank, row, unscaled, 1)
    product.endRow()
  }
  const lower = transpose(upper, size)
  const loadings = transpose(lowRank, size)
  for (let i = 0; i < size; i++) {
    product.push(unscaled + i, diagonal[i])
    copyRow(lower, i, unscaled, 1)
    copyRow(upper, i, unscaled, 1)
    copyRow(loadings, i, scratch, -1)
    product.endRow()
  }
  const targets = eachAlone(rank + size).codes.map((row) =>
    row < rank ? scratch + row : VECTORS.image * size + row - rank,
  )
  return { size, slots: scratch + rank, ...sweepsOf(triangle), middle: { ...product.build(), targets } }
}

/** Jacobi's preconditioner: the diagonal alone. */
export function diagonalTriangle(pivots: Float64Array): Triangle {
  const later = { starts: new Int32Array(pivots.length + 1), columns: new Int32Array(0), values: new Float64Array(0) }
  return { order: eachAlone(pivots.length).codes, pivots, later }
}
