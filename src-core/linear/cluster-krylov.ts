// Leaving cluster g out is a solve with I - P_gg, and CV2 is its inverse root. That matrix is never formed: its
// eigenvalues crowd at one, since the traces of all P_gg add up to the rank, so Krylov methods need few steps.
import { copyOf, dotAt, norm, zeros } from '../numerics/vectors.ts'
import { notAccurate } from './absorber.ts'
import { type BlockedSpan, ClusterBlocks } from './cluster-blocks.ts'
import { Allowance, type Iteration, NULL_EIGENVALUE, type Shared, TOLERANCE } from './cluster-iteration.ts'
import { lanczos } from './cluster-lanczos.ts'
import type { Projection } from './projection.ts'

/** Steps for one cluster: where levels of the main effect lie in several clusters, and where they do not. */
const TYPICAL_STEPS = { crossing: 25, nested: 4 }
const MOST_PARTS = 64

/** The solves with the fixed effects that leaving out every cluster takes. */
export function solvesToLeaveOut(span: Projection): number {
  const { cluster } = span.frame
  return cluster.count * (span.nestsMainIn(cluster) ? TYPICAL_STEPS.nested : TYPICAL_STEPS.crossing)
}

/** Roughly the multiplications in one solve for every cluster, and in a whole `leaveOut`. */
export function leaveOutCosts(span: Projection): { solves: number; whole: number } {
  const clusters = span.frame.cluster.count
  const all = solvesToLeaveOut(span)
  const { cost } = span.absorber.solverFor(all)
  return { solves: clusters * cost, whole: all * (cost + span.passCost / clusters) }
}

/** `wholeLength` is that of the vector over all clusters, beside which a cluster's rounding error is nothing. */
function conjugateGradients(shared: Shared, cluster: number, residual: Float64Array, wholeLength: number) {
  const { probe: direction, image, result } = shared
  const from = shared.starts[cluster]
  const to = shared.starts[cluster + 1]
  const rows = to - from
  let size = dotAt(residual, from, residual, from, rows)
  if (!(size > 0)) return undefined
  const floor = TOLERANCE * Math.sqrt(size)
  const allowance = new Allowance(shared.solver, Math.sqrt(size))
  let steps = 0
  const stopWithin = (share: number): false => {
    if (Math.sqrt(size) > share * wholeLength) throw notAccurate()
    return false
  }
  const iteration = {
    cluster,
    slack: allowance.slack,
    advance(): boolean {
      const curvature = dotAt(direction, from, image, from, rows)
      const squaredLength = dotAt(direction, from, direction, from, rows)
      // A vector outside the span has at most the root of such an eigenvalue along it.
      if (curvature <= NULL_EIGENVALUE * squaredLength) return stopWithin(10 * Math.sqrt(NULL_EIGENVALUE))
      const stepLength = size / curvature
      let next = 0
      for (let i = from; i < to; i++) {
        result[i] += stepLength * direction[i]
        residual[i] -= stepLength * image[i]
        next += residual[i] * residual[i]
      }
      const carried = next / size
      size = next
      steps++
      allowance.spend(stepLength, Math.sqrt(squaredLength))
      if (Math.sqrt(size) <= Math.max(floor, allowance.floor)) return false
      if (steps >= 4 * rows + 10) return stopWithin(1e-7)
      for (let i = from; i < to; i++) direction[i] = residual[i] + carried * direction[i]
      iteration.slack = allowance.slack
      return true
    },
  }
  return iteration
}

/** For each cluster's part of a vector: (I - P_gg)^+ v_g, or the same with the root of that matrix. */
export interface BlockProblem extends BlockedSpan {
  readonly method: 'solve' | 'root'
  readonly vector: Float64Array
  /** As `solvesToLeaveOut`. */
  readonly solves: number
}

/** Runs of clusters that can be done in any order, each once. */
export interface Parts {
  readonly count: number
  rowsOf(part: number): { from: number; to: number }
  run(part: number): void
}

/** Clusters go in step, a batch at a time, so that their solves share the work and want about the same accuracy. */
export function partsOf(problem: BlockProblem, result: Float64Array): Parts {
  const { absorber, starts, vector, method } = problem
  const clusters = starts.length - 1
  const solver = absorber.solverFor(problem.solves)
  const blocks = new ClusterBlocks(problem, solver)
  const shared = { solver, starts, probe: copyOf(vector), image: zeros(vector.length), result }
  const residual = method === 'solve' ? copyOf(vector) : undefined
  const length = norm(vector)
  const size = solver.batch * Math.ceil(clusters / solver.batch / MOST_PARTS)
  const endOf = (part: number): number => Math.min(clusters, (part + 1) * size)
  return {
    count: Math.ceil(clusters / size),
    rowsOf: (part) => ({ from: starts[part * size], to: starts[endOf(part)] }),
    run(part) {
      for (let g = part * size; g < endOf(part);) {
        let active: Iteration[] = []
        for (; g < endOf(part) && active.length < solver.batch; g++) {
          const iteration = residual ? conjugateGradients(shared, g, residual, length) : lanczos(shared, g)
          if (iteration) active.push(iteration)
        }
        while (active.length > 0) {
          blocks.apply(active, shared.probe, shared.image)
          active = active.filter((iteration) => iteration.advance())
        }
      }
    },
  }
}
