import { cellsOf } from '../../model/aggregate.ts'
import type { Frame } from '../../model/frame.ts'
import type { Random } from '../../numerics/random.ts'
import { zeros } from '../../numerics/vectors.ts'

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

function normals(count: number, sd: number, random: Random): Float64Array {
  const values = zeros(count)
  for (let i = 0; i < count; i++) values[i] = sd * random.normal()
  return values
}

function drawShocks(frame: Frame, { shock, serial }: ErrorProcess, random: Random): Float64Array {
  const cells = cellsOf(frame)
  const shocks = normals(cells.count, Math.sqrt(shock), random)
  for (let cell = 1; serial !== 0 && cell < cells.count; cell++) {
    if (cells.cluster[cell] !== cells.cluster[cell - 1]) continue
    const carried = serial ** (cells.period[cell] - cells.period[cell - 1])
    shocks[cell] = carried * shocks[cell - 1] + Math.sqrt(1 - carried * carried) * shocks[cell]
  }
  return shocks
}

/**
 * Independent normal errors stay so under the rotation that made the frame, so they are drawn on it directly:
 * this has exactly the distribution of errors drawn row by row. `rowScales` multiplies each row's own part.
 */
export function drawErrors(
  frame: Frame,
  process: ErrorProcess,
  random: Random,
  rowScales?: Float64Array,
): Float64Array {
  const { length, dimensions, rootWeights, cluster, secondCluster } = frame
  const errors = zeros(length)
  const sd = Math.sqrt(process.row)
  for (let i = 0; i < length; i++)
    errors[i] = sd * (dimensions && dimensions[i] > 1 ? random.chi(dimensions[i]) : random.normal())
  if (rowScales) for (let i = 0; i < length; i++) errors[i] *= rowScales[i]
  if (process.cluster > 0) {
    const clusterSd = Math.sqrt(secondCluster ? process.cluster / 2 : process.cluster)
    addByGroup(errors, rootWeights, cluster.codes, normals(cluster.count, clusterSd, random))
    if (secondCluster)
      addByGroup(errors, rootWeights, secondCluster.codes, normals(secondCluster.count, clusterSd, random))
  }
  if (process.shock > 0) addByGroup(errors, rootWeights, cellsOf(frame).codes, drawShocks(frame, process, random))
  return errors
}
