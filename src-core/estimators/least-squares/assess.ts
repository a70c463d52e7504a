import { alignmentOf, type UnevenResiduals, unevenResiduals } from '../../diagnostics/residual-spread.ts'
import { estimateOf } from '../../inference/least-squares/estimate.ts'
import { cellsOf } from '../../linear/aggregate.ts'
import type { Design, Fit } from '../../linear/design.ts'
import type { Frame } from '../../linear/frame.ts'
import type { Regression } from '../../linear/regression.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { perObject } from '../../numerics/memo.ts'
import type { Assessed, Restrictions } from '../estimator.ts'
import { covarianceOnDirections, repairedCovarianceOf } from './coefficients.ts'
import { designFacts } from './design-facts.ts'
import { restrictionRows } from './restrictions.ts'

const factsOf = perObject((design: Design) => designFacts(design))

/** A simulated fit, as the tests and the verdict take it. */
export function assess(fit: Fit, repaired?: Float64Array): Assessed {
  return { estimate: estimateOf({ fit }, repaired), facts: () => factsOf(fit.design) }
}

/** The covariance of a design's directions after the two-way repair; undefined where none is needed. */
export function repairedOn(
  regression: Regression,
  restrictions: Restrictions,
  design: Design,
): Float64Array | undefined {
  const repaired = repairedCovarianceOf(regression)
  return repaired && covarianceOnDirections(repaired, restrictionRows(regression, restrictions), design)
}

export function unevenResidualsOn(frame: Frame, residuals: Float64Array): UnevenResiduals | undefined {
  const { cluster, sizes, period } = frame
  // Without periods, cluster effects would leave each path as one rounding error.
  const alignment = (): number =>
    period ? alignmentOf(cellsOf(frame), cellsOf(frame).means(residuals), cluster.count) : 0
  return unevenResiduals(groupDots(cluster, residuals, residuals), sizes, cluster, alignment)
}
