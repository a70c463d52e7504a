import { Cholesky } from '../numerics/cholesky.ts'
import { mapEigenvalues } from '../numerics/symmetric.ts'
import { perObject } from '../numerics/memo.ts'
import { addScaled, copyOf, dotAt, scale, zeros } from '../numerics/vectors.ts'
import type { Design } from './design.ts'
import type { Projection } from './projection.ts'

/*
 * Leaving cluster g out is a solve with I - P_gg, and CV2 is its inverse root. That matrix is never formed: its
 * eigenvalues crowd at one, since the traces of all P_gg add up to the rank, so Krylov methods need few steps.
 */

const TOLERANCE = 1e-13
/** Eigenvalues below this belong to coefficients that the cluster alone identifies. */
const NULL_EIGENVALUE = 1e-10
const MOST_WORK = 4e9

/** False when leaving out each cluster in turn would take minutes: very many clusters beside two large sets of effects. */
export function canLeaveOut({ frame, absorber }: Projection): boolean {
  return frame.cluster.count * (absorber.factor ? absorber.otherLevels ** 2 : 200 * frame.length) <= MOST_WORK
}

/** Turns residuals into each cluster's residuals from the fit without it: (I - P_gg)^+ v_g, by conjugate gradients. */
export function leaveOut(span: Projection, vector: Float64Array): Float64Array {
  const { starts, length, cluster } = span.frame
  const solution = zeros(length)
  const image = zeros(length)
  const residual = copyOf(vector)
  const direction = copyOf(vector)
  for (let g = 0; g < cluster.count; g++) {
    const from = starts[g]
    const to = starts[g + 1]
    const rows = to - from
    let size = dotAt(residual, from, residual, from, rows)
    const floor = TOLERANCE ** 2 * size
    for (let step = 0; size > floor && step < 4 * rows + 10; step++) {
      span.removeWithin(from, to, direction, image)
      const curvature = dotAt(direction, from, image, from, rows)
      if (curvature <= NULL_EIGENVALUE * dotAt(direction, from, direction, from, rows)) break
      const stepLength = size / curvature
      const previous = size
      size = 0
      for (let i = from; i < to; i++) {
        solution[i] += stepLength * direction[i]
        residual[i] -= stepLength * image[i]
        size += residual[i] * residual[i]
      }
      for (let i = from; i < to; i++) direction[i] = residual[i] + (size / previous) * direction[i]
    }
  }
  return solution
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
export const adjustedScoresOf = perObject((design: Design): Float64Array[] => {
  const { span, frame } = design
  const lanczos: Float64Array[] = []
  return design.directions.map((direction) => {
    const result = zeros(frame.length)
    for (let g = 0; g < frame.cluster.count; g++) {
      inverseRoot(span, frame.starts[g], frame.starts[g + 1], direction, result, lanczos)
    }
    return result
  })
})

/** Lanczos with full reorthogonalization; `vectors` is working memory shared between clusters. */
function inverseRoot(
  span: Projection,
  from: number,
  to: number,
  source: Float64Array,
  out: Float64Array,
  vectors: Float64Array[],
): void {
  const rows = to - from
  const length = Math.sqrt(dotAt(source, from, source, from, rows))
  if (length < 1e-14) return
  const diagonal: number[] = []
  const offDiagonal: number[] = []
  const vectorAt = (step: number): Float64Array => {
    vectors[step] ??= new Float64Array(source.length)
    return vectors[step]
  }
  addScaled(vectorAt(0).fill(0, from, to), 1 / length, source, from, to)
  for (let step = 0, pivot = Infinity, error = 1; step < rows; step++) {
    const next = vectorAt(step + 1)
    span.removeWithin(from, to, vectors[step], next)
    diagonal.push(dotAt(next, from, vectors[step], from, rows))
    for (let pass = 0; pass < 2; pass++) {
      for (let i = 0; i <= step; i++) addScaled(next, -dotAt(next, from, vectors[i], from, rows), vectors[i], from, to)
    }
    const rest = Math.sqrt(dotAt(next, from, next, from, rows))
    // The residual that conjugate gradients would have on I - P_gg + NULL_EIGENVALUE; the root converges no slower.
    pivot = diagonal[step] + NULL_EIGENVALUE - (offDiagonal[step - 1] ?? 0) ** 2 / pivot
    error *= rest / Math.abs(pivot)
    if (error < 1e-11 || rest < TOLERANCE) break
    offDiagonal.push(rest)
    scale(next.subarray(from, to), 1 / rest)
  }
  const root = tridiagonalInverseRoot(diagonal, offDiagonal)
  for (let i = 0; i < diagonal.length; i++) addScaled(out, length * root[i], vectors[i], from, to)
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
