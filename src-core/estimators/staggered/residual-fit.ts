import { controlsOf, designOf, type Fit, fitOutcome } from '../../linear/design.ts'
import { Projection } from '../../linear/projection.ts'
import { perObject } from '../../numerics/memo.ts'
import { range } from '../../numerics/vectors.ts'
import type { Panel } from './panel.ts'

/** Effects later than this share one dummy. */
const MOST_LAGS = 12

/**
 * Least squares with an effect for each period since the start. Its residuals show what the errors are like, and
 * depend neither on the size of the effect nor on its growth.
 */
export const residualFitOf = perObject(({ data, starts }: Panel): Fit => {
  const { frame, fixedEffects } = data
  const lagOf = (row: number): number => Math.min(MOST_LAGS, frame.period.codes[row] - starts[row])
  const lags = range(MOST_LAGS + 1)
    .map((lag) => frame.rootWeights.map((root, row) => (lagOf(row) === lag ? root : 0)))
    .filter((dummy) => dummy.some((value) => value > 0))
  const regressors = [...data.regressors, ...lags]
  const span = Projection.ofEffects(frame, fixedEffects).including(regressors)
  return fitOutcome(designOf(controlsOf(span, { fixedEffects, regressors }, 'full'), [], []), data.outcome)
})
