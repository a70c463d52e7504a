// The root of the pseudo-inverse of I - P_gg, applied to a cluster's part of a vector.
import { mapEigenvalues } from '../numerics/symmetric.ts'
import { addScaled, copyOf, dot, norm, scale, zeros } from '../numerics/vectors.ts'
import { notAccurate } from './absorber.ts'
import { Allowance, type Iteration, NULL_EIGENVALUE, type Shared, TOLERANCE } from './cluster-iteration.ts'

/** Clusters of up to so many rows may need as many steps, and are reorthogonalized so that those suffice. */
const MOST_STEPS = 2000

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

/** The residual that conjugate gradients would have on I - P_gg + NULL_EIGENVALUE. The root converges no slower. */
class ShadowResidual {
  length = 1
  readonly allowance: Allowance
  #pivot = Infinity
  #directionLength = 1
  #slackPerResidual = 0
  #gap = 0

  constructor(allowance: Allowance) {
    this.allowance = allowance
  }

  /** Coarse products are harmless while the residual falls. It rises again where a small eigenvalue shows late. */
  get isSpoilt(): boolean {
    return this.#gap > 100 * this.allowance.floor
  }

  /** Takes a row of the tridiagonal matrix, and the error of the product that gave it. */
  step(before: number, diagonal: number, after: number, slack: number): void {
    this.#pivot = diagonal + NULL_EIGENVALUE - before ** 2 / this.#pivot
    const stepLength = 1 / Math.abs(this.#pivot)
    this.allowance.spend(stepLength, this.#directionLength)
    // Each product's error counts with its vector's coefficient in the solution.
    this.#slackPerResidual += slack / this.length
    this.#gap += stepLength * this.length ** 2 * this.#slackPerResidual
    const shrinkage = after * stepLength
    this.length *= shrinkage
    this.#directionLength = Math.hypot(this.length, shrinkage ** 2 * this.#directionLength)
  }
}

/** Lanczos. It converges without reorthogonalization, which a small cluster needs only to end within its dimension. */
export function lanczos({ solver, starts, probe, image, result }: Shared, cluster: number): Iteration | undefined {
  const own = (vector: Float64Array): Float64Array => vector.subarray(starts[cluster], starts[cluster + 1])
  const current = own(probe)
  const length = norm(current)
  if (length < 1e-14) return undefined
  const vectors = [copyOf(scale(current, 1 / length))]
  const diagonal: number[] = []
  const offDiagonal: number[] = []
  let residual = new ShadowResidual(new Allowance(solver, 1))
  let mayBeCoarse = true
  const startAgain = (): true => {
    for (const list of [diagonal, offDiagonal]) list.length = 0
    vectors.length = 1
    current.set(vectors[0])
    residual = new ShadowResidual(new Allowance(solver, 1))
    mayBeCoarse = false
    iteration.slack = 0
    return true
  }
  const iteration = {
    cluster,
    slack: residual.allowance.slack,
    advance(): boolean {
      const step = diagonal.length
      const next = copyOf(own(image))
      const before = offDiagonal.at(-1) ?? 0
      diagonal.push(dot(next, current))
      addScaled(next, -diagonal[step], current)
      if (step > 0) addScaled(next, -before, vectors[step - 1])
      if (next.length <= MOST_STEPS) for (const vector of vectors) addScaled(next, -dot(next, vector), vector)
      const rest = norm(next)
      residual.step(before, diagonal[step], rest, iteration.slack)
      if (residual.isSpoilt) return startAgain()
      const { allowance } = residual
      if (residual.length >= Math.max(1e-11, allowance.floor) && rest >= TOLERANCE && vectors.length < next.length) {
        if (vectors.length >= MOST_STEPS) throw notAccurate()
        offDiagonal.push(rest)
        vectors.push(scale(next, 1 / rest))
        current.set(next)
        if (mayBeCoarse) iteration.slack = allowance.slack / Math.max(residual.length, 1e-8)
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
