import type { Estimate } from '../../inference/estimate.ts'
import { varianceFloor, varianceOf } from '../../inference/least-squares/sandwich.ts'
import { lazy } from '../../numerics/memo.ts'
import { dot } from '../../numerics/vectors.ts'
import { type Equation, type Roles, valuesOf } from './equation.ts'
import { leaveOutOf } from './jackknife.ts'
import { objectionToReducedForm, reducedFormOf } from './reduced-form.ts'
import { objectionToWre, wreSamples } from './wre-samples.ts'

export function estimateOf(equation: Equation, roles: Roles): Estimate {
  const { controls, columns, scales, parts, regression } = equation
  const { frame } = controls
  const [residuals] = columns
  const scores = equation.scores.slice(-scales.length)
  return {
    values: valuesOf(equation),
    scales,
    clusters: frame.cluster,
    twoWay: frame.secondCluster !== undefined,
    varianceFloor: () =>
      varianceFloor(frame, { residuals, outcome: regression.data.outcome }) * dot(scores[0], scores[0]),
    offers: {
      influence: lazy(() => ({ variance: varianceOf({ scores, parts }, residuals) })),
      leaveOut: () => leaveOutOf(equation),
      bothStages: lazy(() => objectionToWre(equation) ?? wreSamples(equation)),
      reducedForm: lazy(() => objectionToReducedForm(equation, roles) ?? reducedFormOf(equation)),
    },
  }
}
