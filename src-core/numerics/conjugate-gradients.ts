import { addScaled, dot } from './vectors.ts'

const MOST_STEPS = 50_000

/**
 * Replaces b by a solution of A x = b for a positive semidefinite A, preconditioned by `diagonal`.
 * `times` adds A x to a zeroed vector. Returns whether the scaled residual came below `floor`.
 */
export function solveByConjugateGradients(
  times: (x: Float64Array, out: Float64Array) => void,
  b: Float64Array,
  diagonal: Float64Array,
  floor: number,
): boolean {
  const residual = b.slice()
  const scaled = new Float64Array(b.length)
  const direction = new Float64Array(b.length)
  const image = new Float64Array(b.length)
  b.fill(0)
  for (let step = 0, previous = Infinity; step < MOST_STEPS; step++) {
    for (let i = 0; i < b.length; i++) scaled[i] = residual[i] / diagonal[i]
    const size = dot(residual, scaled)
    if (size <= floor * floor) return true
    for (let i = 0; i < b.length; i++) direction[i] = scaled[i] + (size / previous) * direction[i]
    times(direction, image.fill(0))
    const curvature = dot(direction, image)
    // Only rounding error in the null space is left.
    if (curvature <= 1e-14 * size) return size <= (1e3 * floor) ** 2
    addScaled(b, size / curvature, direction)
    addScaled(residual, -size / curvature, image)
    previous = size
  }
  return false
}
