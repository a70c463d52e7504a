import { type Grouping, groupSizes, pickRows, sortByGroup } from '../numerics/grouping.ts'
import { workspace } from '../numerics/kernels.ts'
import type { Frame, FramedData } from './frame.ts'
import { type Layout, layOut } from './layout.ts'
import { trackRounding } from './rounding.ts'
import type { Sample } from '../model/sample.ts'
import { fillRegressor, type Regressor } from '../model/terms.ts'

const CHUNK = 256

export interface CompressedData extends FramedData {
  /**
   * For a frame vector that is a sum of dummies and of the columns (regressors, then outcome) with the given
   * coefficients: its value in each data row.
   */
  toDataRows(vector: Float64Array, coefficients: Float64Array): Float64Array
}

/** What every stage works from. */
interface Plan extends Layout {
  readonly sample: Sample
  /** The regressors, then the outcome. */
  readonly recipes: Regressor[]
  /** Room for one chunk's weights and table rows. */
  readonly weights: Float64Array
  readonly tableRows: Int32Array
}

/** Weighted sums over the data rows behind each frame row. */
interface CellTotals {
  readonly weight: Float64Array
  readonly squaredWeights: Float64Array
  readonly cellSize?: Float64Array
}

/** Fills `values` with the columns of up to CHUNK rows at a time, and the plan's `weights` with their weights. */
function eachChunk(
  { sample, recipes, order, weights, tableRows }: Plan,
  from: number,
  to: number,
  values: Float64Array,
  visit: (start: number, count: number) => void,
): void {
  for (let start = from; start < to; start += CHUNK) {
    const count = Math.min(CHUNK, to - start)
    const positions = order.subarray(start, start + count)
    readRows(sample, positions, tableRows, weights)
    for (let j = 0; j < recipes.length; j++) fillRegressor(recipes[j], positions, tableRows, count, values, j * CHUNK)
    visit(start, count)
  }
}

/** Each column at one data row of each cell. Means are taken around it, so what is constant in a cell has no spread. */
function anchorColumns({ sample, recipes, source }: Plan): Float64Array[] {
  const sourceRows = source.map((position) => sample.rows[position])
  return recipes.map((recipe) => {
    const anchor = new Float64Array(source.length)
    fillRegressor(recipe, source, sourceRows, source.length, anchor, 0)
    return anchor
  })
}

function sumCells({ sample, order, target, source }: Plan): CellTotals {
  const total = new Float64Array(source.length)
  const squaredWeights = new Float64Array(source.length)
  const cellSize = sample.cellSize && new Float64Array(source.length)
  for (let i = 0; i < order.length; i++) {
    const weight = sample.weights ? sample.weights[order[i]] : 1
    total[target[i]] += weight
    squaredWeights[target[i]] += weight * weight
    if (cellSize && sample.cellSize) cellSize[target[i]] += weight * sample.cellSize[order[i]]
  }
  return { weight: total, squaredWeights, cellSize }
}

/** Moves a block's cell rows from their anchors a to the weighted means, a + Σ w (x - a) / Σ w. */
function averageCells(
  plan: Plan,
  block: number,
  columns: Float64Array[],
  totals: CellTotals,
  heap: Float64Array,
): void {
  const { blockStarts, weights, target } = plan
  const first = plan.firstRow[block]
  const end = plan.spreadStart[block]
  const shifts = columns.map(() => new Float64Array(end - first))
  eachChunk(plan, blockStarts[block], blockStarts[block + 1], heap, (start, count) => {
    for (let j = 0; j < columns.length; j++)
      addShifts(heap, j * CHUNK, weights, target, start, count, columns[j], shifts[j], first)
  })
  for (let j = 0; j < columns.length; j++)
    for (let row = first; row < end; row++) columns[j][row] += shifts[j][row - first] / totals.weight[row]
}

/**
 * Writes a block's spread rows: the triangle R of D = QR, where D holds the weighted deviations from the cell means.
 * R'R = D'D, so every sum of products is kept. Householder reflections fold each chunk of D into R.
 */
function reduceSpread(plan: Plan, block: number, columns: Float64Array[], room: ReturnType<typeof workspace>): void {
  const { sample, blockStarts, weights, target } = plan
  const { heap, kernels } = room
  const width = columns.length
  const triangle = width * CHUNK
  heap.fill(0, triangle, triangle + width * width)
  eachChunk(plan, blockStarts[block], blockStarts[block + 1], heap, (start, count) => {
    if (sample.weights) for (let i = 0; i < count; i++) weights[i] = Math.sqrt(weights[i])
    for (let j = 0; j < width; j++) centre(heap, j * CHUNK, weights, target, start, count, columns[j])
    kernels.reflect(triangle, 0, CHUNK, (count + 3) & ~3, width)
  })
  const first = plan.spreadStart[block]
  for (let j = 0; j < width; j++) for (let i = 0; i < width; i++) columns[j][first + i] = heap[triangle + i * width + j]
}

/** The regressors and the outcome on the frame. */
function rotateColumns(plan: Plan, totals: CellTotals, rootWeights: Float64Array): Float64Array[] {
  const columns = anchorColumns(plan)
  const room = workspace(columns.length * (CHUNK + columns.length))
  plan.spreadStart.forEach((spread, block) => {
    if (spread < 0) return
    averageCells(plan, block, columns, totals, room.heap)
    reduceSpread(plan, block, columns, room)
  })
  for (const column of columns)
    for (let row = 0; row < column.length; row++) if (rootWeights[row] > 0) column[row] *= rootWeights[row]
  return columns
}

/** A data row's value is its cell's, plus the deviation of Xb from its cell mean: dummies do not vary in a cell. */
function expandToDataRows(plan: Plan, totals: CellTotals, rootWeights: Float64Array): CompressedData['toDataRows'] {
  const { sample, recipes, order, target, weights } = plan
  const width = recipes.length
  return (vector, coefficients) => {
    const result = new Float64Array(order.length)
    const values = new Float64Array(width * CHUNK)
    const fitted = new Float64Array(CHUNK)
    const cellSums = new Float64Array(rootWeights.length)
    eachChunk(plan, 0, order.length, values, (start, count) => {
      fitted.fill(0)
      for (let j = 0; j < width; j++)
        for (let i = 0; i < count; i++) fitted[i] += coefficients[j] * values[j * CHUNK + i]
      result.set(fitted.subarray(0, count), start)
      for (let i = 0; i < count; i++) cellSums[target[start + i]] += weights[i] * fitted[i]
    })
    for (let i = 0; i < result.length; i++) {
      const row = target[i]
      const root = sample.weights ? Math.sqrt(sample.weights[order[i]]) : 1
      result[i] = root * (vector[row] / rootWeights[row] + (result[i] - cellSums[row] / totals.weight[row]))
    }
    return result
  }
}

function frameOf({ sample, order, target, source, dimensions }: Plan, totals: CellTotals): Frame {
  const onFrame = <T extends Grouping>(grouping?: T): T | undefined => grouping && pickRows(grouping, source)
  const cluster = pickRows(sample.cluster, source)
  return {
    length: source.length,
    observations: order.length,
    rootWeights: totals.weight.map(Math.sqrt),
    cluster,
    starts: sortByGroup(cluster).starts,
    sizes: groupSizes(sample.cluster),
    secondCluster: onFrame(sample.secondCluster),
    drawBy: onFrame(sample.drawBy),
    period: onFrame(sample.period),
    counts: groupSizes({ codes: target, count: source.length }),
    squaredWeights: totals.squaredWeights,
    meanWeight: sample.meanWeight,
    cellSize: totals.cellSize?.map((total, row) => (totals.weight[row] > 0 ? total / totals.weight[row] : 0)),
    varianceCovariates: sample.varianceCovariates,
    dimensions,
  }
}

/** Lays the sample out on a frame. With `keepRows`, every data row stays a row. */
export function compress(sample: Sample, keepRows = false): CompressedData {
  const recipes = [...sample.regressors, sample.outcome]
  const layout = layOut(sample, recipes.length, keepRows)
  const plan = { ...layout, sample, recipes, weights: new Float64Array(CHUNK), tableRows: new Int32Array(CHUNK) }
  const totals = sumCells(plan)
  const frame = frameOf(plan, totals)
  const columns = rotateColumns(plan, totals, frame.rootWeights)
  sample.regressors.forEach((regressor, j) => trackRounding(columns[j], regressor, sample))
  return {
    frame,
    fixedEffects: sample.fixedEffects.map((effect) => pickRows(effect, layout.source)),
    intercept: sample.intercept,
    regressors: columns.slice(0, -1),
    outcome: columns[recipes.length - 1],
    toDataRows: expandToDataRows(plan, totals, frame.rootWeights),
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
