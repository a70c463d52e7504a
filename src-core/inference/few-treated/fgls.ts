import { decimal, message } from '../../contract/message.ts'
import type { Treatment } from '../../diagnostics/treatment.ts'
import { type Comparison, readComparison } from './comparison.ts'
import { Cholesky } from '../../numerics/cholesky.ts'
import { addScaled, dot, dotAt, scale, sum, zeros } from '../../numerics/vectors.ts'
import { type Method, withNotes } from '../method.ts'
import { FERMAN_PINTO } from '../options.ts'
import { WEIGHTS_AS_SIZES, weightsAreSizes } from './cell-sizes.ts'
import { donorBootstrap } from './donor-bootstrap.ts'
import { donorModel } from './donor-model.ts'
import { fitSerialCovariance, type SerialCovariance } from './serial-covariance.ts'

/** Groups times periods cubed. */
const MOST_WORK = 1e10

interface GroupPrecision {
  readonly first: number
  readonly size: number
  /** The inverse covariance of the group's cells, net of a group effect. */
  readonly matrix: Float64Array
}

function precisionsOf(
  { cells }: Comparison,
  { shockVariance, serial, noiseVariance }: SerialCovariance,
  periods: number,
): GroupPrecision[] {
  const byLag = zeros(periods).map((_, lag) => shockVariance * serial ** lag)
  const precisions: GroupPrecision[] = []
  for (let first = 0, last = 0; first < cells.count; first = last) {
    while (last < cells.count && cells.cluster[last] === cells.cluster[first]) last++
    const size = last - first
    const covariance = zeros(size * size)
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++)
        covariance[i * size + j] = byLag[Math.abs(cells.period[first + i] - cells.period[first + j])]
      covariance[i * size + i] += noiseVariance * cells.noise[first + i]
    }
    const matrix = new Cholesky(covariance, size).inverse()
    const rowSums = zeros(size).map((_, i) => sum(matrix.subarray(i * size, (i + 1) * size)))
    const total = sum(rowSums)
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) matrix[i * size + j] -= (rowSums[i] * rowSums[j]) / total
    precisions.push({ first, size, matrix })
  }
  return precisions
}

/**
 * Each cell's weight in the GLS estimate of the treatment effect, beside group and period effects: the a_jt of
 * Ferman and Pinto's section III, whose limit for one treated group is their eq. 9.
 */
export function glsWeights(
  comparison: Comparison<Treatment>,
  covariance: SerialCovariance,
  periods: number,
): Float64Array {
  const { cells, treatment } = comparison
  const precisions = precisionsOf(comparison, covariance, periods)
  const timesPrecision = (values: Float64Array): Float64Array => {
    const result = zeros(cells.count)
    for (const { first, size, matrix } of precisions)
      for (let i = 0; i < size; i++) result[first + i] = dotAt(matrix, i * size, values, first, size)
    return result
  }
  const gram = zeros(periods * periods)
  const periodEffects = zeros(periods)
  for (const { first, size, matrix } of precisions) {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++)
        gram[cells.period[first + i] * periods + cells.period[first + j]] += matrix[i * size + j]
    }
  }
  timesPrecision(treatment.share).forEach((value, cell) => {
    periodEffects[cells.period[cell]] += value
  })
  new Cholesky(gram, periods).solve(periodEffects)
  const weights = timesPrecision(treatment.share.map((share, cell) => share - periodEffects[cells.period[cell]]))
  return scale(weights, 1 / dot(weights, treatment.share))
}

/** The same comparison, with each cohort's periods and each group weighted as GLS weights them. */
function reweighted(comparison: Comparison, weights: Float64Array, periods: number): Comparison {
  const { cells, cohorts, controls } = comparison
  const paths = Array.from(cohorts[0].groupWeights, () => zeros(periods))
  weights.forEach((weight, cell) => {
    paths[cells.cluster[cell]][cells.period[cell]] = weight
  })
  const totalOf = (groups: number[]): Float64Array =>
    groups.reduce((total, g) => addScaled(total, 1, paths[g]), zeros(periods))
  const groupWeights = zeros(paths.length)
  for (const side of [controls, ...cohorts.map(({ members }) => members)]) {
    const total = totalOf(side)
    for (const g of side) groupWeights[g] = Math.max(0, dot(paths[g], total))
  }
  return {
    ...comparison,
    cohorts: cohorts.map((cohort) => ({ ...cohort, weight: 1, groupWeights, periodWeights: totalOf(cohort.members) })),
  }
}

export const fermanPintoFgls: Method<'leastSquares'> = {
  id: 'ferman-pinto-fgls',
  label: 'Ferman-Pinto, FGLS',
  wording: { phrase: 'the FGLS Ferman-Pinto test', short: 'Ferman-Pinto (FGLS)' },
  family: 'few-treated',
  explanation:
    'Ferman-Pinto on a more precise estimate, which weights periods by an estimated pattern of serial correlation. It gains power when shocks persist, and keeps its size if that pattern is wrong.',
  source: { reference: 'fermanPinto2019', at: 'section III' },
  needs: ['leastSquares'],
  options: FERMAN_PINTO.options,
  test({ leastSquares: { fit } }, request) {
    const { frame } = fit.design
    const { period, cluster } = frame
    const comparison = readComparison(fit.design)
    if ('unavailable' in comparison) return comparison
    if (!period || !comparison.differenced) {
      return {
        unavailable: message`It needs a difference in differences: a time variable, a treatment that starts during the sample, and cluster fixed effects.`,
      }
    }
    if (cluster.count * period.count ** 3 > MOST_WORK)
      return { unavailable: message`There are too many periods to invert their covariance. Use longer periods.` }
    const residuals = comparison.cells.means(fit.residuals)
    const covariance = fitSerialCovariance(comparison.cells, residuals)
    const weights = glsWeights(comparison, covariance, period.count)
    // The cells' outcome net of the covariates is the residual plus the least-squares effect.
    const estimate = fit.estimates[0] + dot(weights, residuals) / comparison.treatment.step
    const model = donorModel(fit, reweighted(comparison, weights, period.count), true)
    if ('unavailable' in model) return model
    const answer = donorBootstrap(request, model, estimate, true)
    if ('unavailable' in answer || request.settings.purpose !== 'report') return answer
    return withNotes(
      { estimate, ...answer },
      // Variance covariates take the sizes out of the bootstrap, which then does not mention them, but not out of GLS.
      frame.varianceCovariates && weightsAreSizes(frame) && WEIGHTS_AS_SIZES,
      covariance.shockVariance > 0 &&
        message`The group shocks have an estimated serial correlation of ${decimal(covariance.serial, 2)}.`,
    )
  },
}
