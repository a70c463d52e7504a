// Leaving a cluster out of a panel's controls. With J_g = (I - Q_g'Q_g)^-, the residuals v_g become v_g + Q_g J_g Q_g'v_g
// (Woodbury), whose coordinates are J_g Q_g'v_g.
import { Cholesky } from '../../numerics/cholesky.ts'
import type { Dense } from '../../numerics/matrix-product.ts'
import { perObject } from '../../numerics/memo.ts'
import { KeptMatrices } from '../../numerics/small-products.ts'
import { copyOf, dot, dotAt, norm, scale, zeros } from '../../numerics/vectors.ts'
import { NULL_EIGENVALUE } from '../cluster-iteration.ts'
import { clusterCoordinates, type Law } from './law.ts'
import type { LawPanel } from './panel.ts'

const leavingOutOf = perObject(({ patterns: { matrices, ofCluster, scales }, width }: LawPanel) => {
  const ones = zeros(width).fill(1)
  const lengths = matrices.map(norm)
  const inverses: Float64Array[] = []
  const places = new Map<string, number>()
  const inverseOf = ofCluster.map((pattern, g) => {
    const key = `${pattern} ${scales[g].toPrecision(14)}`
    if (!places.has(key)) {
      const matrix = scale(copyOf(matrices[pattern]), -scales[g])
      for (let j = 0; j < width; j++) matrix[j * (width + 1)] += 1
      places.set(key, inverses.length)
      inverses.push(new Cholesky(matrix, width, ones, NULL_EIGENVALUE).inverse())
    }
    return places.get(key) ?? 0
  })
  return {
    inverses: new KeptMatrices(inverses, width, scales.length),
    inverseOf,
    /** No eigenvalue of I - Q_g'Q_g is smaller. */
    floors: scales.map((size, g) => 1 - size * lengths[ofCluster[g]]),
  }
})

/** J_g times row g. */
function leftOut(panel: LawPanel, { values, rows, columns }: Dense): Dense {
  const { inverses, inverseOf } = leavingOutOf(panel)
  return { values: inverses.times(values, inverseOf), rows, columns }
}

const leftOutResidualsOf = perObject((panel: LawPanel) => leftOut(panel, panel.ofResiduals))

/** A vector v as a law's tests see it: Q_g'v_g and z_g'v_g for each cluster. */
export interface ByCluster {
  readonly coordinates: Dense
  readonly own: Float64Array
}

/** `before` holds the z_g'v_g from before the clusters were left out. */
function seenBy({ rows }: Law, coordinates: Dense, before: Float64Array): ByCluster {
  const { columns } = coordinates
  const own = copyOf(before)
  for (let g = 0; g < own.length; g++)
    own[g] +=
      rows.shares[g] * dotAt(rows.coordinates.values, rows.rowOf[g] * columns, coordinates.values, g * columns, columns)
  return { coordinates, own }
}

/** The residuals of the model without the law, each cluster's from the fit without that cluster. */
export function leftOutResiduals(law: Law): ByCluster {
  return seenBy(law, leftOutResidualsOf(law.panel), law.onResiduals)
}

/** The same for z. One less its `own` is the share of the information on the law that survives without the cluster. */
export function leftOutDirection(law: Law): ByCluster {
  return seenBy(law, leftOut(law.panel, clusterCoordinates(law)), law.squares)
}

/** The clusters without which the law's effect is not identified. A bound clears most without a solve. */
export function pivotalClusters({ panel, squares, rows: { coordinates, rowOf, shares } }: Law): number[] {
  const { inverses, inverseOf, floors } = leavingOutOf(panel)
  const pivotal: number[] = []
  for (let g = 0; g < squares.length; g++) {
    if (squares[g] < 0.99 * floors[g]) continue
    const row = coordinates.values.subarray(rowOf[g] * panel.width, (rowOf[g] + 1) * panel.width)
    const added = shares[g] ** 2 * dot(row, inverses.times(row, inverseOf.subarray(g, g + 1)))
    if (1 - squares[g] - added <= 10 * NULL_EIGENVALUE) pivotal.push(g)
  }
  return pivotal
}

/** For the scores c of `Jackknife`: c_g'c_g, and the coordinates of c_g on Q and z. No cluster may be pivotal. */
export function jackknifeScores({ coordinates, own }: ByCluster): { squares: Float64Array; coordinates: Dense } {
  const { values, rows, columns } = coordinates
  const squares = zeros(rows)
  const scores = zeros(rows * (columns + 1))
  for (let g = 0; g < rows; g++) {
    const factor = 1 / (1 - own[g])
    squares[g] = factor ** 2 * (own[g] + dotAt(values, g * columns, values, g * columns, columns))
    for (let j = 0; j < columns; j++) scores[g * (columns + 1) + j] = factor * values[g * columns + j]
    scores[g * (columns + 1) + columns] = factor * own[g]
  }
  return { squares, coordinates: { values: scores, rows, columns: columns + 1 } }
}
