import type { CoreFirstStage } from '../../contract/results/models.ts'
import { covarianceOf } from '../../inference/covariance.ts'
import { varianceFloor, varianceOf } from '../../inference/least-squares/sandwich.ts'
import { regress } from '../../linear/regression.ts'
import { coefficientName } from '../../model/tested.ts'
import { Cholesky } from '../../numerics/cholesky.ts'
import { perObject } from '../../numerics/memo.ts'
import { dot, range, sum } from '../../numerics/vectors.ts'
import { coefficientTable } from '../least-squares/coefficients.ts'
import { reducedFormParts } from './equation.ts'
import type { InstrumentedModel } from './fit.ts'

/** The first stage shows no intervals. */
const UNUSED_LEVEL = 0.05

interface Strength {
  /** Absent where the clusters are too few to estimate the instruments' covariance. */
  readonly f?: number
  readonly effectiveF: number
}

/** On orthonormal instruments Q is the identity, so Montiel Olea and Pflueger's π'Qπ / tr(VQ) is π'π / tr V. */
export const strengthsOf = perObject(({ data, roles, equation }: InstrumentedModel): Strength[] => {
  const { controls, instruments } = equation
  const count = instruments.length
  const sandwich = { scores: instruments, parts: reducedFormParts(equation) }
  return roles.endogenous.map((index) => {
    const outcome = data.regressors[index]
    const coefficients = Float64Array.from(instruments, (instrument) => dot(instrument, outcome))
    const residuals = controls.extendedBy(instruments).residual(outcome)
    const covariance = covarianceOf(varianceOf(sandwich, residuals))
    const floor = varianceFloor(data.frame, { residuals, outcome })
    const trace = sum(range(count).map((i) => covariance[i * count + i]))
    const factor = new Cholesky(covariance, count)
    return {
      ...(factor.rank === count && trace > floor && { f: factor.quadratic(coefficients) / count }),
      // A two-way variance can be negative, and then shows no strength.
      effectiveF: trace < -floor ? 0 : dot(coefficients, coefficients) / Math.max(trace, floor),
    }
  })
})

export function firstStageOf(model: InstrumentedModel): CoreFirstStage[] {
  const { sample, regressors, data, roles } = model
  const { exogenous, endogenous, excluded, feDof } = roles
  return endogenous.map((index, place) => {
    const regression = regress({ ...data, outcome: data.regressors[index] }, feDof, [...exogenous, ...excluded])
    const all = coefficientTable(
      { sample: { ...sample, regressors: [...regressors] }, regression },
      UNUSED_LEVEL,
      false,
    )
    return {
      name: coefficientName(regressors[index]),
      ...strengthsOf(model)[place],
      instruments: all.slice(-excluded.length).map(({ name, estimate, se }) => ({ name, estimate, se })),
    }
  })
}
