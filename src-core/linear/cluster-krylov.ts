// Leaving cluster g out is a solve with I - P_gg, and CV2 is its inverse root. That matrix is never formed: its
// eigenvalues crowd at one, since the traces of all P_gg add up to the rank, so Krylov methods need few steps.
import { mapEigenvalues } from '../numerics/symmetric.ts'
import { addScaled, copyOf, dot, dotAt, norm, scale, zeros } from '../numerics/vectors.ts'
import { type EffectSolver, notAccurate } from './absorber.ts'
import { type BlockRequest, ClusterBlocks } from './cluster-blocks.ts'
import type { Projection } from './projection.ts'

const TOLERANCE = 1e-13
/** Eigenvalues below this belong to coefficients that the cluster alone identifies. */
export const NULL_EIGENVALUE = 1e-10
/** Steps for one cluster: where levels of the main effect lie in several clusters, and where they do not. */
const TYPICAL_STEPS = { crossing: 25, nested: 4 }

function planOf(span: Projection): { solver: EffectSolver; steps: number } {
  const steps = span.nestsMainIn(span.frame.cluster) ? TYPICAL_STEPS.nested : TYPICAL_STEPS.crossing
  return { solver: span.absorber.solverFor(steps * span.frame.cluster.count), steps }
}

/** Roughly the multiplications in one solve for every cluster, and in a whole `leaveOut`. */
export function leaveOutCosts(span: Projection): { solves: number; whole: number } {
  const { solver, steps } = planOf(span)
  const solves = span.frame.cluster.count * solver.cost
  return { solves, whole: steps * (solves + span.passCost) }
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

/** Clusters go in step, a batch at a time, so that their solves share the work and want about the same accuracy. */
function iterate(span: Projection, probe: Float64Array, start: (shared: Shared, g: number) => Iteration | undefined) {
  const { starts, cluster, length } = span.frame
  const { solver } = planOf(span)
  const blocks = new ClusterBlocks(span, solver)
  const shared = { solver, starts, probe, image: zeros(length), result: zeros(length) }
  for (let g = 0; g < cluster.count;) {
    let active: Iteration[] = []
    for (; g < cluster.count && active.length < solver.batch; g++) {
      const iteration = start(shared, g)
      if (iteration) active.push(iteration)
    }
    while (active.length > 0) {
      blocks.apply(active, probe, shared.image)
      active = active.filter((iteration) => iteration.advance())
    }
  }
  return shared.result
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

/** (I - P_gg)^+ v_g for each cluster, by conjugate gradients. */
export function solveBlocks(span: Projection, vector: Float64Array): Float64Array {
  const residual = copyOf(vector)
  const length = norm(vector)
  return iterate(span, copyOf(vector), (shared, g) => conjugateGradients(shared, g, residual, length))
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

/** Lanczos with full reorthogonalization. */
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

/** The root of the pseudo-inverse of I - P_gg, applied to each cluster's part of a vector. */
export function inverseRoot(span: Projection, vector: Float64Array): Float64Array {
  return iterate(span, copyOf(vector), lanczos)
}
