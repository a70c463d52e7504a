import { message } from '../../contract/message.ts'
import type { Design } from '../../linear/design.ts'
import { adjustedScoresOf } from '../../linear/jackknife.ts'
import { fUpperTail } from '../../numerics/distributions.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { perObject } from '../../numerics/memo.ts'
import { mapEigenvalues } from '../../numerics/symmetric.ts'
import { combine, dot, dotAt, range, sum, zeros } from '../../numerics/vectors.ts'
import { covarianceOf, studentize } from '../covariance.ts'
import { varianceOf, whyNotLeaveOut } from '../least-squares/sandwich.ts'
import { TRACES_TOO_SLOW } from '../least-squares/satterthwaite.ts'
import type { Method } from '../method.ts'
import { waldTest } from './wald.ts'

/*
 * Pustejovsky and Tipton (2018). With a_g cluster g's adjusted scores and k_g their coordinates in the model, the
 * q-by-q blocks C_gh = [g = h] a_g'a_g - k_g'k_h give the mean and the total variance of CV2. Those of a Wishart
 * matrix with η degrees of freedom are matched to them.
 */

const MOST_WORK = 3e10
const MOST_COORDINATES = 5e7

/** tr(C²) + tr(C)², for the block whose entries `entry` gives. */
function spreadOf(size: number, entry: (i: number, j: number) => number): number {
  let trace = 0
  let ofSquare = 0
  for (let i = 0; i < size; i++) {
    trace += entry(i, i)
    for (let j = 0; j < size; j++) ofSquare += entry(i, j) * entry(j, i)
  }
  return ofSquare + trace * trace
}

/** The sum of that over all the blocks k_g'k_h: pair by pair, or through M_ij = Σ k_gi k_gj' where those are smaller. */
function spreadOfCoordinates(coordinates: readonly Float64Array[], clusters: number, width: number): number {
  let total = 0
  if (clusters <= width) {
    for (let g = 0; g < clusters; g++)
      for (let h = 0; h < clusters; h++)
        total += spreadOf(coordinates.length, (i, j) =>
          dotAt(coordinates[i], g * width, coordinates[j], h * width, width),
        )
    return total
  }
  for (const left of coordinates) {
    for (const right of coordinates) {
      const product = zeros(width * width)
      for (let at = 0; at < left.length; at += width)
        for (let a = 0; a < width; a++)
          for (let b = 0; b < width; b++) product[a * width + b] += left[at + a] * right[at + b]
      product.forEach((entry, at) => {
        total += entry * (entry + product[(at % width) * width + Math.floor(at / width)])
      })
    }
  }
  return total
}

const wishartDf = perObject((design: Design): number | undefined => {
  const { span, frame } = design
  const { cluster } = frame
  const withMain = !span.nestsMainIn(cluster)
  const width = span.width(withMain)
  const size = design.directions.length
  const held = size * cluster.count * width
  if (held > MOST_COORDINATES || held * size * Math.min(cluster.count, width) > MOST_WORK) return undefined
  const adjusted = adjustedScoresOf(design)
  const raw = adjusted.map((score) => span.coordinates(score, cluster, withMain))
  const mean = Float64Array.from(
    adjusted.flatMap((left, i) => adjusted.map((right, j) => dot(left, right) - dot(raw[i], raw[j]))),
  )
  // Rescaled so that Σ C_gg = I, which also frees η from the regressors' units.
  const root = mapEigenvalues(mean, size, (value) => (value > 1e-12 ? value ** -0.5 : NaN))
  const rescaled = (vectors: readonly Float64Array[]) =>
    range(size).map((i) => combine(vectors, root.subarray(i * size)))
  const scores = rescaled(adjusted)
  const coordinates = rescaled(raw)
  const own = scores.map((left) => scores.map((right) => groupDots(cluster, left, right)))
  const corrections = range(cluster.count).map((g) => {
    const fitted = (i: number, j: number): number => dotAt(coordinates[i], g * width, coordinates[j], g * width, width)
    return spreadOf(size, (i, j) => own[i][j][g] - fitted(i, j)) - spreadOf(size, fitted)
  })
  return (size * (size + 1)) / (spreadOfCoordinates(coordinates, cluster.count, width) + sum(corrections))
})

export const htz: Method<'leastSquares'> = {
  id: 'htz',
  label: 'Small-sample F (HTZ)',
  wording: { phrase: 'the approximate Hotelling test', abbreviation: 'HTZ' },
  family: 'analytic',
  explanation:
    'The bias-reduced test (CV2) for several coefficients at once, with degrees of freedom taken from the design. It seldom rejects too often, and is the CV2 t test for one coefficient.',
  source: { reference: 'pustejovskyTipton2018' },
  needs: ['leastSquares'],
  test({ leastSquares: { fit } }, request) {
    const { design, residuals } = fit
    const objection = whyNotLeaveOut(design)
    if (objection) return objection
    const sandwich = { scores: adjustedScoresOf(design), parts: [{ grouping: design.frame.cluster, multiplier: 1 }] }
    const covariance = covarianceOf(varianceOf(sandwich, residuals))
    const observed = studentize(request, covariance)
    if ('unavailable' in observed) return observed
    const eta = wishartDf(design)
    if (eta === undefined) return TRACES_TOO_SLOW
    const restrictions = design.directions.length
    const df = eta - restrictions + 1
    if (!(df > 0)) {
      return {
        unavailable: message`The design has no degrees of freedom left for ${restrictions} coefficients at once. Test fewer, or one by one.`,
      }
    }
    if (restrictions === 1) return waldTest(request, covariance, df)
    const statistic = (observed.statistic * df) / eta
    return { statistic, df, restrictions, p: fUpperTail(statistic, restrictions, df) }
  },
}
