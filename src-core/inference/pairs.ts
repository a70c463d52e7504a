import { message } from '../contract/message.ts'
import { type Design, influenceNorm } from '../linear/design.ts'
import { Cholesky } from '../numerics/cholesky.ts'
import { perObject } from '../numerics/memo.ts'
import { dot, dotAt, range, zeros } from '../numerics/vectors.ts'
import { ONE_WAY_ONLY, studentize } from './covariance.ts'
import { cv1Covariance } from './least-squares/sandwich.ts'
import { type Method, withNotes } from './method.ts'
import { ReferenceDistribution } from './resampling/reference-distribution.ts'
import { invertFixedDraws } from './resampling/intervals.ts'
import { drawStatistic, momentCount } from './resampling/wald-draw.ts'

/** Multiplications in one draw, beyond which a run of 9,999 takes minutes. */
const MOST_WORK = 1e7

/** X_g'X_g of each cluster, on an orthonormal basis of the model net of a nested main effect. */
const gramsOf = perObject(({ span, frame }: Design): Float64Array => {
  const withMain = !span.nestsMainIn(frame.cluster)
  const width = span.width(withMain)
  const grams = zeros(frame.cluster.count * width * width)
  for (let j = 0; j < width; j++) {
    const columns = span.coordinates(span.basisVector(j), frame.cluster, withMain)
    for (let g = 0; g < frame.cluster.count; g++)
      grams.set(columns.subarray(g * width, (g + 1) * width), (g * width + j) * width)
  }
  return grams
})

/** All that a refit needs of the data. Vectors have `width` entries, one for each column of the orthonormal basis. */
interface ClusterSums {
  readonly width: number
  /** X_g'X_g, one cluster after another. */
  readonly grams: Float64Array
  /** X_g'u_g, likewise. */
  readonly scores: Float64Array
}

/** Writes X*'X* and X*'u* of the sample that holds cluster g `counts[g]` times. */
function addUpResample(
  { width, grams, scores }: ClusterSums,
  counts: Int32Array,
  gram: Float64Array,
  score: Float64Array,
): void {
  const area = width * width
  gram.fill(0)
  score.fill(0)
  for (let g = 0; g < counts.length; g++) {
    if (counts[g] === 0) continue
    for (let i = 0; i < area; i++) gram[i] += counts[g] * grams[g * area + i]
    for (let i = 0; i < width; i++) score[i] += counts[g] * scores[g * width + i]
  }
}

/** The tested rows of a generalized inverse of X*'X*; undefined if the resample does not identify them all. */
function testedInverseRows(gram: Float64Array, factor: Cholesky, tested: number[]): Float64Array[] | undefined {
  const width = factor.size
  const rows = tested.map((index) => {
    const unit = zeros(width)
    unit[index] = 1
    return factor.solve(unit)
  })
  const isLost = (row: Float64Array, s: number): boolean =>
    row.some((_, i) => Math.abs(dotAt(gram, i * width, row, 0, width) - +(i === tested[s])) > 1e-6)
  return factor.rank < width && rows.some(isLost) ? undefined : rows
}

/** Refits from the per-cluster sums, given how often each cluster was drawn. Returns false if the effect is lost. */
function pairsRefit(design: Design, residuals: Float64Array): (counts: Int32Array, moments: Float64Array) => boolean {
  const { span, frame, directions, k } = design
  const clusters = frame.cluster.count
  const withMain = !span.nestsMainIn(frame.cluster)
  const width = span.width(withMain)
  const grams = gramsOf(design)
  const scores = span.coordinates(residuals, frame.cluster, withMain)
  const sums = { width, grams, scores }
  const tested = range(directions.length).map((i) => span.basis.length - directions.length + i)
  const gram = zeros(width * width)
  const score = zeros(width)
  const refittedScore = zeros(width)
  const ones = zeros(width).fill(1)
  const terms = zeros(tested.length)
  return (counts, moments) => {
    addUpResample(sums, counts, gram, score)
    let rows = 0
    for (let g = 0; g < clusters; g++) rows += counts[g] * frame.sizes[g]
    const factor = new Cholesky(gram, width, ones)
    const inverseRows = testedInverseRows(gram, factor, tested)
    if (rows <= k || !inverseRows) return false
    // b* - b = (X*'X*)^-1 X*'u*.
    const shift = factor.solve(score)
    moments.fill(0)
    for (let s = 0; s < tested.length; s++) moments[s] = shift[tested[s]]
    // CV1 of the resample (MacKinnon and Webb 2017, eq. 2), whose scores are X_g'u_g - X_g'X_g (b* - b).
    const multiplier = (clusters / (clusters - 1)) * ((rows - 1) / (rows - k))
    for (let g = 0; g < clusters; g++) {
      if (counts[g] === 0) continue
      for (let i = 0; i < width; i++)
        refittedScore[i] = scores[g * width + i] - dotAt(grams, (g * width + i) * width, shift, 0, width)
      for (let s = 0, place = tested.length; s < tested.length; s++) {
        terms[s] = dot(inverseRows[s], refittedScore)
        for (let t = 0; t <= s; t++, place++) moments[place] += counts[g] * multiplier * terms[s] * terms[t]
      }
    }
    return true
  }
}

export const pairs: Method<'leastSquares'> = {
  id: 'pairs',
  label: 'Pairs cluster bootstrap',
  wording: { phrase: 'the pairs cluster bootstrap' },
  family: 'bootstrap',
  explanation:
    'Draws whole clusters with replacement and re-estimates. The samples differ in size and in how many clusters are treated, so it can err either way when clusters are few or unequal.',
  source: { reference: 'cameron2008' },
  needs: ['leastSquares'],
  test({ leastSquares: { fit } }, request) {
    const { settings } = request
    const { frame, span, directions } = fit.design
    if (frame.secondCluster) return ONE_WAY_ONLY
    const clusters = frame.cluster.count
    const width = span.width(!span.nestsMainIn(frame.cluster))
    if (width * width * (clusters + width / 6) > MOST_WORK) {
      return {
        unavailable: message`Every draw re-estimates all coefficients and the fixed effects that cross clusters, and there are too many here. Use a wild cluster bootstrap.`,
      }
    }
    const observed = studentize(request, cv1Covariance(fit))
    if ('unavailable' in observed) return observed

    const refit = pairsRefit(fit.design, fit.residuals)
    const reference = new ReferenceDistribution(request, observed.statistic, settings.draws)
    const random = request.random()
    const counts = new Int32Array(clusters)
    const moments = zeros(momentCount(directions.length))
    const unit = influenceNorm(fit.design)
    for (let draw = 0; draw < settings.draws; draw++) {
      counts.fill(0)
      for (let g = 0; g < clusters; g++) counts[random.below(clusters)]++
      const statistic = refit(counts, moments) ? drawStatistic(moments, 0, directions.length, false) : NaN
      if (reference.add(statistic, fit.estimates[0] + unit * moments[0])) break
    }
    if (reference.valid === 0) return { unavailable: message`No resample of the clusters could identify the effect.` }
    const { se } = observed
    const interval = settings.purpose === 'report' &&
      se !== undefined && { se, ...invertFixedDraws(reference.statistics, fit.estimates[0], se, settings) }
    return withNotes(
      { ...reference.answer(false), ...interval },
      reference.dropped > 0 &&
        message`${reference.dropped} of ${settings.draws} draws could not identify the effect and were left out.`,
    )
  },
}
