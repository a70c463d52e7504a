import type { CoreAnalysisResult } from '../../contract/results/analysis.ts'
import { outcomeNetOfEffects, type Regression } from '../../linear/regression.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, copyOf, dot, norm } from '../../numerics/vectors.ts'

type Goodness = Pick<CoreAnalysisResult, 'outcomeMean' | 'rSquared' | 'withinRSquared'>

/** Below this share of a vector's length, what is left of it is rounding error. */
const NOTHING = 1e-10

/** The outcome's weighted mean and R-squared. Without a constant in the model, variation is measured about zero. */
export const goodnessOf = perObject((regression: Regression): Goodness => {
  const { data, model, residuals } = regression
  const { frame, outcome, fixedEffects, intercept } = data
  const { rootWeights } = frame
  const outcomeMean = dot(rootWeights, outcome) / dot(rootWeights, rootWeights)
  const hasConstant =
    intercept || fixedEffects.length > 0 || norm(model.span.residual(rootWeights)) < NOTHING * norm(rootWeights)
  const floor = NOTHING * norm(outcome)
  const left = norm(residuals)
  const explained = (variation: Float64Array): number | undefined => {
    const whole = norm(variation)
    return whole > floor ? Math.max(0, 1 - (left / whole) ** 2) : undefined
  }
  const rSquared = explained(hasConstant ? addScaled(copyOf(outcome), -outcomeMean, rootWeights) : outcome)
  const withinRSquared = fixedEffects.length > 0 ? explained(outcomeNetOfEffects(regression)) : undefined
  return {
    outcomeMean,
    ...(rSquared !== undefined && { rSquared }),
    ...(withinRSquared !== undefined && { withinRSquared }),
  }
})
