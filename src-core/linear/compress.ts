import { inBlocks } from '../numerics/blocks.ts'
import { groupSums } from '../numerics/group-sums.ts'
import { type Grouping, groupSizes, groupStarts, pickCodes } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { zeros } from '../numerics/vectors.ts'
import { CellFolder } from './cell-folder.ts'
import { CHUNK, type Chunk, copyValues, eachChunk, valuesOf } from './chunks.ts'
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
  /** A grouping of the sample on the frame's rows. One column in several roles keeps one list of codes. */
  onFrame<T extends Grouping>(grouping: T): T
}

/** Weighted sums over the data rows behind each frame row. */
interface CellTotals {
  readonly counts: Float64Array
  readonly weight: Float64Array
  readonly squaredWeights: Float64Array
  readonly cellSize?: Float64Array
}

/** Each column at one data row of each frame row, which is all that a block of whole rows needs. */
function anchorColumns({ sample, recipes, source }: Plan): Float64Array[] {
  const sourceRows = sample.rows.length === sample.table.rows ? source : pickCodes(sample.rows, source)
  return recipes.map((recipe) => {
    const anchor = new Float64Array(source.length)
    inBlocks(0, source.length, (from, to) =>
      fillRegressor(recipe, source.subarray(from, to), sourceRows.subarray(from, to), to - from, anchor, from),
    )
    return anchor
  })
}

function sumCells({ sample, order, target, source, dimensions }: Plan): CellTotals {
  // Where no block is compressed, the dimensions are all one.
  const counts = source.length === order.length ? dimensions : groupSizes({ codes: target, count: source.length })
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

/** The regressors and the outcome on the frame. */
function rotateColumns(plan: Plan, rootWeights: Float64Array): Float64Array[] {
  const { spreadStart, blockStarts } = plan
  const columns = anchorColumns(plan)
  const folder = new CellFolder(plan, columns.length)
  const add = (chunk: Chunk): void =>
    folder.add(chunk.frameRows, chunk.weights, (j, heap, at) =>
      copyValues(valuesOf(plan, j, chunk), chunk.count, heap, at),
    )
  spreadStart.forEach((spread, block) => {
    if (spread < 0) return
    folder.start(block)
    eachChunk(plan, blockStarts[block], blockStarts[block + 1], add)
    folder.finish(columns)
  })
  if (!hasUnitWeights(plan)) for (const column of columns) weighCellRows(column, rootWeights)
  return columns
}

/** Every frame row is then a data row of weight one. */
function hasUnitWeights({ sample, source, order }: Plan): boolean {
  return !sample.weights && source.length === order.length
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

function frameOf(plan: Plan, totals: CellTotals): Frame {
  const { sample, order, source, dimensions } = plan
  const onFrame = <T extends Grouping>(grouping?: T): T | undefined => grouping && plan.onFrame(grouping)
  const cluster = plan.onFrame(sample.cluster)
  const starts = groupStarts(cluster)
  return {
    length: source.length,
    observations: order.length,
    rootWeights: hasUnitWeights(plan) ? totals.weight : rootsOf(totals.weight),
    cluster,
    starts,
    sizes:
      source.length < order.length
        ? groupSums(cluster, totals.counts)
        : zeros(cluster.count).map((_, g) => starts[g + 1] - starts[g]),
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
  const picked = perObject((codes: Int32Array) => pickCodes(codes, layout.source))
  const onFrame = <T extends Grouping>(grouping: T): T => ({ ...grouping, codes: picked(grouping.codes) })
  const plan = { ...layout, sample, recipes, onFrame }
  const totals = sumCells(plan)
  const frame = frameOf(plan, totals)
  const columns = rotateColumns(plan, frame.rootWeights)
  sample.regressors.forEach((regressor, j) => trackRounding(columns[j], regressor, sample))
  return {
    frame,
    fixedEffects: sample.fixedEffects.map(onFrame),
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
