import { message } from '../../contract/message.ts'
import { cv1Parts, type Design, type Fit, influenceNorm, type VariancePart } from '../../linear/design.ts'
import type { Frame } from '../../linear/frame.ts'
import { canLeaveOut, jackknifeOf } from '../../linear/jackknife.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { dot } from '../../numerics/vectors.ts'
import { covarianceOf, lostWithout, ONE_WAY_ONLY } from '../covariance.ts'
import type { ClusterTerms, Unavailable } from '../estimate.ts'

/** A cluster-robust variance: over the parts, the multiplier times the sum of the squares of score_g'u_g. */
export interface Sandwich {
  readonly scores: readonly Float64Array[]
  readonly parts: VariancePart[]
}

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
  if (pivotal.length > 0) return lostWithout(clusters, pivotal)
  return { scores, parts: [{ grouping: clusters, multiplier: (clusters.count - 1) / clusters.count }] }
}

export function varianceOf({ scores, parts }: Sandwich, residuals: Float64Array): ClusterTerms[] {
  return parts.map(({ grouping, multiplier }) => ({
    multiplier,
    terms: scores.map((score) => groupDots(grouping, score, residuals)),
  }))
}

export function cv1Covariance({ design, residuals }: Fit): Float64Array {
  return covarianceOf(varianceOf(cv1Sandwich(design), residuals))
}

/** The variance of a coordinate below which only rounding error is left. */
export function varianceFloor(frame: Frame, { residuals, outcome }: Pick<Fit, 'residuals' | 'outcome'>): number {
  return floorOfSquares(dot(residuals, residuals) / frame.observations, dot(outcome, outcome))
}

export function floorOfSquares(meanSquaredResidual: number, outcomeSquares: number): number {
  return 1e-14 * meanSquaredResidual + 1e-28 * outcomeSquares
}

/** The same as a size in the units of the first estimate. */
export function estimateFloor(fit: Fit): number {
  return influenceNorm(fit.design) * Math.sqrt(varianceFloor(fit.design.frame, fit))
}
