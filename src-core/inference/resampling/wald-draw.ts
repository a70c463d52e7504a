import { Cholesky } from '../../numerics/cholesky.ts'
import { zeros } from '../../numerics/vectors.ts'

/** A draw's moments are its q numerators, then the lower triangle of their covariance by rows. */
export function momentCount(size: number): number {
  return size + (size * (size + 1)) / 2
}

/**
 * t for q = 1 and Wald / q otherwise. A variance that is not positive makes it infinite, or NaN (a draw to leave out)
 * if `indefinite`, as a two-way variance can be.
 */
export function drawStatistic(moments: Float64Array, at: number, size: number, indefinite: boolean): number {
  if (size > 1) return waldStatistic(moments, at, size) ?? (indefinite ? NaN : Infinity)
  if (moments[at + 1] > 0) return moments[at] / Math.sqrt(moments[at + 1])
  return indefinite ? NaN : moments[at] < 0 ? -Infinity : Infinity
}

function waldStatistic(moments: Float64Array, at: number, size: number): number | undefined {
  const covariance = zeros(size * size)
  for (let i = 0, next = at + size; i < size; i++) {
    for (let j = 0; j <= i; j++, next++) {
      covariance[i * size + j] = moments[next]
      covariance[j * size + i] = moments[next]
    }
  }
  const factor = new Cholesky(covariance, size, undefined, 1e-13)
  return factor.rank === size ? factor.quadratic(moments, at) / size : undefined
}
