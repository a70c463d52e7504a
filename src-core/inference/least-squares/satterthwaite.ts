import { message } from '../../contract/message.ts'
import type { Design } from '../../linear/design.ts'
import { WeightedTerms } from '../../linear/weighted-terms.ts'
import { groupDots } from '../../numerics/grouping.ts'
import { dot, dotAt, zeros } from '../../numerics/vectors.ts'
import type { Traces, Unavailable } from '../estimate.ts'

export const TRACES_TOO_SLOW: Unavailable = {
  unavailable: message`Its degrees of freedom would take too long with so many clusters and fixed effects that cross them.`,
}

const MOST_WORK = 3e10
const MOST_COORDINATES = 5e7

// The sum of (c_g'u_g)^2 is a quadratic form in the errors, with the eigenvalues of the G-by-G matrix H of c_g' M c_h.

/** From the low-rank form H = diag(c_g'c_g) - CC', where row g of C holds the coordinates of c_g in the model. */
function tracesFromCoordinates({ span, frame }: Design, score: Float64Array, withMain: boolean): Traces {
  const width = span.width(withMain)
  const clusters = frame.cluster.count
  const coordinates = span.coordinates(score, frame.cluster, withMain)
  let trace = 0
  let squares = 0
  groupDots(frame.cluster, score, score).forEach((diagonal, g) => {
    const fitted = dotAt(coordinates, g * width, coordinates, g * width, width)
    trace += diagonal - fitted
    squares += (diagonal - fitted) ** 2
    if (clusters > width) squares -= fitted ** 2
    else for (let h = 0; h < g; h++) squares += 2 * dotAt(coordinates, g * width, coordinates, h * width, width) ** 2
  })
  if (clusters <= width) return { trace, traceOfSquare: squares }
  const gram = zeros(width * width)
  for (let at = 0; at < coordinates.length; at += width) {
    for (let i = 0; i < width; i++)
      for (let j = 0; j < width; j++) gram[i * width + j] += coordinates[at + i] * coordinates[at + j]
  }
  return { trace, traceOfSquare: squares + dot(gram, gram) }
}

/** The same, a column at a time, for fixed effects too large to have coordinates. */
function tracesByColumn({ span, frame }: Design, score: Float64Array): Traces {
  let trace = 0
  let squares = 0
  const { cluster } = frame
  new WeightedTerms(span, score, cluster, [{ score, grouping: cluster }], cluster.count).eachColumn((g, [column]) => {
    trace += column[g]
    squares += dot(column, column)
  })
  return { trace, traceOfSquare: squares }
}

/** For the scores c of a one-way sandwich. Undefined where it would take minutes. */
export function tracesOf(design: Design, score: Float64Array): Traces | undefined {
  const { span, frame } = design
  const clusters = frame.cluster.count
  const withMain = !span.nestsMainIn(frame.cluster)
  const width = span.width(withMain)
  const byColumn = clusters * span.cost
  const byCoordinates = clusters * width * Math.min(clusters, width)
  const { factoringCost } = span.absorber
  const suitsCoordinates = factoringCost === 0 || factoringCost + byCoordinates < byColumn
  if (suitsCoordinates && clusters * width <= MOST_COORDINATES && byCoordinates <= MOST_WORK)
    return tracesFromCoordinates(design, score, withMain)
  return byColumn > MOST_WORK ? undefined : tracesByColumn(design, score)
}
