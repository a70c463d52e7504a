import { type Grouping, groupSizes, groupStarts, groupSums, pickCodes, pickRows } from '../numerics/grouping.ts'
import { workspace } from '../numerics/kernels.ts'
import { addShifts, centre, CHUNK, eachChunk, valuesOf } from './chunks.ts'
import type { Frame, FramedData } from './frame.ts'
import { type Layout, layOut } from './layout.ts'
import { trackRounding } from './rounding.ts'
import type { Sample } from '../model/sample.ts'
import { fillRegressor, type Regressor } from '../model/terms.ts'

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
}

/** Weighted sums over the data rows behind each frame row. */
interface CellTotals {
  readonly counts: Float64Array
  readonly weight: Float64Array
  readonly squaredWeights: Float64Array
  readonly cellSize?: Float64Array
}

/** Each column at one data row of each cell. Means are taken around it, so what is constant in a cell has no spread. */
function anchorColumns({ sample, recipes, source }: Plan): Float64Array[] {
  const sourceRows = pickCodes(sample.rows, source)
  return recipes.map((recipe) => {
    const anchor = new Float64Array(source.length)
    fillRegressor(recipe, source, sourceRows, source.length, anchor, 0)
    return anchor
  })
}

function sumCells({ sample, order, target, source }: Plan): CellTotals {
  const counts = groupSizes({ codes: target, count: source.length })
  if (!sample.weights && !sample.cellSize) return { counts, weight: counts, squaredWeights: counts }
  const total = new Float64Array(source.length)
  const squaredWeights = new Float64Array(source.length)
  const cellSize = sample.cellSize && new Float64Array(source.length)
  for (let i = 0; i < order.length; i++) {
    const weight = sample.weights ? sample.weights[order[i]] : 1
    total[target[i]] += weight
    squaredWeights[target[i]] += weight * weight
    if (cellSize && sample.cellSize) cellSize[target[i]] += weight * sample.cellSize[order[i]]
  }
  return { counts, weight: total, squaredWeights, cellSize }
}

/** Moves a block's cell rows from their anchors a to the weighted means, a + Σ w (x - a) / Σ w. */
function averageCells(plan: Plan, block: number, columns: Float64Array[], totals: CellTotals): void {
  const { blockStarts } = plan
  const first = plan.firstRow[block]
  const end = plan.spreadStart[block]
  const shifts = columns.map(() => new Float64Array(end - first))
  eachChunk(plan, blockStarts[block], blockStarts[block + 1], (chunk) => {
    for (let j = 0; j < columns.length; j++) addShifts(valuesOf(plan, j, chunk), chunk, columns[j], shifts[j], first)
  })
  for (let j = 0; j < columns.length; j++)
    for (let row = first; row < end; row++) columns[j][row] += shifts[j][row - first] / totals.weight[row]
}

/**
 * Writes a block's spread rows: the triangle R of D = QR, where D holds the weighted deviations from the cell means.
 * R'R = D'D, so every sum of products is kept. Householder reflections fold each chunk of D into R.
 */
function reduceSpread(plan: Plan, block: number, columns: Float64Array[], room: ReturnType<typeof workspace>): void {
  const { sample, blockStarts } = plan
  const { heap, kernels } = room
  const width = columns.length
  const triangle = width * CHUNK
  heap.fill(0, triangle, triangle + width * width)
  eachChunk(plan, blockStarts[block], blockStarts[block + 1], (chunk) => {
    const { count, weights } = chunk
    if (sample.weights) for (let i = 0; i < count; i++) weights[i] = Math.sqrt(weights[i])
    for (let j = 0; j < width; j++) centre(valuesOf(plan, j, chunk), chunk, columns[j], heap, j * CHUNK)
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
    averageCells(plan, block, columns, totals)
    reduceSpread(plan, block, columns, room)
  })
  for (const column of columns) weighCellRows(column, rootWeights)
  return columns
}

/** A data row's value is its cell's, plus the deviation of Xb from its cell mean: dummies do not vary in a cell. */
function expandToDataRows(plan: Plan, totals: CellTotals, rootWeights: Float64Array): CompressedData['toDataRows'] {
  const { sample, recipes, order, target } = plan
  const width = recipes.length
  return (vector, coefficients) => {
    const result = new Float64Array(order.length)
    const fitted = new Float64Array(CHUNK)
    const cellSums = new Float64Array(rootWeights.length)
    eachChunk(plan, 0, order.length, (chunk) => {
      const { start, count, weights } = chunk
      fitted.fill(0)
      for (let j = 0; j < width; j++) {
        const { values, places } = valuesOf(plan, j, chunk)
        for (let i = 0; i < count; i++) fitted[i] += coefficients[j] * values[places[i]]
      }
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

function frameOf({ sample, order, source, dimensions }: Plan, totals: CellTotals): Frame {
  const onFrame = <T extends Grouping>(grouping?: T): T | undefined => grouping && pickRows(grouping, source)
  const cluster = pickRows(sample.cluster, source)
  return {
    length: source.length,
    observations: order.length,
    rootWeights: rootsOf(totals.weight),
    cluster,
    starts: groupStarts(cluster),
    sizes: groupSums(cluster, totals.counts),
    secondCluster: onFrame(sample.secondCluster),
    drawBy: onFrame(sample.drawBy),
    period: onFrame(sample.period),
    counts: totals.counts,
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
  const plan = { ...layout, sample, recipes }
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

function rootsOf(weights: Float64Array): Float64Array {
  const roots = new Float64Array(weights.length)
  for (let row = 0; row < roots.length; row++) roots[row] = Math.sqrt(weights[row])
  return roots
}

function weighCellRows(column: Float64Array, rootWeights: Float64Array): void {
  for (let row = 0; row < column.length; row++) if (rootWeights[row] > 0) column[row] *= rootWeights[row]
}
