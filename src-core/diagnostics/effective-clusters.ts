import type { Design } from '../model/design.ts'
import { groupDots } from '../numerics/grouping.ts'
import { perObject, zeros } from '../numerics/vectors.ts'

/** Each cluster's part in the variance of the estimate, at the two extremes of the error correlation. */
export interface ClusterShares {
  /** With independent errors: the partial leverages, which add up to one. */
  readonly independent: Float64Array
  /** With errors equal within clusters, in the same units. Absent when cluster effects absorb such errors. */
  readonly common?: Float64Array
}

/** For several restrictions, their average. */
export const clusterShares = perObject(({ frame, directions }: Design): ClusterShares => {
  const { cluster, loading } = frame
  const [independent, common] = [zeros(cluster.count), zeros(cluster.count)]
  let absorbed = true
  for (const direction of directions) {
    const [squares, sums] = [groupDots(cluster, direction, direction), groupDots(cluster, direction, loading)]
    for (let g = 0; g < cluster.count; g++) {
      independent[g] += squares[g] / directions.length
      common[g] += sums[g] ** 2 / directions.length
      if (common[g] > 1e-18 * frame.sizes[g]) absorbed = false
    }
  }
  return { independent, common: absorbed ? undefined : common }
})

/** G* of Carter, Schnepel and Steigerwald: (sum of gamma)^2 / sum of gamma^2. */
export function effectiveClusters({ independent, common }: ClusterShares, rho: number): number {
  let [total, squares] = [0, 0]
  for (let g = 0; g < independent.length; g++) {
    const gamma = common ? (1 - rho) * independent[g] + rho * common[g] : independent[g]
    total += gamma
    squares += gamma * gamma
  }
  return total ** 2 / squares
}
