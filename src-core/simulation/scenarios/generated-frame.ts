import { numbered } from '../../model/categories.ts'
import type { Frame } from '../../linear/frame.ts'
import { zeros } from '../../numerics/vectors.ts'

/**
 * What stands for the variation within cells: every data row; one row for each cell, which HC1 can use; one for each
 * cluster; or two for each cluster, the first for a regressor's own variation.
 */
export type Spread = 'rows' | 'per-cell' | 'per-cluster' | 'with-regressor'

/** The frame of an unweighted sample with `counts[g * periods + t]` rows in each cell. */
export function generatedFrame(counts: Int32Array, periods: number, spread: Spread): Frame {
  const clusters = counts.length / periods
  const cluster: number[] = []
  const period: number[] = []
  const cellRow: number[] = []
  const rowCounts: number[] = []
  const dimensions: number[] = []
  const starts = new Int32Array(clusters + 1)
  const sizes = zeros(clusters)
  let latestCell = 0
  const add = (g: number, t: number, rows: number, dimension: number): void => {
    if (rows > 0) latestCell = cluster.length
    cluster.push(g)
    period.push(rows > 0 ? t : period[latestCell])
    cellRow.push(latestCell)
    rowCounts.push(rows)
    dimensions.push(dimension)
  }
  for (let g = 0; g < clusters; g++) {
    let unplaced = 0
    for (let t = 0; t < periods; t++) {
      const rows = counts[g * periods + t]
      sizes[g] += rows
      if (spread === 'rows') for (let i = 0; i < rows; i++) add(g, t, 1, 1)
      else if (rows > 0) add(g, t, rows, 1)
      if (spread === 'per-cell' && rows > 1) add(g, t, 0, rows - 1)
      else if (spread !== 'rows' && rows > 1) unplaced += rows - 1
    }
    if (spread === 'with-regressor' && unplaced > 1) {
      add(g, 0, 0, 1)
      unplaced--
    }
    if (unplaced > 0) add(g, 0, 0, unplaced)
    starts[g + 1] = cluster.length
  }
  const weights = new Float64Array(rowCounts)
  return {
    length: cluster.length,
    observations: sizes.reduce((a, b) => a + b),
    rootWeights: weights.map(Math.sqrt),
    cluster: numbered('cluster', { codes: new Int32Array(cluster), count: clusters }),
    starts,
    sizes,
    period: periods > 1 ? numbered('period', { codes: new Int32Array(period), count: periods }) : undefined,
    counts: weights,
    squaredWeights: weights,
    dimensions: new Float64Array(dimensions),
    cellRow: spread === 'per-cell' ? new Int32Array(cellRow) : undefined,
  }
}
