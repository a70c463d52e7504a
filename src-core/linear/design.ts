import { cross, type Grouping, isNested } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { addScaled, combine, copyOf, dot, norm, removeDirections, scale, zeros } from '../numerics/vectors.ts'
import { isNestedInClusters } from '../model/sample.ts'
import { Absorber } from './absorber.ts'
import type { FixedEffect, Frame } from './frame.ts'
import { isIndependent, type Projection } from './projection.ts'

/** Everything in a regression but the tested regressors and the outcome. Simulations build it once. */
export interface Controls {
  readonly span: Projection
  readonly fixedEffects: readonly FixedEffect[]
  /** The regressors as they came, for estimating cluster effects. Tested ones may be among them. */
  readonly regressors: readonly Float64Array[]
  /** What the count k leaves out of the rank, for fixed effects nested in the clusters. */
  readonly uncounted: number
}

/** A regression without its outcome, seen from one hypothesis. The verdict is given nothing else. */
export interface Design {
  readonly frame: Frame
  readonly controls: Controls
  /** Controls and tested regressors together. */
  readonly span: Projection
  /** Orthonormal directions that the tested regressors add to the controls. With one restriction, z / |z|. */
  readonly directions: readonly Float64Array[]
  /** Estimate j is the sum over i of `scales[j][i]` times the outcome's coordinate on direction i. Lower triangular. */
  readonly scales: readonly Float64Array[]
  readonly k: number
  /** The tested regressor itself, when a single coefficient is tested. */
  readonly regressor?: Float64Array
}

export interface Fit {
  readonly design: Design
  readonly outcome: Float64Array
  readonly estimates: number[]
  readonly residuals: Float64Array
}

/**
 * |z|, where the first estimate is z'y. It turns a coordinate on the first direction into the units of that estimate,
 * and is the estimate's standard error when errors are independent with variance one.
 */
export function influenceNorm({ scales }: Pick<Design, 'scales'>): number {
  return scales[0][0]
}

export function controlsOf(
  span: Projection,
  { fixedEffects, regressors }: Pick<Controls, 'fixedEffects' | 'regressors'>,
  rule: 'nested' | 'full',
): Controls {
  const nested = rule === 'full' ? [] : fixedEffects.filter((effect) => isNestedInClusters(effect, span.frame))
  // Their joint rank, so that what two nested sets share is not taken off twice.
  const rank = nested.length > 1 ? new Absorber(span.frame.rootWeights, nested).rank : (nested[0]?.count ?? 1)
  return { span, fixedEffects, regressors, uncounted: rank - 1 }
}

export function designOf(
  controls: Controls,
  directions: Float64Array[],
  scales: Float64Array[],
  regressor?: Float64Array,
): Design {
  const span = controls.span.extendedBy(directions)
  return { frame: span.frame, controls, span, directions, scales, k: span.rank - controls.uncounted, regressor }
}

/** The design that tests one regressor beside the controls; undefined if they explain all of it. */
export function designWith(controls: Controls, regressor: Float64Array): Design | undefined {
  const residual = controls.span.residual(regressor)
  const length = norm(residual)
  if (!isIndependent(length, regressor, controls.span.absorber)) return undefined
  return designOf(controls, [scale(residual, 1 / length)], [Float64Array.of(1 / length)], regressor)
}

/** `netOfControls` saves work where many designs share the controls and the outcome. */
export function fitOutcome(design: Design, outcome: Float64Array, netOfControls?: Float64Array): Fit {
  const residuals = netOfControls ? copyOf(netOfControls) : design.controls.span.residual(outcome)
  const coordinates = zeros(design.directions.length)
  removeDirections(residuals, design.directions, coordinates)
  return { design, outcome, residuals, estimates: design.scales.map((row) => dot(row, coordinates)) }
}

/** The residuals with the null imposed. */
export function restrictedResiduals(fit: Fit, departed: Float64Array): Float64Array {
  return addScaled(combine(fit.design.directions, departed), 1, fit.residuals)
}

/** One sum of squared cluster scores in a variance, and what it is multiplied by before (N - 1) / (N - k). */
export interface VariancePart {
  readonly grouping: Grouping
  readonly multiplier: number
}

/** One part for one-way clustering; V(a) + V(b) - V(a and b) for two-way, each with its own G / (G - 1). */
const varianceParts = perObject(({ cluster, secondCluster }: Frame): VariancePart[] => {
  const part = (grouping: Grouping, sign: number): VariancePart => ({
    grouping,
    multiplier: (sign * grouping.count) / (grouping.count - 1),
  })
  if (!secondCluster || isNested(secondCluster, cluster)) return [part(cluster, 1)]
  return [part(cluster, 1), part(secondCluster, 1), part(cross(cluster, secondCluster), -1)]
})

/** The parts with the small-sample factor of MacKinnon and Webb (2017), eq. 2. */
export function cv1Parts({ frame, k }: Pick<Design, 'frame' | 'k'>): VariancePart[] {
  const factor = (frame.observations - 1) / (frame.observations - k)
  return varianceParts(frame).map(({ grouping, multiplier }) => ({ grouping, multiplier: multiplier * factor }))
}
