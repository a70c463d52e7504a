import { message } from '../../contract/message.ts'
import { lostWithout, ONE_WAY_ONLY } from '../../inference/covariance.ts'
import type { Unavailable } from '../../inference/estimate.ts'
import { canLeaveOut, leaveOut } from '../../linear/jackknife.ts'
import { Cholesky } from '../../numerics/cholesky.ts'
import { perObject } from '../../numerics/memo.ts'
import { dot, dotAt, range, zeros } from '../../numerics/vectors.ts'
import { crossProducts, type Equation } from './equation.ts'
import { KClass } from './k-class.ts'

/** A coefficient is lost when this share of its information, or less, is left. */
const LEAST_SURVIVING = 1e-9

export function canRefitWithout({ controls }: Equation): boolean {
  return !controls.frame.secondCluster && canLeaveOut(controls)
}

/**
 * For each tested coordinate, its fall when each cluster is left out, or NaN where it is lost. Both stages and κ are
 * refitted: net of the controls, a'b loses a_g'(I - P_gg)⁺b_g.
 */
export const fallsOf = perObject((equation: Equation): Float64Array[] | undefined => {
  const { controls, instruments, columns, loadings, scales, liml } = equation
  const { cluster, starts } = controls.frame
  if (!canRefitWithout(equation)) return undefined
  const vectors = [...instruments, ...columns]
  const leftOut = vectors.map((vector) => leaveOut(controls, vector))
  const whole = crossProducts(vectors)
  const count = instruments.length
  const free = columns.length - 1 - scales.length
  const floor = LEAST_SURVIVING * Math.min(...loadings.slice(1).map((loading) => dot(loading, loading)))
  const falls = scales.map(() => zeros(cluster.count))
  for (let g = 0; g < cluster.count; g++) {
    const without = (a: number, b: number): number =>
      whole[a * vectors.length + b] - dotAt(vectors[a], starts[g], leftOut[b], starts[g], starts[g + 1] - starts[g])
    const block = (first: number, size: number): Float64Array =>
      zeros(size * size).map((_, at) => without(first + Math.floor(at / size), first + (at % size)))
    const factor = new Cholesky(block(0, count), count, zeros(count).fill(1), LEAST_SURVIVING)
    const whitened = range(columns.length).map((a) => {
      const loading = zeros(factor.rank)
      const products = zeros(count).map((_, i) => without(i, count + a))
      factor.whiten(products, 0, loading, 0)
      return loading
    })
    const solver = new KClass(columns.length - 1, factor.rank, liml)
    solver.projected.set(crossProducts(whitened))
    solver.total.set(block(count, columns.length))
    const isLost = solver.solve(floor + 1e-14) >= free
    // The outcome here is the residual, so the coefficients are the changes.
    for (const [j, fall] of falls.entries()) fall[g] = isLost ? NaN : -solver.coefficients[free + j]
  }
  return falls
})

export function leaveOutOf(equation: Equation): readonly Float64Array[] | Unavailable {
  const { cluster, secondCluster } = equation.controls.frame
  if (secondCluster) return ONE_WAY_ONLY
  const falls = fallsOf(equation)
  if (!falls) return { unavailable: message`Leaving out each of so many clusters would take too long on this model.` }
  const pivotal = range(cluster.count).filter((g) => Number.isNaN(falls[0][g]))
  return pivotal.length > 0 ? lostWithout(cluster, pivotal) : falls
}
