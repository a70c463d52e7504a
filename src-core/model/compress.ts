import { cross, type Grouping, groupSizes, pickRows, sortByGroup } from '../numerics/grouping.ts'
import { workspace } from '../numerics/kernels.ts'
import type { FramedData } from './frame.ts'
import type { Sample } from './sample.ts'
import { fillRegressor } from './terms.ts'

const CHUNK = 256

export interface CompressedData extends FramedData {
  /**
   * For a frame vector that is a sum of dummies and of the columns (regressors, then outcome) with the given
   * coefficients: its value in each data row.
   */
  toDataRows(vector: Float64Array, coefficients: Float64Array): Float64Array
}

/** Where each data row goes. A block is a set of rows that share every clustering; no rotation crosses its edge. */
interface Layout {
  /** Sample positions sorted by block, and each block's range among them. */
  readonly order: Int32Array
  readonly blockStarts: Int32Array
  /** The cell row of each entry of `order`. */
  readonly target: Int32Array
  readonly firstRow: Int32Array
  /** Each block's first spread row, or -1 where compressing would not shorten it. */
  readonly spreadStart: Int32Array
  /** For each frame row, a sample position that has its groups. */
  readonly source: Int32Array
  readonly dimensions: Float64Array
}

function layOut(sample: Sample, columns: number, keepRows: boolean): Layout {
  const present = (groupings: (Grouping | undefined)[]): Grouping[] => groupings.filter((item) => item !== undefined)
  const blocks = present([sample.cluster, sample.secondCluster, sample.drawBy]).reduce(cross)
  const cells = keepRows ? blocks : present([blocks, sample.period, ...sample.fixedEffects]).reduce(cross)
  const { order, starts: blockStarts } = sortByGroup(blocks)
  const target = new Int32Array(order.length)
  const source = new Int32Array(order.length)
  const spreadStart = new Int32Array(blocks.count).fill(-1)
  const firstRow = new Int32Array(blocks.count)
  const leftOver: [row: number, dimensions: number][] = []
  let length = 0
  for (let block = 0; block < blocks.count; block++) {
    const [from, to] = [blockStarts[block], blockStarts[block + 1]]
    firstRow[block] = length
    // Crossing numbers a block's cells consecutively.
    let [low, high] = [cells.count, 0]
    for (let i = from; i < to; i++) {
      const cell = cells.codes[order[i]]
      if (cell < low) low = cell
      if (cell > high) high = cell
    }
    const spread = to - from - (high - low + 1)
    if (keepRows || spread <= columns) {
      for (let i = from; i < to; i++) source[(target[i] = length++)] = order[i]
      continue
    }
    for (let i = from; i < to; i++) source[(target[i] = length + cells.codes[order[i]] - low)] = order[i]
    spreadStart[block] = length += high - low + 1
    source.fill(order[from], length, (length += columns))
    leftOver.push([length - 1, spread - columns + 1])
  }
  const dimensions = new Float64Array(length).fill(1)
  for (const [row, count] of leftOver) dimensions[row] = count
  return { order, blockStarts, target, firstRow, spreadStart, source: source.slice(0, length), dimensions }
}

/** Lays the sample out on a frame. With `keepRows`, every data row stays a row. */
export function compress(sample: Sample, keepRows = false): CompressedData {
  const recipes = [...sample.regressors, sample.outcome]
  const width = recipes.length
  const { order, blockStarts, target, firstRow, spreadStart, source, dimensions } = layOut(sample, width, keepRows)
  const length = source.length
  const weights = new Float64Array(CHUNK)
  const tableRows = new Int32Array(CHUNK)

  /** Fills `values` with the columns of up to CHUNK rows at a time, and `weights` with their weights. */
  function eachChunk(
    from: number,
    to: number,
    values: Float64Array,
    visit: (start: number, count: number) => void,
  ): void {
    for (let start = from; start < to; start += CHUNK) {
      const count = Math.min(CHUNK, to - start)
      const positions = order.subarray(start, start + count)
      readRows(sample, positions, tableRows, weights)
      for (let j = 0; j < width; j++) fillRegressor(recipes[j], positions, tableRows, count, values, j * CHUNK)
      visit(start, count)
    }
  }

  // Means are taken around one of the cell's own values, so a column that is constant in a cell has no spread at all.
  const sourceRows = source.map((position) => sample.rows[position])
  const columns = recipes.map((recipe) => {
    const anchor = new Float64Array(length)
    fillRegressor(recipe, source, sourceRows, length, anchor, 0)
    return anchor
  })
  const totals = new Float64Array(length)
  const squaredWeights = new Float64Array(length)
  const cellSize = sample.cellSize && new Float64Array(length)
  for (let i = 0; i < order.length; i++) {
    const weight = sample.weights ? sample.weights[order[i]] : 1
    totals[target[i]] += weight
    squaredWeights[target[i]] += weight * weight
    if (cellSize && sample.cellSize) cellSize[target[i]] += weight * sample.cellSize[order[i]]
  }

  const { heap, kernels } = workspace(width * (CHUNK + width))
  const triangle = width * CHUNK
  spreadStart.forEach((spread, block) => {
    if (spread < 0) return
    const [from, to] = [blockStarts[block], blockStarts[block + 1]]
    const first = firstRow[block]
    const shifts = columns.map(() => new Float64Array(spread - first))
    eachChunk(from, to, heap, (start, count) => {
      for (let j = 0; j < width; j++)
        addShifts(heap, j * CHUNK, weights, target, start, count, columns[j], shifts[j], first)
    })
    for (let j = 0; j < width; j++)
      for (let row = first; row < spread; row++) columns[j][row] += shifts[j][row - first] / totals[row]
    heap.fill(0, triangle, triangle + width * width)
    eachChunk(from, to, heap, (start, count) => {
      if (sample.weights) for (let i = 0; i < count; i++) weights[i] = Math.sqrt(weights[i])
      for (let j = 0; j < width; j++) centre(heap, j * CHUNK, weights, target, start, count, columns[j])
      kernels.reflect(triangle, 0, CHUNK, (count + 3) & ~3, width)
    })
    for (let j = 0; j < width; j++)
      for (let i = 0; i < width; i++) columns[j][spread + i] = heap[triangle + i * width + j]
  })
  const rootWeights = totals.map(Math.sqrt)
  for (const column of columns)
    for (let row = 0; row < length; row++) if (rootWeights[row] > 0) column[row] *= rootWeights[row]

  function toDataRows(vector: Float64Array, coefficients: Float64Array): Float64Array {
    const result = new Float64Array(order.length)
    const values = new Float64Array(width * CHUNK)
    const fitted = new Float64Array(CHUNK)
    const cellMeans = new Float64Array(length)
    const weightOf = (i: number): number => (sample.weights ? sample.weights[order[i]] : 1)
    eachChunk(0, order.length, values, (start, count) => {
      fitted.fill(0)
      for (let j = 0; j < width; j++)
        for (let i = 0; i < count; i++) fitted[i] += coefficients[j] * values[j * CHUNK + i]
      result.set(fitted.subarray(0, count), start)
      for (let i = 0; i < count; i++) cellMeans[target[start + i]] += weights[i] * fitted[i]
    })
    for (let i = 0; i < result.length; i++) {
      const row = target[i]
      result[i] = Math.sqrt(weightOf(i)) * (vector[row] / rootWeights[row] + (result[i] - cellMeans[row] / totals[row]))
    }
    return result
  }

  const onFrame = <T extends Grouping>(grouping: T): T => pickRows(grouping, source)
  const cluster = onFrame(sample.cluster)
  return {
    frame: {
      length,
      observations: order.length,
      rootWeights,
      cluster,
      starts: sortByGroup(cluster).starts,
      sizes: groupSizes(sample.cluster),
      secondCluster: sample.secondCluster && onFrame(sample.secondCluster),
      drawBy: sample.drawBy && onFrame(sample.drawBy),
      period: sample.period && onFrame(sample.period),
      counts: groupSizes({ codes: target, count: length }),
      squaredWeights,
      cellSize: cellSize?.map((total, row) => (totals[row] > 0 ? total / totals[row] : 0)),
      varianceCovariates: sample.varianceCovariates,
      dimensions,
    },
    fixedEffects: sample.fixedEffects.map(onFrame),
    intercept: sample.intercept,
    regressors: columns.slice(0, -1),
    outcome: columns[width - 1],
    toDataRows,
  }
}

function readRows(sample: Sample, positions: Int32Array, tableRows: Int32Array, weights: Float64Array): void {
  for (let i = 0; i < positions.length; i++) {
    tableRows[i] = sample.rows[positions[i]]
    weights[i] = sample.weights ? sample.weights[positions[i]] : 1
  }
}

function addShifts(
  values: Float64Array,
  at: number,
  weights: Float64Array,
  target: Int32Array,
  start: number,
  count: number,
  anchors: Float64Array,
  shifts: Float64Array,
  firstRow: number,
): void {
  for (let i = 0; i < count; i++) {
    const row = target[start + i]
    shifts[row - firstRow] += weights[i] * (values[at + i] - anchors[row])
  }
}

/** Turns values into scaled deviations from their cell means, padded with zeros to a multiple of four. */
function centre(
  values: Float64Array,
  at: number,
  roots: Float64Array,
  target: Int32Array,
  start: number,
  count: number,
  means: Float64Array,
): void {
  for (let i = 0; i < count; i++) values[at + i] = roots[i] * (values[at + i] - means[target[start + i]])
  for (let i = count; i & 3; i++) values[at + i] = 0
}
