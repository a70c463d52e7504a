import type { CoreMarginalEffect } from '../../contract/results/models.ts'
import { covarianceOf, unitOf } from '../../inference/covariance.ts'
import { varianceOf } from '../../inference/least-squares/sandwich.ts'
import { cv1Parts, type Fit } from '../../linear/design.ts'
import { sharesColumns } from '../../model/shared-columns.ts'
import { combine, sum } from '../../numerics/vectors.ts'
import { FAMILIES } from './families.ts'
import type { NonlinearModel } from './fit.ts'
import { workingRows } from './newton.ts'
import { predict, regressorOf, weigh } from './rows.ts'

/** Whether a regressor can change while the rest of the model stays as it is. */
function standsAlone({ sample }: NonlinearModel, index: number): boolean {
  const regressor = sample.regressors[index]
  return (
    regressor.parts?.length === 1 &&
    sample.regressors.every((other) => other === regressor || sharesColumns(regressor, other, sample.table) === 'none')
  )
}

/** The weighted mean effect. Its gradient in all the parameters is X'`byRow`, plus `own` in the regressor's coefficient. */
function meanEffect({ rows, step }: NonlinearModel, column: number, coefficient: number) {
  const { mean, slope, curvature } = FAMILIES[rows.family]
  const values = regressorOf(rows, column)
  const eta = predict(rows, step.point, new Float64Array(values.length))
  const discrete = values.every((value) => value === 0 || value === 1)
  const byRow = new Float64Array(values.length)
  const total = sum(rows.weights)
  let estimate = 0
  let own = 0
  for (let i = 0; i < values.length; i++) {
    const share = rows.weights[i] / total
    if (discrete) {
      const off = eta[i] - coefficient * values[i]
      const slopeOn = slope(off + coefficient)
      const slopeOff = slope(off)
      estimate += share * (mean(off + coefficient) - mean(off))
      byRow[i] = share * (slopeOn - slopeOff)
      own += share * (values[i] === 1 ? slopeOff : slopeOn)
    } else {
      own += share * slope(eta[i])
      byRow[i] = share * coefficient * curvature(eta[i])
    }
  }
  return { estimate: discrete ? estimate : coefficient * own, discrete, byRow, own, eta }
}

/** The average marginal effect of the regressor that `fit` tests, with its CV1 error by the delta method. */
export function marginalEffectOf(model: NonlinearModel, index: number, fit: Fit): CoreMarginalEffect | undefined {
  if (!standsAlone(model, index)) return undefined
  const { design, residuals } = fit
  const [coefficient] = fit.estimates
  const { estimate, discrete, byRow, own, eta } = meanEffect(model, model.used.indexOf(index), coefficient)
  // A row's weight in the effect is x'J⁻¹X'byRow: the fitted value of byRow over the row's information.
  const { weights } = workingRows(model.rows, eta, true)
  for (let i = 0; i < byRow.length; i++) byRow[i] /= weights[i]
  const { outcome } = weigh(model.rows, weights, byRow)
  const score = combine([outcome, design.span.residual(outcome), design.directions[0]], [1, -1, own * unitOf(design)])
  const [variance] = covarianceOf(varianceOf({ scores: [score], parts: cv1Parts(design) }, residuals))
  return {
    estimate,
    ...(variance > 0 && { se: Math.sqrt(variance) }),
    discrete,
    ...(model.rows.family === 'poisson' && { percentChange: 100 * Math.expm1(coefficient) }),
  }
}
