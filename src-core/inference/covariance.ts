import { cluster, joined, type Message, message } from '../contract/message.ts'
import type { Categories } from '../model/categories.ts'
import { Cholesky } from '../numerics/cholesky.ts'
import { dot, zeros } from '../numerics/vectors.ts'
import type { ClusterTerms, Estimate, Unavailable } from './estimate.ts'
import type { TestRequest } from './method.ts'

/** The observed statistic: t for one restriction, Wald / q for several. */
export interface Studentized {
  readonly statistic: number
  /** The standard error of the first coordinate. */
  readonly coordinateSe: number
  /** The standard error of the estimate, with one restriction. */
  readonly se?: number
}

export const ONE_WAY_ONLY: Unavailable = { unavailable: message`It is defined for one-way clustering only.` }

const MOST_NAMED = 3

/** Why the jackknife cannot run, where the effect is lost without each of these clusters. */
export function lostWithout(clusters: Categories, pivotal: readonly number[]): Unavailable {
  const names = pivotal.slice(0, MOST_NAMED).map((g) => cluster(clusters, g))
  if (pivotal.length > MOST_NAMED) names.push(message`${pivotal.length - MOST_NAMED} others`)
  return {
    unavailable: message`The jackknife leaves out each cluster in turn, and the effect cannot be estimated without ${joined(names, ' or ')}.`,
  }
}

/** Over the parts, the multiplier times the sum of the outer products of the clusters' terms. */
export function covarianceOf(variance: readonly ClusterTerms[]): Float64Array {
  const size = variance[0].terms.length
  const covariance = zeros(size * size)
  for (const { multiplier, terms } of variance) {
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) covariance[i * size + j] += multiplier * dot(terms[i], terms[j])
  }
  return covariance
}

/** What one unit of the first coordinate is in the units of the first estimate. */
export function unitOf({ scales: [[unit]] }: Pick<Estimate, 'scales'>): number {
  return unit
}

export function studentize({ estimate, nullValues }: TestRequest, covariance: Float64Array): Studentized | Unavailable {
  const size = nullValues.length
  const floor = estimate.varianceFloor()
  const departed = departure(estimate.scales, estimate.values, nullValues)
  const coordinateSe = Math.sqrt(covariance[0])
  if (size === 1 && covariance[0] > floor) {
    return { statistic: departed[0] / coordinateSe, coordinateSe, se: coordinateSe * unitOf(estimate) }
  }
  if (size > 1) {
    const references = zeros(size).map((_, i) => Math.max(Math.abs(covariance[i * size + i]), 1e10 * floor))
    const factor = new Cholesky(covariance, size, references)
    if (factor.rank === size) return { statistic: factor.quadratic(departed) / size, coordinateSe }
  }
  return { unavailable: explainDegenerate(estimate, covariance, floor) }
}

/** The estimates less the null, as coordinates. */
export function departure(
  scales: Estimate['scales'],
  values: readonly number[],
  nullValues: readonly number[],
): Float64Array {
  const coordinates = zeros(values.length)
  scales.forEach((row, j) => {
    coordinates[j] = (values[j] - nullValues[j] - dot(row, coordinates)) / row[j]
  })
  return coordinates
}

function explainDegenerate({ twoWay, values, offers }: Estimate, covariance: Float64Array, floor: number): Message {
  if (twoWay && (values.length > 1 || covariance[0] < -floor)) {
    const remedy = offers.influence?.().repaired
      ? message`Cluster one way: the repair does not help this test.`
      : message`Cluster one way, or switch on the two-way repair.`
    return message`The two-way variance is not positive. It adds two variances and subtracts a third, which can overshoot when a dimension has few clusters. ${remedy}`
  }
  return values.length > 1
    ? message`The variance of the ${values.length} coefficients is singular: there are too few clusters, or too few treated ones, to test them all at once. Test fewer, or one by one.`
    : message`The estimated variance is numerically zero: the model fits every cluster that informs this effect exactly, so a p-value would be rounding error. More clusters are needed on each side of the comparison.`
}
