import { type Design, type Fit, restrictedResiduals } from '../../linear/design.ts'
import { jackknifeOf, leaveOut } from '../../linear/jackknife.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import type { Grouping } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, combine, copyOf, scale } from '../../numerics/vectors.ts'
import { departure } from '../covariance.ts'
import type { DrawRun, Unavailable, WildSamples, WildVariant } from '../estimate.ts'
import { runDraws } from '../wild/run-draws.ts'
import { cv1Sandwich, cv3Sandwich, type Sandwich, varianceOf } from './sandwich.ts'

const leftOutOfControls = perObject((fit: Fit) => leaveOut(fit.design.controls.span, fit.residuals))

/** Each cluster's residuals from the whole model fitted without it (Woodbury on the controls' solution). */
function leftOutOfModel(fit: Fit): Float64Array {
  const { cluster, starts } = fit.design.frame
  const { leftOut, scores } = jackknifeOf(fit.design)
  const residuals = copyOf(leftOutOfControls(fit))
  leftOut.forEach((direction, i) => {
    groupDots(cluster, direction, fit.residuals).forEach((size, g) =>
      addScaled(residuals, size, scores[i], starts[g], starts[g + 1]),
    )
  })
  return residuals
}

function residualsFor(fit: Fit, nullValues: readonly number[], { restricted, jackknifed }: WildVariant): Float64Array {
  if (!restricted) return jackknifed ? leftOutOfModel(fit) : fit.residuals
  const departed = departure(fit.design.scales, fit.estimates, nullValues)
  if (!jackknifed) return restrictedResiduals(fit, departed)
  return addScaled(combine(jackknifeOf(fit.design).leftOut, departed), 1, leftOutOfControls(fit))
}

/** The residuals under the null are those at the estimate plus t times a fixed vector: these two, in that order. */
function residualsLinearInT(fit: Fit, { jackknifed }: WildVariant, coordinateSe: number): Float64Array[] {
  const atEstimate = jackknifed ? leftOutOfControls(fit) : fit.residuals
  const direction = jackknifed ? jackknifeOf(fit.design).leftOut[0] : fit.design.directions[0]
  return [atEstimate, scale(copyOf(direction), coordinateSe)]
}

/** The variance in t and t*. Jackknifed residuals need every cluster to be dispensable, even beside CV1. */
function sandwichFor(design: Design, { jackknifed, cv3 }: WildVariant): Sandwich | Unavailable {
  if (!jackknifed && !cv3) return cv1Sandwich(design)
  const jackknife = cv3Sandwich(design)
  return cv3 || 'unavailable' in jackknife ? jackknife : cv1Sandwich(design)
}

/**
 * y* = Xb + v u (MacKinnon and Webb 2017, eq. 3), with t* centred on the b that made it.
 * The variant says which residuals u and which standard error, and `groups` which rows share a weight v.
 */
export function wildSamples(fit: Fit, variant: WildVariant, groups: Grouping): WildSamples | Unavailable {
  const { span, directions } = fit.design
  const sandwich = sandwichFor(fit.design, variant)
  if ('unavailable' in sandwich) return sandwich
  const draw = (allResiduals: Float64Array[], { plan, mayStopEarly, visit }: DrawRun): void => {
    const series = allResiduals.flatMap((residuals) =>
      directions.map((direction, i) => ({ direction, score: sandwich.scores[i], residuals })),
    )
    runDraws({ span, series, groups, parts: sandwich.parts }, plan, mayStopEarly, visit)
  }
  return {
    groups: groups.count,
    variance: varianceOf(sandwich, fit.residuals),
    drawAt: (nullValues, run) => draw([residualsFor(fit, nullValues, variant)], run),
    drawAlongNull: (coordinateSe, run) => draw(residualsLinearInT(fit, variant, coordinateSe), run),
  }
}
