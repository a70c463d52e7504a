import type { LeastSquares } from '../../inference/estimate.ts'
import { robustSquares } from '../../inference/least-squares/row-sums.ts'
import { type Fit, fitOutcome } from '../../linear/design.ts'
import { outcomeNetOf, type Regression, restrict } from '../../linear/regression.ts'
import { lazy } from '../../numerics/memo.ts'
import { zeros } from '../../numerics/vectors.ts'
import type { Restrictions } from '../estimator.ts'
import type { FittedModel } from './fit.ts'

/** The restrictions with one multiplier for each kept regressor. */
export function restrictionRows({ kept }: Regression, restrictions: Restrictions): Float64Array[] {
  return restrictions.map((restriction) => {
    const row = zeros(kept.length)
    for (const [regressor, multiplier] of restriction) row[kept.indexOf(regressor)] = multiplier
    return row
  })
}

/** The regression split into the tested directions and the controls. */
export function splitBy(
  regression: Regression,
  restrictions: Restrictions,
): { fit: Fit; directionCoefficients: Float64Array[] } {
  const [[[index, multiplier]]] = restrictions
  const isOneCoefficient = restrictions.flat().length === 1 && multiplier === 1
  const regressor = isOneCoefficient ? regression.data.regressors[index] : undefined
  const { design, directionCoefficients } = restrict(regression, restrictionRows(regression, restrictions), regressor)
  const net = outcomeNetOf(regression, design.controls.span)
  return { fit: fitOutcome(design, regression.data.outcome, net), directionCoefficients }
}

export function geometryOf({ regression, rows }: FittedModel, restrictions: Restrictions): LeastSquares {
  const { fit, directionCoefficients } = splitBy(regression, restrictions)
  if (!rows) return { fit }
  const onColumns = (coefficients: Float64Array, sign: number, onOutcome: number): Float64Array => {
    const all = zeros(regression.data.regressors.length + 1)
    regression.kept.forEach((index, j) => {
      all[index] = sign * coefficients[j]
    })
    all[all.length - 1] = onOutcome
    return all
  }
  return {
    fit,
    fitOnRows: lazy(() => splitBy(rows.regression(), restrictions).fit),
    rowSquares: lazy(() =>
      robustSquares(
        fit.design.directions.map((direction, i) =>
          rows.toDataRows(direction, onColumns(directionCoefficients[i], 1, 0)),
        ),
        rows.toDataRows(fit.residuals, onColumns(regression.coefficients, -1, 1)),
      ),
    ),
  }
}
