// One law on a panel. Its regressor x has the coordinates c = Q'x, and adds the direction z = (x - Qc) / length.
import type { Dense } from '../../numerics/matrix-product.ts'
import { dot, dotAt, range, scale, sum, wholeZeros, zeros } from '../../numerics/vectors.ts'
import type { LawPanel } from './panel.ts'

/** Lengths come from differences of squares. Where less than these shares are left, those lose too many digits. */
const LEAST_LEFT = { ofWithin: 1e-4, ofWhole: 1e-8, ofResiduals: 1e-6 }

/** Untreated clusters of one pattern have Q_g'z_g in proportion, and so share a row. Each treated one has its own. */
export interface SharedRows {
  /** Cluster g's Q_g'z_g is its share of its row here, and its z_g'z_g that share of `squares`. */
  readonly coordinates: Dense
  readonly squares: Float64Array
  readonly rowOf: Int32Array
  /** Their squares add up to one in each row. */
  readonly shares: Float64Array
  /** The rows that may have several clusters come first, and are this many. */
  readonly pooled: number
}

export interface Law {
  readonly panel: LawPanel
  /** Each cluster's start; -1 is never. */
  readonly starts: Int32Array
  readonly treated: readonly number[]
  /** c. */
  readonly coordinates: Float64Array
  readonly length: number
  readonly rows: SharedRows
  /** z_g'z_g: the partial leverages. */
  readonly squares: Float64Array
  /** z_g'u_g for the residuals u of the model without the law, and their sum, which is the estimate times `length`. */
  readonly onResiduals: Float64Array
  readonly coordinate: number
}

type Regressor = Pick<Law, 'panel' | 'starts' | 'treated' | 'coordinates' | 'length'>

function sharedRowsOf({ panel, starts, treated, coordinates, length }: Regressor): SharedRows {
  const { width, patterns } = panel
  const { ofCluster, scales, pooled } = patterns
  const images = patterns.times(coordinates)
  const rowOf = wholeZeros(starts.length)
  rowOf.set(ofCluster)
  const patternOf = range(patterns.matrices.length)
  for (const g of treated) {
    if (ofCluster[g] >= pooled) continue
    rowOf[g] = patternOf.length
    patternOf.push(ofCluster[g])
  }
  const count = patternOf.length
  const sizes = zeros(count)
  for (let g = 0; g < starts.length; g++) sizes[rowOf[g]] += scales[g] * scales[g]
  for (let row = 0; row < count; row++) sizes[row] = Math.sqrt(sizes[row])
  const shares = zeros(starts.length)
  for (let g = 0; g < starts.length; g++) shares[g] = scales[g] / sizes[rowOf[g]]

  const values = zeros(count * width)
  const squares = zeros(count)
  for (let row = 0; row < count; row++) {
    const at = patternOf[row] * width
    const factor = -sizes[row] / length
    for (let j = 0; j < width; j++) values[row * width + j] = factor * images[at + j]
    squares[row] = (sizes[row] * dotAt(coordinates, 0, images, at, width)) / length ** 2
  }
  for (const g of treated) {
    const own = panel.starts[starts[g]]()
    const row = rowOf[g]
    for (let j = 0; j < width; j++) values[row * width + j] += own.coordinates[g * width + j] / length
    squares[row] += (own.squares[g] - 2 * dotAt(coordinates, 0, own.coordinates, g * width, width)) / length ** 2
  }
  return { coordinates: { values, rows: count, columns: width }, squares, rowOf, shares, pooled }
}

function regressorOf(panel: LawPanel, starts: Int32Array): Regressor | undefined {
  const { width } = panel
  const treated: number[] = []
  const coordinates = zeros(width)
  let within = 0
  let whole = 0
  for (let g = 0; g < starts.length; g++) {
    if (starts[g] < 0) continue
    const own = panel.starts[starts[g]]()
    treated.push(g)
    for (let j = 0; j < width; j++) coordinates[j] += own.coordinates[g * width + j]
    within += own.squares[g]
    whole += own.weights[g]
  }
  const left = within - dot(coordinates, coordinates)
  if (!(left > LEAST_LEFT.ofWithin * within && left > LEAST_LEFT.ofWhole * whole)) return undefined
  return { panel, starts, treated, coordinates, length: Math.sqrt(left) }
}

/** Undefined where the controls nearly explain the law, or the law the outcome. */
export function lawOn(panel: LawPanel, starts: Int32Array): Law | undefined {
  const regressor = regressorOf(panel, starts)
  if (!regressor) return undefined
  const { treated, coordinates, length } = regressor
  const { width, ofResiduals, residualSquares } = panel
  const onResiduals = zeros(starts.length)
  for (let g = 0; g < starts.length; g++) onResiduals[g] = -dotAt(ofResiduals.values, g * width, coordinates, 0, width)
  for (const g of treated) onResiduals[g] += panel.starts[starts[g]]().onResiduals[g]
  const coordinate = sum(scale(onResiduals, 1 / length))
  if (!(residualSquares - coordinate ** 2 > LEAST_LEFT.ofResiduals * residualSquares)) return undefined
  const rows = sharedRowsOf(regressor)
  const squares = zeros(starts.length)
  for (let g = 0; g < starts.length; g++) squares[g] = rows.shares[g] * rows.squares[rows.rowOf[g]]
  return { panel, starts, treated, coordinates, length, rows, squares, onResiduals, coordinate }
}

/** Q_g'z_g, with a row for every cluster. */
export function clusterCoordinates({ rows: { coordinates, rowOf, shares } }: Law): Dense {
  const { columns } = coordinates
  const values = zeros(rowOf.length * columns)
  for (let g = 0; g < rowOf.length; g++)
    for (let j = 0; j < columns; j++) values[g * columns + j] = shares[g] * coordinates.values[rowOf[g] * columns + j]
  return { values, rows: rowOf.length, columns }
}
