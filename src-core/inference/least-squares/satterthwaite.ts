import { message } from '../../contract/message.ts'
import type { Design } from '../../linear/design.ts'
import { WeightedTerms } from '../../linear/weighted-terms.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { columnProducts, type Dense, rowProducts } from '../../numerics/matrix-product.ts'
import { dot, dotAt } from '../../numerics/vectors.ts'
import type { Traces, Unavailable } from '../estimate.ts'

export const TRACES_TOO_SLOW: Unavailable = {
  unavailable: message`Its degrees of freedom would take too long with so many clusters and fixed effects that cross them.`,
}

const MOST_WORK = 3e10
const MOST_COORDINATES = 5e7

// The sum of (c_g'u_g)^2 is a quadratic form in the errors, with the eigenvalues of the G-by-G matrix H of c_g' M c_h.

/** From the low-rank form H = diag(c_g'c_g) - CC', where row g of C holds the coordinates of c_g in the model. */
export function tracesOfLowRank(diagonals: Float64Array, coordinates: Dense): Traces {
  const { values, rows, columns } = coordinates
  let trace = 0
  let squares = 0
  diagonals.forEach((diagonal, g) => {
    const fitted = dotAt(values, g * columns, values, g * columns, columns)
    trace += diagonal - fitted
    squares += (diagonal - fitted) ** 2 - (rows > columns ? fitted ** 2 : 0)
  })
  // CC' and C'C have the same sum of squares, so the smaller serves.
  const gram = rows > columns ? columnProducts(values, values, columns) : rowProducts(coordinates, coordinates)
  if (rows <= columns) for (let g = 0; g < rows; g++) gram[g * (rows + 1)] = 0
  return { trace, traceOfSquare: squares + dot(gram, gram) }
}

function tracesFromCoordinates({ span, frame: { cluster } }: Design, score: Float64Array, withMain: boolean): Traces {
  const values = span.coordinates(score, cluster, withMain)
  return tracesOfLowRank(groupDots(cluster, score, score), {
    values,
    rows: cluster.count,
    columns: span.width(withMain),
  })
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
