import type { Design } from '../model/design.ts'
import { Cholesky } from '../numerics/cholesky.ts'
import { perObject } from '../numerics/memo.ts'
import { dot, dotAt, range, zeros } from '../numerics/vectors.ts'
import { covarianceOf, cv1Sandwich, ONE_WAY_ONLY, studentize } from './covariance.ts'
import { type Method, withNotes } from './method.ts'
import { Draws } from './resampling/draws.ts'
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

/** Refits from the per-cluster sums, given how often each cluster was drawn. Returns false if the effect is lost. */
function pairsRefit(design: Design, residuals: Float64Array): (counts: Int32Array, moments: Float64Array) => boolean {
  const { span, frame, directions, k } = design
  const clusters = frame.cluster.count
  const withMain = !span.nestsMainIn(frame.cluster)
  const width = span.width(withMain)
  const area = width * width
  const grams = gramsOf(design)
  const scores = span.coordinates(residuals, frame.cluster, withMain)
  const tested = range(directions.length).map((i) => span.basis.length - directions.length + i)
  const [gram, shift, left, ones] = [zeros(area), zeros(width), zeros(width), zeros(width).fill(1)]
  const terms = zeros(tested.length)
  return (counts, moments) => {
    gram.fill(0)
    shift.fill(0)
    let rows = 0
    for (let g = 0; g < clusters; g++) {
      if (counts[g] === 0) continue
      for (let i = 0; i < area; i++) gram[i] += counts[g] * grams[g * area + i]
      for (let i = 0; i < width; i++) shift[i] += counts[g] * scores[g * width + i]
      rows += counts[g] * frame.sizes[g]
    }
    const factor = new Cholesky(gram, width, ones)
    const influences = tested.map((index) => {
      const unit = zeros(width)
      unit[index] = 1
      return factor.solve(unit)
    })
    const lost = (influence: Float64Array, s: number): boolean =>
      influence.some((_, i) => Math.abs(dotAt(gram, i * width, influence, 0, width) - +(i === tested[s])) > 1e-6)
    if (rows <= k || (factor.rank < width && influences.some(lost))) return false
    factor.solve(shift)
    moments.fill(0)
    tested.forEach((index, s) => (moments[s] = shift[index]))
    const multiplier = (clusters / (clusters - 1)) * ((rows - 1) / (rows - k))
    for (let g = 0; g < clusters; g++) {
      if (counts[g] === 0) continue
      for (let i = 0; i < width; i++)
        left[i] = scores[g * width + i] - dotAt(grams, g * area + i * width, shift, 0, width)
      for (let s = 0, place = tested.length; s < tested.length; s++) {
        terms[s] = dot(influences[s], left)
        for (let t = 0; t <= s; t++) moments[place++] += counts[g] * multiplier * terms[s] * terms[t]
      }
    }
    return true
  }
}

export const pairs: Method = {
  id: 'pairs',
  label: 'Pairs cluster bootstrap',
  family: 'bootstrap',
  explanation:
    'Draws whole clusters with replacement and re-estimates. The samples differ in size and in how many clusters are treated, so it can err either way when clusters are few or unequal.',
  source: { reference: 'cameron2008' },
  test(request) {
    const { fit, settings } = request
    const { frame, span, directions, scales } = fit.design
    if (frame.secondCluster) return ONE_WAY_ONLY
    const clusters = frame.cluster.count
    const width = span.width(!span.nestsMainIn(frame.cluster))
    if (width * width * (clusters + width / 6) > MOST_WORK) {
      return {
        unavailable:
          'Every draw re-estimates all coefficients and the fixed effects that cross clusters, and there are too many here. Use a wild cluster bootstrap.',
      }
    }
    const observed = studentize(request, covarianceOf(cv1Sandwich(fit.design), fit.residuals))
    if ('unavailable' in observed) return observed

    const refit = pairsRefit(fit.design, fit.residuals)
    const draws = new Draws(request, observed.statistic, settings.draws)
    const [random, counts, moments] = [
      request.random(),
      new Int32Array(clusters),
      zeros(momentCount(directions.length)),
    ]
    for (let draw = 0; draw < settings.draws; draw++) {
      counts.fill(0)
      for (let g = 0; g < clusters; g++) counts[random.below(clusters)]++
      const statistic = refit(counts, moments) ? drawStatistic(moments, 0, directions.length, false) : NaN
      if (draws.add(statistic, fit.estimates[0] + scales[0][0] * moments[0])) break
    }
    if (draws.valid === 0) return { unavailable: 'No resample of the clusters could identify the effect.' }
    const { se } = observed
    const interval = settings.purpose === 'report' &&
      se !== undefined && { se, ...invertFixedDraws(draws.statistics, fit.estimates[0], se, settings) }
    return withNotes(
      { ...draws.answer(false), ...interval },
      draws.dropped > 0 &&
        `${draws.dropped} of ${settings.draws} draws could not identify the effect and were left out.`,
    )
  },
}
