import { cellsOf } from './aggregate.ts'
import type { Frame } from './frame.ts'
import type { Random } from '../numerics/random.ts'
import { sum, zeros } from '../numerics/vectors.ts'

/** Normal errors as the sum of three independent parts, given by their variances. */
export interface ErrorProcess {
  /** Constant within a cluster. Two-way clusterings share it equally. */
  readonly cluster: number
  /** Constant within a cluster and period, and AR(1) over periods. */
  readonly shock: number
  readonly serial: number
  /** A row's own, at average weight. */
  readonly row: number
}

function addByGroup(errors: Float64Array, rootWeights: Float64Array, codes: Int32Array, values: Float64Array): void {
  for (let i = 0; i < errors.length; i++) errors[i] += rootWeights[i] * values[codes[i]]
}

type UnitDraw = () => number

function draws(count: number, sd: number, unit: UnitDraw): Float64Array {
  const values = zeros(count)
  for (let i = 0; i < count; i++) values[i] = sd * unit()
  return values
}

function drawShocks(frame: Frame, { shock, serial }: ErrorProcess, unit: UnitDraw): Float64Array {
  const cells = cellsOf(frame)
  const shocks = draws(cells.count, Math.sqrt(shock), unit)
  for (let cell = 1; serial !== 0 && cell < cells.count; cell++) {
    if (cells.cluster[cell] !== cells.cluster[cell - 1]) continue
    const carried = serial ** (cells.period[cell] - cells.period[cell - 1])
    shocks[cell] = carried * shocks[cell - 1] + Math.sqrt(1 - carried * carried) * shocks[cell]
  }
  return shocks
}

function drawRows({ length, dimensions }: Frame, sd: number, random: Random): Float64Array {
  const errors = zeros(length)
  for (let i = 0; i < length; i++)
    errors[i] = sd * (dimensions && dimensions[i] > 1 ? random.chi(dimensions[i]) : random.normal())
  return errors
}

interface ErrorShape {
  /** Multiplies each row's own part. */
  readonly rowScales?: Float64Array
  /** Another law with mean 0 and variance 1, for the shocks and for single data rows. Means of several stay normal. */
  readonly unit?: UnitDraw
}

/**
 * Independent normal errors stay so under the rotation that made the frame, so they are drawn on it directly:
 * this has exactly the distribution of errors drawn row by row.
 */
export function drawErrors(
  frame: Frame,
  process: ErrorProcess,
  random: Random,
  { rowScales, unit }: ErrorShape = {},
): Float64Array {
  const { length, rootWeights, cluster, secondCluster } = frame
  const sd = Math.sqrt(process.row)
  const errors = drawRows(frame, sd, random)
  if (unit) for (let i = 0; i < length; i++) if (frame.counts[i] === 1) errors[i] = sd * unit()
  const shockUnit = unit ?? (() => random.normal())
  if (rowScales) for (let i = 0; i < length; i++) errors[i] *= rowScales[i]
  if (process.cluster > 0) {
    const clusterSd = Math.sqrt(secondCluster ? process.cluster / 2 : process.cluster)
    addByGroup(errors, rootWeights, cluster.codes, draws(cluster.count, clusterSd, shockUnit))
    if (secondCluster)
      addByGroup(errors, rootWeights, secondCluster.codes, draws(secondCluster.count, clusterSd, shockUnit))
  }
  if (process.shock > 0) addByGroup(errors, rootWeights, cellsOf(frame).codes, drawShocks(frame, process, shockUnit))
  return errors
}

/** Where rows are means of M observations, each row's own error has a variance in proportion to 1 / M. */
export function rowScalesOf({ cellSize, rootWeights }: Frame): Float64Array | undefined {
  if (!cellSize || rootWeights.includes(0)) return undefined
  const meanInverse = sum(cellSize.map((size) => 1 / size)) / cellSize.length
  return cellSize.map((size, i) => rootWeights[i] / Math.sqrt(size * meanInverse))
}
