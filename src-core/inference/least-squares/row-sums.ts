import type { Design } from '../../linear/design.ts'
import { dot, zeros } from '../../numerics/vectors.ts'
import type { LeastSquares, RowSums } from '../estimate.ts'

/** The sum over rows of z_a z_b u^2, for each pair of directions. */
export function robustSquares(directions: readonly Float64Array[], residuals: Float64Array): Float64Array {
  const size = directions.length
  const squares = zeros(size * size)
  for (let a = 0; a < size; a++) {
    for (let b = 0; b <= a; b++) {
      squares[a * size + b] = sumOfScoreProducts(directions[a], directions[b], residuals)
      squares[b * size + a] = squares[a * size + b]
    }
  }
  return squares
}

function sumOfScoreProducts(left: Float64Array, right: Float64Array, residuals: Float64Array): number {
  let total = 0
  for (let i = 0; i < residuals.length; i++) total += left[i] * residuals[i] * (right[i] * residuals[i])
  return total
}

/** Where a direction is constant within cells, every row of a cell carries the same share of it. */
function perDataRow({ frame: { cellRow, rootWeights }, directions }: Design): readonly Float64Array[] {
  if (!cellRow) return directions
  return directions.map((direction) => direction.map((_, i) => direction[cellRow[i]] / rootWeights[cellRow[i]]))
}

export function rowSumsOf({ fit: { design, residuals }, rowSquares }: LeastSquares): RowSums {
  const { observations } = design.frame
  return {
    observations,
    df: observations - design.span.rank,
    residualSquares: () => dot(residuals, residuals),
    robustSquares: () => rowSquares?.() ?? robustSquares(perDataRow(design), residuals),
  }
}
