import { Cholesky } from '../../numerics/cholesky.ts'
import { ratio } from './null-dependent.ts'

/**
 * A draw's statistic from its moments: q numerators, then the lower triangle of their covariance by rows.
 * It is t for q = 1 and Wald / q otherwise.
 */
export function drawStatistic(moments: Float64Array, size: number, indefinite: boolean): number {
  if (size === 1) return ratio(moments[0], moments[1], indefinite)
  const covariance = new Float64Array(size * size)
  for (let i = 0, at = size; i < size; i++) {
    for (let j = 0; j <= i; j++) covariance[i * size + j] = covariance[j * size + i] = moments[at++]
  }
  const factor = new Cholesky(covariance, size, undefined, 1e-13)
  if (factor.rank === size) return factor.quadratic(moments) / size
  return indefinite ? NaN : Infinity
}

export function momentCount(size: number): number {
  return size + (size * (size + 1)) / 2
}
