// The wild cluster bootstrap of a law on a panel. With weights v, cluster g's term is own_g v_g - share_g y, where y is
// one linear form for each shared row. Over the clusters of a row, with f = Σ share_g own_g v_g,
//   Σ (own_g v_g - share_g y)^2 = (f - y)^2 + Σ own_g^2 v_g^2 - f^2,
// so a balanced panel needs a form for each treated cluster, and only two for all the others.
import { clusterCoordinates, type Law } from '../../linear/laws/law.ts'
import type { ByCluster } from '../../linear/laws/leave-out.ts'
import type { Dense } from '../../numerics/matrix-product.ts'
import { addScaled, copyOf, scale, zeros } from '../../numerics/vectors.ts'
import type { DrawRun } from '../estimate.ts'
import { drawScores } from '../wild/from-influence.ts'
import { evaluateForms, type FormBlock, type Product, type Reduction, tiled } from '../wild/linear-forms.ts'
import { mostSharedRows, onSharedRows } from './row-products.ts'

/** The bootstrap's residuals are those of the model without the law, plus a multiple of z. */
export interface LawResiduals {
  readonly multiple: number
  /** Where each cluster's come from the fit without it. */
  readonly leftOut?: { residuals(): ByCluster; direction(): ByCluster }
}

/** A vector's products with the shared rows. Cluster g's are its share of a row here: by default, all of row g. */
interface OnRows {
  readonly products: Dense
  readonly by?: Pick<Law['rows'], 'rowOf' | 'shares'>
}

function baseOf(law: Law, { leftOut }: LawResiduals): ByCluster {
  return leftOut?.residuals() ?? { coordinates: law.panel.ofResiduals, own: law.onResiduals }
}

/** z_g'v_g for the bootstrap's residuals v. */
function ownOf(law: Law, residuals: LawResiduals): Float64Array {
  const { multiple, leftOut } = residuals
  const { own } = baseOf(law, residuals)
  return multiple === 0 ? own : addScaled(copyOf(own), multiple, leftOut?.direction().own ?? law.squares)
}

function slopeOnRows(law: Law, { leftOut }: LawResiduals): OnRows {
  if (leftOut) return { products: onSharedRows(law, 'leftOutDirection', leftOut.direction().coordinates) }
  return { products: onSharedRows(law, 'direction', law.rows.coordinates), by: law.rows }
}

function subtractSlope(
  { factors, width, groups }: FormBlock,
  count: number,
  multiple: number,
  { products, by }: OnRows,
): void {
  const { values, columns } = products
  for (let g = 0; g < groups; g++) {
    const factor = by ? multiple * by.shares[g] : multiple
    const from = (by ? by.rowOf[g] : g) * columns
    for (let row = 0, at = g * width + 1; row < count; row++) factors[at + row] -= factor * values[from + row]
  }
}

/** The forms are copied to the kernel at once, so all laws write theirs here. */
let room = new Float64Array(0)

/** The numerator, then f - y for each row, then f for each pooled row. */
function formsOf({ rows }: Law, own: Float64Array, { values, columns }: Dense): FormBlock {
  const { rowOf, shares, squares, pooled } = rows
  const count = squares.length
  const groups = own.length
  const width = tiled(1 + count + pooled)
  if (room.length < groups * width) room = new Float64Array(groups * width)
  const factors = room.subarray(0, groups * width).fill(0)
  for (let g = 0; g < groups; g++) {
    const at = g * width + 1
    factors[at - 1] = own[g]
    for (let row = 0; row < count; row++) factors[at + row] = -values[g * columns + row] - own[g] * squares[row]
    factors[at + rowOf[g]] += shares[g] * own[g]
    if (rowOf[g] < pooled) factors[at + count + rowOf[g]] = shares[g] * own[g]
  }
  return { firstGroup: 0, groups, width, factors }
}

function reductionOf(law: Law, residuals: LawResiduals, multiplier: number, unitSquares: boolean): Reduction {
  const { rowOf, squares, pooled } = law.rows
  const count = squares.length
  const own = ownOf(law, residuals)
  const name = residuals.leftOut ? 'leftOutResiduals' : 'residuals'
  const block = formsOf(law, own, onSharedRows(law, name, baseOf(law, residuals).coordinates))
  if (residuals.multiple !== 0) subtractSlope(block, count, residuals.multiple, slopeOnRows(law, residuals))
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
function onModel({ coordinates: { values, rows, columns }, own }: ByCluster): Float64Array {
  const wider = zeros(rows * (columns + 1))
  for (let g = 0; g < rows; g++) {
    for (let j = 0; j < columns; j++) wider[g * (columns + 1) + j] = values[g * columns + j]
    wider[g * (columns + 1) + columns] = own[g]
  }
  return wider
}

/** `multiplier` is CV1's small-sample factor. */
export function drawOnLaw(law: Law, residuals: LawResiduals, multiplier: number, run: DrawRun): void {
  const { plan, mayStopEarly, visit } = run
  if (law.rows.squares.length <= mostSharedRows(law.panel)) {
    const reduction = reductionOf(law, residuals, multiplier, plan.distribution === 'rademacher')
    return evaluateForms(reduction, 2, plan, mayStopEarly, visit)
  }
  const { multiple, leftOut } = residuals
  const loadings = onModel({ coordinates: clusterCoordinates(law), own: law.squares })
  const sums = onModel(baseOf(law, residuals))
  if (multiple !== 0) addScaled(sums, multiple, leftOut ? onModel(leftOut.direction()) : loadings)
  const series = [{ own: ownOf(law, residuals), sums }]
  drawScores({ width: law.panel.width + 1, loadings: scale(loadings, -1), multiplier, series }, run)
}
