// Placebo laws on a panel change one column. With the clusters' own effects removed, the controls span a few
// orthonormal columns Q, and all that a law needs of cluster g is Q_g'Q_g and some sums from each start on.
import { groupDots } from '../../numerics/group-sums.ts'
import { eachAlone, isNested } from '../../numerics/grouping.ts'
import type { Dense } from '../../numerics/matrix-product.ts'
import { lazy } from '../../numerics/memo.ts'
import { KeptMatrices } from '../../numerics/small-products.ts'
import { copyOf, dot, range, scale, wholeZeros, zeros } from '../../numerics/vectors.ts'
import { Absorber } from '../absorber.ts'
import { treatmentColumn } from '../frame.ts'
import { canLeaveOut, leavesOutQuickly } from '../jackknife.ts'
import { Projection } from '../projection.ts'
import type { Regression } from '../regression.ts'

/** The numbers in all the Q_g'Q_g. */
const MOST_ENTRIES = 8e6
/** With fewer clusters, bootstrap draws often tie, and a square for each cluster rounds least. */
const FEWEST_TO_POOL = 17
/** Relative to the trace. */
const SAME_PATTERN = 1e-14

/** Clusters whose Q_g'Q_g are in proportion share a pattern. In a balanced panel without controls, all do. */
export interface Patterns {
  /** Each has a trace of one, or is zero. */
  readonly matrices: readonly Float64Array[]
  /** Those with several clusters come first, and are this many. */
  readonly pooled: number
  readonly ofCluster: Int32Array
  /** Q_g'Q_g is this multiple of its pattern. */
  readonly scales: Float64Array
  /** Each pattern times the vector, one after another. */
  times(vector: Float64Array): Float64Array
}

/** For the dummy e of each cluster's rows from one period on. */
export interface StartSums {
  /** The dummies of all clusters, added up. */
  readonly column: Float64Array
  /** Row g is Q'e. */
  readonly coordinates: Float64Array
  /** e'e, before and after the cluster's own effects are removed. */
  readonly weights: Float64Array
  readonly squares: Float64Array
  readonly onResiduals: Float64Array
}

export interface LawPanel {
  readonly regression: Regression
  /** The controls, with the clusters' own effects as the main set. */
  readonly span: Projection
  /** The number of columns of Q. */
  readonly width: number
  readonly patterns: Patterns
  /** Row g is Q_g'u_g, for the residuals u of the model without a law. */
  readonly ofResiduals: Dense
  readonly residualSquares: number
  readonly outcomeSquares: number
  readonly starts: readonly (() => StartSums)[]
}

/** Undefined unless the model has the effects of the clusters and of the periods, or finer ones. */
function spanAroundClusters({ frame, absorber, basis }: Projection): Projection | undefined {
  const { cluster, period, secondCluster, drawBy, rootWeights } = frame
  const own = absorber.sets.find((set) => isNested(set, cluster))
  if (!period || secondCluster || drawBy || !own || !absorber.sets.some((set) => isNested(set, period)))
    return undefined
  const around = own === absorber.main ? absorber : new Absorber(rootWeights, absorber.sets, own)
  return around.factoringCost === 0 ? new Projection(frame, around, basis) : undefined
}

function blocksOf(span: Projection, width: number): Float64Array[] {
  const { cluster } = span.frame
  const blocks = range(cluster.count).map(() => zeros(width * width))
  for (let j = 0; j < width; j++) {
    const rows = span.coordinates(span.basisVector(j), cluster, false)
    blocks.forEach((block, g) => block.set(rows.subarray(g * width, (g + 1) * width), j * width))
  }
  return blocks
}

/** Scales a block to a trace of one, and gives the trace; or one, for a block of zeros. */
function normalise(block: Float64Array, width: number): number {
  let trace = 0
  for (let j = 0; j < width; j++) trace += block[j * (width + 1)]
  if (!(trace > 0)) return 1
  scale(block, 1 / trace)
  return trace
}

function areAlike(left: Float64Array, right: Float64Array): boolean {
  for (let i = 0; i < left.length; i++) if (Math.abs(left[i] - right[i]) > SAME_PATTERN) return false
  return true
}

function findPatterns(blocks: Float64Array[], width: number): Patterns {
  const scales = Float64Array.from(blocks, (block) => normalise(block, width))
  const classes: number[][] = []
  blocks.forEach((block, g) => {
    const alike = blocks.length >= FEWEST_TO_POOL && classes.find(([first]) => areAlike(blocks[first], block))
    if (alike) alike.push(g)
    else classes.push([g])
  })
  classes.sort((a, b) => b.length - a.length)
  const ofCluster = new Int32Array(blocks.length)
  classes.forEach((members, p) => members.forEach((g) => ofCluster.fill(p, g, g + 1)))
  const matrices = classes.map(([first]) => blocks[first])
  const pooled = classes.filter((members) => members.length > 1).length
  const kept = new KeptMatrices(matrices, width, matrices.length)
  const all = eachAlone(matrices.length).codes
  return { matrices, pooled, ofCluster, scales, times: (vector) => kept.times(vector, all) }
}

function sumsFrom(start: number, span: Projection, residuals: Float64Array): StartSums {
  const { cluster } = span.frame
  const column = treatmentColumn(span.frame, wholeZeros(cluster.count).fill(start))
  const within = span.absorber.removeMain(copyOf(column))
  return {
    column,
    coordinates: span.coordinates(within, cluster, false),
    weights: groupDots(cluster, column, column),
    squares: groupDots(cluster, within, within),
    onResiduals: groupDots(cluster, within, residuals),
  }
}

/** Undefined where the model is no two-way panel, or its controls are too many. Each law is then fitted in full. */
export function lawPanelOf(regression: Regression): LawPanel | undefined {
  const { model, data, residuals } = regression
  const { cluster, period, observations } = data.frame
  const span = spanAroundClusters(model.span)
  const width = span?.width(false) ?? 0
  if (!span || width === 0 || cluster.count * width ** 2 > MOST_ENTRIES) return undefined
  if (observations <= model.span.rank + 1 || !canLeaveOut(model.span) || !leavesOutQuickly(model.span)) return undefined
  return {
    regression,
    span,
    width,
    patterns: findPatterns(blocksOf(span, width), width),
    ofResiduals: { values: span.coordinates(residuals, cluster, false), rows: cluster.count, columns: width },
    residualSquares: dot(residuals, residuals),
    outcomeSquares: dot(data.outcome, data.outcome),
    starts: range(period?.count ?? 0).map((start) => lazy(() => sumsFrom(start, span, residuals))),
  }
}
