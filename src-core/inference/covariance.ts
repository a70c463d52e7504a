import { cluster, joined, type Message, message } from '../contract/message.ts'
import { cv1Parts, departure, type Design, type Fit, influenceNorm, type VariancePart } from '../model/design.ts'
import type { Frame } from '../model/frame.ts'
import { canLeaveOut, jackknifeOf } from '../model/jackknife.ts'
import { Cholesky } from '../numerics/cholesky.ts'
import { groupDots } from '../numerics/grouping.ts'
import { dot, zeros } from '../numerics/vectors.ts'
import type { TestRequest, Unavailable } from './method.ts'

/** A cluster-robust variance: over the parts, the multiplier times the sum of the squares of score_g'u_g. */
export interface Sandwich {
  readonly scores: readonly Float64Array[]
  readonly parts: VariancePart[]
}

/** The observed statistic: t for one restriction, Wald / q for several. */
export interface Studentized {
  readonly statistic: number
  /** The standard error of the outcome's coordinate on the first direction. */
  readonly coordinateSe: number
  /** The standard error of the estimate, with one restriction. */
  readonly se?: number
}

export const ONE_WAY_ONLY: Unavailable = { unavailable: message`It is defined for one-way clustering only.` }

/** MacKinnon and Webb (2017), eq. 2, with z_g'u_g in place of a'(X'X)^-1 X_g'u_g. */
export function cv1Sandwich(design: Design): Sandwich {
  return { scores: design.directions, parts: cv1Parts(design) }
}

export function whyNotLeaveOut(design: Design): Unavailable | undefined {
  if (design.frame.secondCluster) return ONE_WAY_ONLY
  if (canLeaveOut(design.span)) return undefined
  return {
    unavailable: message`With so many clusters beside two large sets of fixed effects, leaving each one out would take too long.`,
  }
}

/** (G - 1) / G times the sum of (b(g) - b)^2, where b(g) is fitted without cluster g. */
export function cv3Sandwich(design: Design): Sandwich | Unavailable {
  const objection = whyNotLeaveOut(design)
  if (objection) return objection
  const clusters = design.frame.cluster
  const { scores, pivotal } = jackknifeOf(design)
  if (pivotal.length === 0)
    return { scores, parts: [{ grouping: clusters, multiplier: (clusters.count - 1) / clusters.count }] }
  const names = pivotal.slice(0, 3).map((g) => cluster(clusters, g))
  if (pivotal.length > 3) names.push(message`${pivotal.length - 3} others`)
  return {
    unavailable: message`The jackknife leaves out each cluster in turn, and the effect cannot be estimated without ${joined(names, ' or ')}.`,
  }
}

export function covarianceOf({ scores, parts }: Sandwich, residuals: Float64Array): Float64Array {
  const size = scores.length
  const covariance = zeros(size * size)
  for (const { grouping, multiplier } of parts) {
    const sums = scores.map((score) => groupDots(grouping, score, residuals))
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) covariance[i * size + j] += multiplier * dot(sums[i], sums[j])
  }
  return covariance
}

/** The variance of a coordinate below which only rounding error is left. */
export function varianceFloor(frame: Frame, { residuals, outcome }: Pick<Fit, 'residuals' | 'outcome'>): number {
  return (1e-14 * dot(residuals, residuals)) / frame.observations + 1e-28 * dot(outcome, outcome)
}

/** The same as a size in the units of the first estimate. */
export function estimateFloor(fit: Fit): number {
  return influenceNorm(fit.design) * Math.sqrt(varianceFloor(fit.design.frame, fit))
}

export function studentize(request: TestRequest, covariance: Float64Array): Studentized | Unavailable {
  const { fit, nullValues } = request
  const size = nullValues.length
  const floor = varianceFloor(fit.design.frame, fit)
  const departed = departure(fit, nullValues)
  const coordinateSe = Math.sqrt(covariance[0])
  if (size === 1 && covariance[0] > floor) {
    return { statistic: departed[0] / coordinateSe, coordinateSe, se: coordinateSe * influenceNorm(fit.design) }
  }
  if (size > 1) {
    const references = zeros(size).map((_, i) => Math.max(Math.abs(covariance[i * size + i]), 1e10 * floor))
    const factor = new Cholesky(covariance, size, references)
    if (factor.rank === size) return { statistic: factor.quadratic(departed) / size, coordinateSe }
  }
  return { unavailable: explainDegenerate(request, covariance, floor) }
}

function explainDegenerate({ fit, repairedCovariance }: TestRequest, covariance: Float64Array, floor: number): Message {
  const { frame, directions } = fit.design
  if (frame.secondCluster && (directions.length > 1 || covariance[0] < -floor)) {
    const remedy = repairedCovariance
      ? message`Cluster one way: the repair does not help this test.`
      : message`Cluster one way, or switch on the two-way repair.`
    return message`The two-way variance is not positive. It adds two variances and subtracts a third, which can overshoot when a dimension has few clusters. ${remedy}`
  }
  return directions.length > 1
    ? message`The variance of the ${directions.length} coefficients is singular: there are too few clusters, or too few treated ones, to test them all at once. Test fewer, or one by one.`
    : message`The estimated variance is numerically zero: the model fits every cluster that informs this effect exactly, so a p-value would be rounding error. More clusters are needed on each side of the comparison.`
}
