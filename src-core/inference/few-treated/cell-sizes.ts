import { message } from '../../contract/message.ts'
import { type Cells, cellsOf } from '../../linear/aggregate.ts'
import type { Frame } from '../../linear/frame.ts'
import { perObject } from '../../numerics/memo.ts'
import { zeros } from '../../numerics/vectors.ts'

export const WEIGHTS_AS_SIZES = message`Each cell is one row and no cell size is given, so the weight was taken as the number of observations behind it. If it is something else, give the cell sizes.`

/** The cells are not worked out where the rows plainly outnumber them. */
function hasOneRowInEachCell(frame: Frame): boolean {
  const { cluster, period, observations } = frame
  return cluster.count * (period?.count ?? 1) >= observations && cellsOf(frame).count === observations
}

/** Rows that are a cell each show nothing of its size M. Weights that differ are then all that is known of it. */
export const weightsAreSizes = perObject((frame: Frame): boolean => {
  if (frame.cellSize || !hasOneRowInEachCell(frame)) return false
  const { weight } = cellsOf(frame)
  return weight.some((value) => value !== weight[0])
})

/** The cells, with 1 / M taken from the weights where they are the sizes. A common factor in M changes no test. */
export const sizedCellsOf = perObject((frame: Frame): Cells => {
  const cells = cellsOf(frame)
  return weightsAreSizes(frame) ? { ...cells, noise: cells.weight.map((weight) => 1 / weight) } : cells
})

/** Each group's size as it is shown: the sum of its cells' M, or else its rows. Callers leave it unchanged. */
export const groupSizesOf = perObject((frame: Frame): Float64Array => {
  if (!frame.cellSize && !weightsAreSizes(frame)) return frame.sizes
  const cells = sizedCellsOf(frame)
  // Weights were scaled to a mean of one.
  const unit = frame.cellSize ? 1 : (frame.meanWeight ?? 1)
  const sizes = zeros(frame.cluster.count)
  cells.noise.forEach((inverse, cell) => {
    sizes[cells.cluster[cell]] += unit / inverse
  })
  return sizes
})

/** Every cell is one row, and neither a size, a weight nor a variance covariate tells the cells apart. */
export function sizesAreUnknown(frame: Frame): boolean {
  const isGiven = frame.cellSize !== undefined || frame.varianceCovariates !== undefined || weightsAreSizes(frame)
  return !isGiven && hasOneRowInEachCell(frame)
}
