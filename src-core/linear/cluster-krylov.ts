// Leaving cluster g out is a solve with I - P_gg, and CV2 is its inverse root. That matrix is never formed: its
// eigenvalues crowd at one, since the traces of all P_gg add up to the rank, so Krylov methods need few steps.
import { mapEigenvalues } from '../numerics/symmetric.ts'
import { addScaled, copyOf, dot, dotAt, norm, scale, zeros } from '../numerics/vectors.ts'
import { type EffectSolver, notAccurate } from './absorber.ts'
import { type BlockedSpan, type BlockRequest, ClusterBlocks } from './cluster-blocks.ts'
import type { Projection } from './projection.ts'

const TOLERANCE = 1e-13
/** Eigenvalues below this belong to coefficients that the cluster alone identifies. */
export const NULL_EIGENVALUE = 1e-10
/** Steps for one cluster: where levels of the main effect lie in several clusters, and where they do not. */
const TYPICAL_STEPS = { crossing: 25, nested: 4 }
const MOST_PARTS = 64
const MOST_TO_REORTHOGONALIZE = 2000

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

/**
 * Where the effects are themselves solved by iteration, the products with I - P_gg may grow coarser as the residual
 * falls (Simoncini and Szyld 2003). Each step then leaves an error of its length times the slack, and the iteration
 * ends when its residual is near their sum.
 */
class Allowance {
  readonly #unit: number
  #stepLengths = 0
  #error = 0

  constructor({ isExact }: EffectSolver, length: number) {
    this.#unit = isExact ? 0 : 1e-12 * length
  }

  /** Long steps show small eigenvalues, which magnify errors. */
  get slack(): number {
    return this.#unit / Math.max(1, this.#stepLengths / 100)
  }

  get floor(): number {
    return 10 * this.#error
  }

  spend(stepLength: number): void {
    this.#error += stepLength * this.slack
    this.#stepLengths += stepLength
  }
}

/** One cluster's method. It leaves the vector to multiply in its rows of `probe`, and finds the product in `image`. */
interface Iteration extends BlockRequest {
  /** Takes the product, and returns whether it wants another. */
  advance(): boolean
}

interface Shared {
  readonly solver: EffectSolver
  readonly starts: Int32Array
  readonly probe: Float64Array
  readonly image: Float64Array
  readonly result: Float64Array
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
      // A vector outside the span has at most the root of such an eigenvalue along it.
      if (curvature <= NULL_EIGENVALUE * dotAt(direction, from, direction, from, rows))
        return stopWithin(10 * Math.sqrt(NULL_EIGENVALUE))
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
      allowance.spend(stepLength)
      if (Math.sqrt(size) <= Math.max(floor, allowance.floor)) return false
      if (steps >= 4 * rows + 10) return stopWithin(1e-7)
      for (let i = from; i < to; i++) direction[i] = residual[i] + carried * direction[i]
      iteration.slack = allowance.slack
      return true
    },
  }
  return iteration
}

/** The root of the pseudo-inverse of a symmetric tridiagonal matrix, row-major. */
function tridiagonalInverseRoot(diagonal: number[], offDiagonal: number[]): Float64Array {
  const size = diagonal.length
  const matrix = zeros(size * size)
  diagonal.forEach((entry, i) => {
    matrix[i * size + i] = entry
    if (i === 0) return
    matrix[i * size + i - 1] = offDiagonal[i - 1]
    matrix[(i - 1) * size + i] = offDiagonal[i - 1]
  })
  return mapEigenvalues(matrix, size, (value) => (value > 10 * NULL_EIGENVALUE ? value ** -0.5 : 0))
}

/** Lanczos. It converges without reorthogonalization, which a small cluster needs only to end within its dimension. */
function lanczos({ solver, starts, probe, image, result }: Shared, cluster: number) {
  const own = (vector: Float64Array): Float64Array => vector.subarray(starts[cluster], starts[cluster + 1])
  const current = own(probe)
  const length = norm(current)
  if (length < 1e-14) return undefined
  const vectors = [copyOf(scale(current, 1 / length))]
  const diagonal: number[] = []
  const offDiagonal: number[] = []
  const allowance = new Allowance(solver, 1)
  let pivot = Infinity
  let error = 1
  const iteration = {
    cluster,
    slack: allowance.slack,
    advance(): boolean {
      const step = diagonal.length
      const next = copyOf(own(image))
      const before = offDiagonal.at(-1) ?? 0
      diagonal.push(dot(next, current))
      addScaled(next, -diagonal[step], current)
      if (step > 0) addScaled(next, -before, vectors[step - 1])
      if (next.length <= MOST_TO_REORTHOGONALIZE)
        for (const vector of vectors) addScaled(next, -dot(next, vector), vector)
      const rest = norm(next)
      // The residual that conjugate gradients would have on I - P_gg + NULL_EIGENVALUE; the root converges no slower.
      pivot = diagonal[step] + NULL_EIGENVALUE - before ** 2 / pivot
      error *= rest / Math.abs(pivot)
      allowance.spend(1 / Math.abs(pivot))
      if (error >= Math.max(1e-11, allowance.floor) && rest >= TOLERANCE && vectors.length < next.length) {
        offDiagonal.push(rest)
        vectors.push(scale(next, 1 / rest))
        current.set(next)
        iteration.slack = allowance.slack / Math.max(error, 1e-8)
        return true
      }
      const root = tridiagonalInverseRoot(diagonal, offDiagonal)
      const sum = own(result)
      vectors.forEach((vector, i) => addScaled(sum, length * root[i], vector))
      return false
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
