import { Cholesky } from '../numerics/cholesky.ts'
import { perObject } from '../numerics/memo.ts'
import { repaysHelpers } from '../numerics/shared-work.ts'
import { addScaled, dotAt, zeros } from '../numerics/vectors.ts'
import { leaveOutByInverses } from './block-inverses.ts'
import { NULL_EIGENVALUE } from './cluster-iteration.ts'
import { type BlockProblem, leaveOutCosts, solvesToLeaveOut } from './cluster-krylov.ts'
import type { Design } from './design.ts'
import { solveInParts } from './leave-out-parts.ts'
import type { Projection } from './projection.ts'

/** One solve for every cluster. An iterated solve is needed some 25 times over, and a factored one seldom is. */
const MOST_WORK = { factored: 4e9, iterated: 1.5e9 }
/** About a third of a second. */
const IN_PASSING = 5e8

/** False when leaving out each cluster in turn would take minutes: very many clusters beside two large sets of effects. */
export function canLeaveOut(span: Projection): boolean {
  return leaveOutCosts(span).solves <= MOST_WORK[span.absorber.factoringCost < Infinity ? 'factored' : 'iterated']
}

/** Whether leaving out each cluster takes so little time that it may be done unasked. */
export function leavesOutQuickly(span: Projection): boolean {
  return span.absorber.others.length === 0 || leaveOutCosts(span).whole <= IN_PASSING
}

export function onBlocks(method: BlockProblem['method'], span: Projection, vector: Float64Array): Float64Array {
  const { absorber, basis, frame } = span
  const problem = { method, vector, absorber, basis, starts: frame.starts, solves: solvesToLeaveOut(span) }
  return solveInParts(problem, () => repaysHelpers(leaveOutCosts(span).whole))
}

/** Turns residuals into each cluster's residuals from the fit without it: (I - P_gg)^+ v_g. */
export function leaveOut(span: Projection, vector: Float64Array): Float64Array {
  return leaveOutByInverses(span, vector) ?? onBlocks('solve', span, vector)
}

export interface Jackknife {
  /** The directions, each cluster's part taken from the fit of the controls without it. */
  readonly leftOut: Float64Array[]
  /** c with c_g'u_g equal to the fall in the outcome's coordinate when cluster g is left out. Zero in pivotal clusters. */
  readonly scores: Float64Array[]
  /** Clusters without which a tested coefficient is not identified. */
  readonly pivotal: number[]
}

export const jackknifeOf = perObject(({ frame, controls, directions }: Design): Jackknife => {
  const count = directions.length
  const leftOut = directions.map((direction) => leaveOut(controls.span, direction))
  const scores = directions.map(() => zeros(frame.length))
  const pivotal: number[] = []
  const remaining = zeros(count * count)
  const ones = zeros(count).fill(1)
  for (let g = 0; g < frame.cluster.count; g++) {
    const from = frame.starts[g]
    const to = frame.starts[g + 1]
    // By Woodbury's identity, b - b(g) = (I - z_g'z(g))^-1 z(g)'u_g in coordinates, where z(g) is `leftOut`.
    // The matrix in brackets is the share of the information on the tested coefficients that survives without g.
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++)
        remaining[i * count + j] = +(i === j) - dotAt(directions[i], from, leftOut[j], from, to - from)
    }
    const factor = count > 1 ? new Cholesky(remaining, count, ones, 10 * NULL_EIGENVALUE) : undefined
    if (factor ? factor.rank < count : remaining[0] <= 10 * NULL_EIGENVALUE) pivotal.push(g)
    else if (!factor) addScaled(scores[0], 1 / remaining[0], leftOut[0], from, to)
    else
      factor
        .inverse()
        .forEach((entry, at) => addScaled(scores[at % count], entry, leftOut[Math.floor(at / count)], from, to))
  }
  return { leftOut, scores, pivotal }
})

/** Bell and McCaffrey's scores: the pseudo-inverse root of I - P_gg applied to each direction. */
export const adjustedScoresOf = perObject(({ span, directions }: Design): Float64Array[] =>
  directions.map((direction) => onBlocks('root', span, direction)),
)
