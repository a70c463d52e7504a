import { type Message, ownWords } from '../../contract/message.ts'
import type { CoreCoefficient } from '../../contract/results/analysis.ts'
import { tInterval, tPValue } from '../../inference/analytic/wald.ts'
import { covarianceOf } from '../../inference/covariance.ts'
import { varianceFloor, varianceOf } from '../../inference/least-squares/sandwich.ts'
import { cv1Parts, type Design } from '../../linear/design.ts'
import type { Regression } from '../../linear/regression.ts'
import { INTERCEPT } from '../../model/problem.ts'
import { coefficientName } from '../../model/tested.ts'
import { mapEigenvalues } from '../../numerics/symmetric.ts'
import { perObject } from '../../numerics/memo.ts'
import { combine, copyOf, dot, dotAt, norm, range, scale, zeros } from '../../numerics/vectors.ts'
import type { FittedModel } from './fit.ts'

interface Estimates {
  /** The kept regressors' coefficients, then the intercept if the model has one. */
  readonly values: number[]
  readonly covariance: Float64Array
  /** Below these, a variance is rounding error. */
  readonly floors: number[]
}

/** A V A', with the rows of A given. */
function sandwiched(rows: readonly Float64Array[], covariance: Float64Array): Float64Array {
  const size = Math.sqrt(covariance.length)
  const images = rows.map((row) => zeros(size).map((_, i) => dotAt(row, 0, covariance, i * size, row.length)))
  return Float64Array.from(rows.flatMap((row) => images.map((image) => dot(row, image))))
}

/** With instruments, the rows' weights in the coordinates are `scores`, and not the basis itself. */
type Estimated = Regression & { readonly scores?: readonly Float64Array[] }

const estimatesOf = perObject((regression: Estimated): Estimates => {
  const { data, model, kept, inverse, coefficients, residuals, scores = model.span.basis } = regression
  const { frame, outcome } = data
  const basis = [...scores]
  const rows = [...inverse]
  const values = [...coefficients]
  if (data.intercept && data.fixedEffects.length === 0) {
    const length = norm(frame.rootWeights)
    const means = kept.map((index) => dot(frame.rootWeights, data.regressors[index]) / length ** 2)
    const row = zeros(kept.length + 1)
    if (kept.length > 0) row.set(scale(combine(inverse, means), -1))
    row[kept.length] = 1 / length
    basis.push(scale(copyOf(frame.rootWeights), 1 / length))
    rows.push(row)
    values.push(dot(frame.rootWeights, outcome) / length ** 2 - dot(coefficients, Float64Array.from(means)))
  }
  const parts = cv1Parts({ frame, k: model.span.rank - model.uncounted })
  const floor = varianceFloor(frame, { residuals, outcome })
  return {
    values,
    covariance: sandwiched(rows, covarianceOf(varianceOf({ scores: basis, parts }, residuals))),
    floors: rows.map((row) => floor * dot(row, row)),
  }
})

/** The covariance with its negative eigenvalues set to zero (Cameron, Gelbach and Miller 2011); undefined if it has none. */
export const repairedCovarianceOf = perObject((regression: Regression): Float64Array | undefined => {
  if (!regression.data.frame.secondCluster) return undefined
  const { covariance, values } = estimatesOf(regression)
  const size = values.length
  const roots = range(size).map((j) => Math.sqrt(Math.abs(covariance[j * size + j])) || 1)
  let indefinite = false
  // On the scale of correlations, so that the finding does not depend on units.
  mapEigenvalues(
    covariance.map((entry, at) => entry / roots[at % size] / roots[Math.floor(at / size)]),
    size,
    (value) => {
      indefinite ||= value < -1e-9
      return value
    },
  )
  return indefinite ? mapEigenvalues(covariance, size, (value) => Math.max(0, value)) : undefined
})

/** A covariance of the coefficients, carried over to a design's directions. */
export function covarianceOnDirections(
  covariance: Float64Array,
  restrictions: Float64Array[],
  { scales }: Design,
): Float64Array {
  const rows: Float64Array[] = []
  restrictions.forEach((restriction, j) => {
    rows.push(
      combine(
        [restriction, ...rows],
        [1, ...scales[j].map((entry) => -entry)].map((factor) => factor / scales[j][j]),
      ),
    )
  })
  return sandwiched(rows, covariance)
}

/** Every coefficient with its CV1 t test, in the order of the formula. */
export function coefficientTable(
  { sample, regression }: Pick<FittedModel, 'sample'> & { readonly regression: Estimated },
  alpha: number,
  repair: boolean,
): CoreCoefficient[] {
  const { values, floors, covariance: plain } = estimatesOf(regression)
  const covariance = (repair && repairedCovarianceOf(regression)) || plain
  const df = regression.data.frame.cluster.count - 1
  const [[, critical]] = tInterval(0, 1, df, alpha, 'symmetric')
  const rowOf = (name: Message, place: number): CoreCoefficient => {
    const estimate = values[place]
    const variance = covariance[place * (values.length + 1)]
    if (!(variance > floors[place])) return { name, estimate }
    const se = Math.sqrt(variance)
    const margin = se * (critical ?? 0)
    return {
      name,
      estimate,
      se,
      statistic: estimate / se,
      p: tPValue(estimate / se, df, 'symmetric'),
      ci: [[estimate - margin, estimate + margin]],
    }
  }
  return [
    ...(values.length > regression.kept.length ? [rowOf(ownWords(INTERCEPT), regression.kept.length)] : []),
    ...sample.regressors.flatMap((regressor, index) =>
      regression.kept.includes(index) ? [rowOf(coefficientName(regressor), regression.kept.indexOf(index))] : [],
    ),
  ]
}
