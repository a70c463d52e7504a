import type { Design } from '../linear/design.ts'
import { groupDots } from '../numerics/group-sums.ts'
import { perObject } from '../numerics/memo.ts'
import { combine, dot, sum, zeros } from '../numerics/vectors.ts'

/** Each cluster's part in the variance of the estimate, at the two extremes of the error correlation. */
export interface ClusterShares {
  /** With independent errors: the partial leverages, which add up to one. */
  readonly independent: Float64Array
  /** With errors equal within clusters, in the same units. Absent when cluster effects absorb such errors. */
  readonly common?: Float64Array
}

/** For several restrictions, their average. */
export const clusterShares = perObject(({ frame, directions }: Pick<Design, 'frame' | 'directions'>): ClusterShares => {
  const { cluster, rootWeights } = frame
  const independent = zeros(cluster.count)
  const common = zeros(cluster.count)
  let absorbed = true
  for (const direction of directions) {
    const squares = groupDots(cluster, direction, direction)
    const sums = groupDots(cluster, direction, rootWeights)
    for (let g = 0; g < cluster.count; g++) {
      independent[g] += squares[g] / directions.length
      common[g] += sums[g] ** 2 / directions.length
      if (common[g] > 1e-18 * frame.sizes[g]) absorbed = false
    }
  }
  return { independent, common: absorbed ? undefined : common }
})

/** Each cluster's part in the variance at the error correlation rho: gamma in Carter, Schnepel and Steigerwald. */
export function varianceShares({ independent, common }: ClusterShares, rho: number): Float64Array {
  return common ? combine([independent, common], [1 - rho, rho]) : independent
}

/** How many equal amounts these are worth: (sum)^2 / sum of squares. */
export function effectiveCount(amounts: Float64Array): number {
  return sum(amounts) ** 2 / dot(amounts, amounts)
}

/** G*: the effective count of the gammas. */
export function effectiveClusters(shares: ClusterShares, rho: number): number {
  return effectiveCount(varianceShares(shares, rho))
}
