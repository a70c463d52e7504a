// A nonlinear fit changes the rows' weights at every step, so it keeps the rows, laid out once, and frames them anew.
import type { ModelSpec } from '../../contract/spec.ts'
import { CellFolder } from '../../linear/cell-folder.ts'
import { CHUNK } from '../../linear/chunks.ts'
import type { Frame, FramedData } from '../../linear/frame.ts'
import { type Layout, layOut } from '../../linear/layout.ts'
import type { Sample } from '../../model/sample.ts'
import { fillRegressor, type Regressor } from '../../model/terms.ts'
import { picked } from '../../model/without-rows.ts'
import { groupSums } from '../../numerics/group-sums.ts'
import { type Grouping, groupSizes, pickRows, sortByGroup } from '../../numerics/grouping.ts'
import { addScaled, combine, range, zeros } from '../../numerics/vectors.ts'
import type { FamilyId } from './families.ts'

/** Plain data, apart from the names in `shape`. Arrays run over the data rows in the layout's order. */
export interface Rows {
  readonly family: FamilyId
  readonly feDof: ModelSpec['feDof']
  readonly layout: Pick<Layout, 'order' | 'blockStarts' | 'target' | 'firstRow' | 'spreadStart'>
  /** The frame and its fixed effects, at the weights as given. It has no columns. */
  readonly shape: FramedData
  readonly outcome: Float64Array
  /** Zero for a row that is left out. */
  readonly weights: Float64Array
  /** A regressor is its value at one row of each cell, and each row's difference from that, where there is any. */
  readonly anchors: readonly Float64Array[]
  readonly deviations: readonly (Float64Array | undefined)[]
  /** The order in which the regressors enter: the tested ones last. */
  readonly entering: number[]
}

/** The coefficients, and the sum of the fixed effects in each row of the frame. */
export interface Point {
  readonly coefficients: Float64Array
  readonly effects: Float64Array
}

function valuesAt(regressor: Regressor, positions: Int32Array, tableRows: Int32Array): Float64Array {
  const values = new Float64Array(positions.length)
  fillRegressor(regressor, positions, tableRows, positions.length, values, 0)
  return values
}

function shapeOf(sample: Sample, { source, target }: Layout, weights: Float64Array): FramedData {
  const onFrame = <T extends Grouping>(grouping?: T): T | undefined => grouping && pickRows(grouping, source)
  const cells = { codes: target, count: source.length }
  const cluster = pickRows(sample.cluster, source)
  const frame: Frame = {
    length: source.length,
    observations: target.length,
    rootWeights: groupSums(cells, weights).map(Math.sqrt),
    cluster,
    starts: sortByGroup(cluster).starts,
    sizes: groupSizes(sample.cluster),
    secondCluster: onFrame(sample.secondCluster),
    drawBy: onFrame(sample.drawBy),
    period: onFrame(sample.period),
    counts: groupSizes(cells),
    squaredWeights: zeros(source.length),
  }
  const fixedEffects = sample.fixedEffects.map((effect) => pickRows(effect, source))
  return { frame, fixedEffects, intercept: sample.intercept, regressors: [], outcome: zeros(source.length) }
}

/** `tested` index the sample's regressors, none of which is collinear. */
export function arrange(sample: Sample, tested: readonly number[], model: Pick<Rows, 'family' | 'feDof'>): Rows {
  const layout = layOut(sample, sample.regressors.length + 1, false)
  const { order, blockStarts, target, firstRow, spreadStart, source } = layout
  const tableRows = pickRows({ codes: sample.rows, count: 0 }, order).codes
  const sourceRows = source.map((position) => sample.rows[position])
  const anchors = sample.regressors.map((regressor) => valuesAt(regressor, source, sourceRows))
  const deviations = sample.regressors.map((regressor, j) => {
    const values = valuesAt(regressor, order, tableRows)
    const anchor = anchors[j]
    let varies = false
    for (let i = 0; i < values.length; i++) {
      values[i] -= anchor[target[i]]
      if (values[i] !== 0) varies = true
    }
    return varies ? values : undefined
  })
  const weights = sample.weights ? picked(sample.weights, order) : new Float64Array(order.length).fill(1)
  return {
    ...model,
    layout: { order, blockStarts, target, firstRow, spreadStart },
    shape: shapeOf(sample, layout, weights),
    outcome: valuesAt(sample.outcome, order, tableRows),
    weights,
    anchors,
    deviations,
    entering: [...range(anchors.length).filter((j) => !tested.includes(j)), ...tested],
  }
}

/** Writes each row's Xb plus its fixed effects. */
export function predict(rows: Rows, { coefficients, effects }: Point, out: Float64Array): Float64Array {
  const { target } = rows.layout
  const byCell = combine([effects, ...rows.anchors], [1, ...coefficients])
  for (let i = 0; i < out.length; i++) out[i] = byCell[target[i]]
  rows.deviations.forEach(
    (deviation, j) => deviation && coefficients[j] !== 0 && addScaled(out, coefficients[j], deviation),
  )
  return out
}

/** The same point on rows with the same regressors, whose sample is the positions `kept` of the earlier one. */
export function carriedOver(point: Point, from: Rows, kept: Int32Array, to: Rows): Point {
  const byPosition = new Float64Array(from.outcome.length)
  from.layout.order.forEach((position, place) => {
    byPosition[position] = point.effects[from.layout.target[place]]
  })
  const effects = zeros(to.shape.frame.length)
  to.layout.order.forEach((position, place) => {
    effects[to.layout.target[place]] = byPosition[kept[position]]
  })
  return { coefficients: point.coefficients, effects }
}

export function regressorOf(rows: Rows, index: number): Float64Array {
  const coefficients = zeros(rows.anchors.length)
  coefficients[index] = 1
  return predict(rows, { coefficients, effects: zeros(rows.shape.frame.length) }, new Float64Array(rows.outcome.length))
}

/** Each vector's means in the cell rows, and its spread rows. A block that is not compressed keeps its values. */
function fold({ layout, shape }: Rows, weights: Float64Array, vectors: readonly Float64Array[]): Float64Array[] {
  const { blockStarts, spreadStart, target } = layout
  const columns = vectors.map(() => zeros(shape.frame.length))
  const folder = new CellFolder(layout, vectors.length)
  for (let block = 0; block < spreadStart.length; block++) {
    const from = blockStarts[block]
    const to = blockStarts[block + 1]
    if (spreadStart[block] < 0) {
      for (let j = 0; j < vectors.length; j++) for (let i = from; i < to; i++) columns[j][target[i]] = vectors[j][i]
      continue
    }
    folder.start(block)
    for (let start = from; start < to; start += CHUNK) {
      const end = Math.min(to, start + CHUNK)
      folder.add(target.subarray(start, end), weights.subarray(start, end), (j, heap, at) =>
        heap.set(vectors[j].subarray(start, end), at),
      )
    }
    folder.finish(columns)
  }
  return columns
}

/** The regression of `response` under these positive weights, on a frame. The regressors' part depends on the weights alone. */
export function weigh(rows: Rows, weights: Float64Array, response: Float64Array): FramedData {
  const { shape, layout, anchors, deviations } = rows
  const { length, counts } = shape.frame
  const totals = groupSums({ codes: layout.target, count: length }, weights)
  const rootWeights = totals.map(Math.sqrt)
  const vectors = [...deviations, response]
  const varying = vectors.filter((values) => values !== undefined)
  const folded = fold(rows, weights, varying)
  const columns = vectors.map((values, j) => {
    const column = values ? folded[varying.indexOf(values)] : zeros(length)
    const anchor = anchors.at(j)
    for (let cell = 0; cell < length; cell++)
      if (totals[cell] > 0) column[cell] = rootWeights[cell] * (anchor ? anchor[cell] + column[cell] : column[cell])
    return column
  })
  const squaredWeights = totals.map((total, cell) => (total > 0 ? (total * total) / counts[cell] : 0))
  const frame = { ...shape.frame, rootWeights, squaredWeights }
  return { ...shape, frame, regressors: columns.slice(0, -1), outcome: columns[anchors.length] }
}
