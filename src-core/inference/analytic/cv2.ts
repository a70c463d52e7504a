import type { Design } from '../../model/design.ts'
import { adjustedScoresOf } from '../../model/jackknife.ts'
import { groupDots } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { dot, dotAt, zeros } from '../../numerics/vectors.ts'
import { covarianceOf, whyNotLeaveOut } from '../covariance.ts'
import type { Method } from '../method.ts'
import { waldTest } from './wald.ts'

const MOST_WORK = 3e10
const MOST_COORDINATES = 5e7

/** The trace of the G-by-G matrix of c_g' M c_h and the trace of its square, from the low-rank form. */
function tracesFromCoordinates({ span, frame }: Design, score: Float64Array, withMain: boolean): [number, number] {
  const width = span.width(withMain)
  const clusters = frame.cluster.count
  const coordinates = span.coordinates(score, frame.cluster, withMain)
  let [trace, squares] = [0, 0]
  groupDots(frame.cluster, score, score).forEach((own, g) => {
    const fitted = dotAt(coordinates, g * width, coordinates, g * width, width)
    trace += own - fitted
    squares += (own - fitted) ** 2
    if (clusters > width) squares -= fitted ** 2
    else for (let h = 0; h < g; h++) squares += 2 * dotAt(coordinates, g * width, coordinates, h * width, width) ** 2
  })
  if (clusters <= width) return [trace, squares]
  const gram = zeros(width * width)
  for (let at = 0; at < coordinates.length; at += width) {
    for (let i = 0; i < width; i++)
      for (let j = 0; j < width; j++) gram[i * width + j] += coordinates[at + i] * coordinates[at + j]
  }
  return [trace, squares + dot(gram, gram)]
}

/** The same, a column at a time, for fixed effects too large to have coordinates. */
function tracesByColumn({ span, frame }: Design, score: Float64Array): [number, number] {
  let [trace, squares] = [0, 0]
  const part = new Float64Array(frame.length)
  for (let g = 0; g < frame.cluster.count; g++) {
    part.fill(0).set(score.subarray(frame.starts[g], frame.starts[g + 1]), frame.starts[g])
    const column = groupDots(frame.cluster, score, span.remove(part))
    trace += column[g]
    squares += dot(column, column)
  }
  return [trace, squares]
}

/** Satterthwaite's degrees of freedom under independent, equally variable errors. */
const bellMcCaffreyDf = perObject((design: Design): number | undefined => {
  const { span, frame } = design
  const [score] = adjustedScoresOf(design)
  const clusters = frame.cluster.count
  const withMain = !span.nestsMainIn(frame.cluster)
  const width = span.width(withMain)
  const lowRank = clusters * width <= MOST_COORDINATES && clusters * width * Math.min(clusters, width) <= MOST_WORK
  if (!lowRank && clusters * span.cost > MOST_WORK) return undefined
  const [trace, squares] = lowRank ? tracesFromCoordinates(design, score, withMain) : tracesByColumn(design, score)
  return trace ** 2 / squares
})

export const cv2: Method = {
  id: 'cv2',
  label: 'Bias-reduced t (CV2)',
  family: 'analytic',
  explanation:
    'Enlarges the residuals of influential clusters so that the variance is unbiased in the simplest case, and takes its degrees of freedom from the design.',
  source: { reference: 'bellMcCaffrey2002' },
  test(request) {
    const { design, residuals } = request.fit
    const objection = whyNotLeaveOut(design)
    if (objection) return objection
    const { cluster } = design.frame
    const df = design.directions.length > 1 ? cluster.count - 1 : bellMcCaffreyDf(design)
    if (df === undefined) {
      return {
        unavailable:
          'Its degrees of freedom would take too long with so many clusters and fixed effects that cross them.',
      }
    }
    const sandwich = { scores: adjustedScoresOf(design), parts: [{ grouping: cluster, multiplier: 1 }] }
    return waldTest(request, covarianceOf(sandwich, residuals), df)
  },
}
