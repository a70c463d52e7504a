// The wild cluster bootstrap of a law on a panel. With weights v, cluster g's term is own_g v_g - share_g y, where y is
// one linear form for each shared row. Over the clusters of a row, with f = Σ share_g own_g v_g,
//   Σ (own_g v_g - share_g y)^2 = (f - y)^2 + Σ own_g^2 v_g^2 - f^2,
// so a balanced panel needs a form for each treated cluster, and only two for all the others.
import { clusterCoordinates, type Law } from '../../linear/laws/law.ts'
import type { ByCluster } from '../../linear/laws/leave-out.ts'
import { type Dense, rowProducts } from '../../numerics/matrix-product.ts'
import { lazy } from '../../numerics/memo.ts'
import { addScaled, copyOf, scale, zeros } from '../../numerics/vectors.ts'
import type { DrawRun } from '../estimate.ts'
import { drawScores } from '../wild/from-influence.ts'
import { evaluateForms, type FormBlock, type Product, type Reduction, tiled } from '../wild/linear-forms.ts'

/** Beyond this many rows for each column of Q, the coordinates themselves make fewer forms. */
const MOST_ROWS_A_COLUMN = 8

/** A vector v that residuals are made of. */
export interface Ingredient {
  /** z_g'v_g. */
  readonly own: Float64Array
  coordinates(): Dense
  /** For each cluster, the product of Q_g'v_g with each of the law's shared rows. */
  onRows(): Float64Array
}

export function ingredientOf({ rows }: Law, { own, coordinates }: ByCluster): Ingredient {
  return { own, coordinates: () => coordinates, onRows: lazy(() => rowProducts(coordinates, rows.coordinates)) }
}

/** z itself, whose products repeat from cluster to cluster. */
export function directionOf(law: Law): Ingredient {
  const { coordinates, rowOf, shares } = law.rows
  const onRows = (): Float64Array => {
    const count = coordinates.rows
    const gram = rowProducts(coordinates, coordinates)
    const products = zeros(rowOf.length * count)
    for (let g = 0; g < rowOf.length; g++)
      for (let row = 0; row < count; row++) products[g * count + row] = shares[g] * gram[rowOf[g] * count + row]
    return products
  }
  return { own: law.squares, coordinates: () => clusterCoordinates(law), onRows }
}

/** The bootstrap's residuals: `base` plus a multiple of `slope`. */
export interface LawResiduals {
  readonly base: Ingredient
  readonly slope: () => Ingredient
  readonly multiple: number
}

function blend({ base, slope, multiple }: LawResiduals, part: (of: Ingredient) => Float64Array): Float64Array {
  return multiple === 0 ? part(base) : addScaled(copyOf(part(base)), multiple, part(slope()))
}

/** The numerator, then f - y for each row, then f for each pooled row. */
function formsOf({ rows }: Law, own: Float64Array, onRows: Float64Array): FormBlock {
  const { rowOf, shares, squares, pooled } = rows
  const count = squares.length
  const groups = own.length
  const width = tiled(1 + count + pooled)
  const factors = zeros(groups * width)
  for (let g = 0; g < groups; g++) {
    const at = g * width + 1
    factors[at - 1] = own[g]
    for (let row = 0; row < count; row++) factors[at + row] = -onRows[g * count + row] - own[g] * squares[row]
    factors[at + rowOf[g]] += shares[g] * own[g]
    if (rowOf[g] < pooled) factors[at + count + rowOf[g]] = shares[g] * own[g]
  }
  return { firstGroup: 0, groups, width, factors }
}

function reductionOf(law: Law, residuals: LawResiduals, multiplier: number, unitSquares: boolean): Reduction {
  const { rowOf, squares, pooled } = law.rows
  const count = squares.length
  const own = blend(residuals, (of) => of.own)
  const block = formsOf(
    law,
    own,
    blend(residuals, (of) => of.onRows()),
  )
  const products: Product[] = [
    { moment: 0, multiplier: 1, left: 0, length: 1 },
    { moment: 1, multiplier, left: 1, right: 1, length: count },
  ]
  if (pooled === 0) return { blocks: [block], products }
  products.push({ moment: 1, multiplier: -multiplier, left: 1 + count, right: 1 + count, length: pooled })
  const factors = zeros(2 * own.length)
  let total = 0
  for (let g = 0; g < own.length; g++) {
    factors[2 * g] = rowOf[g] < pooled ? own[g] * own[g] : 0
    total += factors[2 * g]
  }
  if (unitSquares) {
    products.push({ moment: 1, multiplier: multiplier * total, length: 1 })
    return { blocks: [block], products }
  }
  products.push({ moment: 1, multiplier, left: block.width, length: 1 })
  return { blocks: [block, { firstGroup: 0, groups: own.length, width: 2, factors, squared: true }], products }
}

/** Each cluster's coordinates on Q, and then on z. */
function withLast({ values, rows, columns }: Dense, last: Float64Array): Float64Array {
  const wider = zeros(rows * (columns + 1))
  for (let g = 0; g < rows; g++) {
    for (let j = 0; j < columns; j++) wider[g * (columns + 1) + j] = values[g * columns + j]
    wider[g * (columns + 1) + columns] = last[g]
  }
  return wider
}

/** `multiplier` is CV1's small-sample factor. */
export function drawOnLaw(law: Law, residuals: LawResiduals, multiplier: number, run: DrawRun): void {
  const { plan, mayStopEarly, visit } = run
  const width = law.panel.width + 1
  if (law.rows.squares.length <= MOST_ROWS_A_COLUMN * width) {
    const reduction = reductionOf(law, residuals, multiplier, plan.distribution === 'rademacher')
    return evaluateForms(reduction, 2, plan, mayStopEarly, visit)
  }
  const loadings = scale(withLast(clusterCoordinates(law), law.squares), -1)
  const sums = blend(residuals, (of) => withLast(of.coordinates(), of.own))
  drawScores({ width, loadings, multiplier, series: [{ own: blend(residuals, (of) => of.own), sums }] }, run)
}
