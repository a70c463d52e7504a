// Davidson and MacKinnon (2010). With u the residuals under the null, each column a of A = [u X] is drawn as
// Â + vE, where E = Ma + ρ(I - M)u and ρ is u's coefficient in the regression of a on the instruments and u.
// Whatever the null, Â and E are sums of a few fixed vectors. A draw is therefore recorded once, as its moments on those.
import { message } from '../../contract/message.ts'
import { covarianceOf, ONE_WAY_ONLY } from '../../inference/covariance.ts'
import type { Unavailable } from '../../inference/estimate.ts'
import type { RecordedSamples } from '../../inference/instruments/capabilities.ts'
import { momentCount } from '../../inference/resampling/wald-draw.ts'
import { evaluateForms, even, type FormBlock, type Reduction } from '../../inference/wild/linear-forms.ts'
import { runDraws } from '../../inference/wild/run-draws.ts'
import { storedWeights } from '../../inference/wild/stored-weights.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { packedLower } from '../../numerics/small-matrix.ts'
import { combine, range, zeros } from '../../numerics/vectors.ts'
import { crossProducts, type Equation, unexplainedOf } from './equation.ts'
import { instrumentProblem, intoRecords, weightGroupsOf } from './records.ts'
import { type Basis, wreStatistics } from './wre-statistics.ts'

/** A record grows with the square of the instruments, and its set-up with their cube. */
export const MOST_INSTRUMENTS = 40
const MOST_FACTORS = 5e7

const TOO_LARGE: Unavailable = {
  unavailable: message`Refitting both stages would take too long with so many instruments, clusters and fixed effects.`,
}

function unitVectors(size: number): Float64Array[] {
  return range(size).map((i) => zeros(size).map((_, j) => +(i === j)))
}

function blockOf(forms: readonly Float64Array[], groups: number, squared = false): FormBlock {
  const width = even(forms.length)
  const factors = zeros(groups * width)
  forms.forEach((form, column) => {
    for (let h = 0; h < groups; h++) factors[h * width + column] = form[h]
  })
  return { firstGroup: 0, groups, width, factors, squared }
}

/**
 * A cluster's term has a part that is linear in v and a `fixed` part. Their products, summed over the clusters, are
 * linear in v again: one form for each instrument, vector and fixed part, in that order.
 */
function crossForms(equation: Equation, vectors: readonly Float64Array[], fixed: readonly Float64Array[]) {
  const { controls, instruments, parts } = equation
  const { codes } = controls.frame.cluster
  const [{ multiplier }] = parts
  const groups = weightGroupsOf(equation)
  return instruments.flatMap((instrument) => {
    const directions = fixed.map((terms) =>
      controls.remove(instrument.map((value, row) => multiplier * terms[codes[row]] * value)),
    )
    return vectors.flatMap((vector) => directions.map((direction) => groupDots(groups, direction, vector)))
  })
}

/** The cross forms, and for LIML each (va)'(vb) net of the controls: Σ v² a_g'b_g less the product of coordinates. */
function reductionOf(equation: Equation, vectors: readonly Float64Array[], cross: Float64Array[], totals: boolean) {
  const { controls } = equation
  const groups = weightGroupsOf(equation)
  const first = blockOf(cross, groups.count)
  const reduction: Reduction = {
    blocks: [first],
    products: cross.map((_, moment) => ({ moment, multiplier: 1, left: moment, length: 1 })),
  }
  if (!totals) return reduction
  const withMain = !controls.nestsMainIn(groups)
  const width = controls.width(withMain)
  const coordinates = vectors.flatMap((vector) => {
    const rows = controls.coordinates(vector, groups, withMain)
    return range(width).map((j) => zeros(groups.count).map((_, h) => rows[h * width + j]))
  })
  const pairs = vectors.flatMap((_, a) => range(a + 1).map((b) => ({ a, b })))
  const squares = pairs.map(({ a, b }) => groupDots(groups, vectors[a], vectors[b]))
  if (width > 0) reduction.blocks.push(blockOf(coordinates, groups.count))
  reduction.blocks.push(blockOf(squares, groups.count, true))
  pairs.forEach(({ a, b }, place) => {
    const moment = cross.length + place
    const left = first.width + a * width
    reduction.products.push({ moment, multiplier: 1, left: first.width + even(coordinates.length) + place, length: 1 })
    if (width > 0)
      reduction.products.push({ moment, multiplier: -1, left, right: first.width + b * width, length: width })
  })
  return reduction
}

export function objectionToWre(equation: Equation): Unavailable | undefined {
  const { controls, instruments, columns, scales, liml } = equation
  if (controls.frame.secondCluster) return ONE_WAY_ONLY
  if (scales.length > 1) return { unavailable: message`It tests one coefficient, not several at once.` }
  const groups = weightGroupsOf(equation)
  const fitted = Math.min(instruments.length, columns.length)
  const coordinates = liml && instruments.length >= columns.length ? controls.width(!controls.nestsMainIn(groups)) : 0
  const factors = groups.count * (columns.length + fitted) * (instruments.length ** 2 * fitted + coordinates)
  return instruments.length > MOST_INSTRUMENTS || factors > MOST_FACTORS ? TOO_LARGE : undefined
}

export function wreSamples(equation: Equation): RecordedSamples {
  const { controls, instruments, columns, loadings, parts, liml } = equation
  // What the instruments explain is spanned by themselves or by the columns' fitted values, whichever are fewer.
  const byInstrument = instruments.length <= columns.length
  const fittedBasis = byInstrument ? unitVectors(instruments.length) : loadings
  const fitted = fittedBasis.map((coordinates) => combine(instruments, coordinates))
  const unexplained = unexplainedOf(equation)
  const vectors = [...unexplained, ...fitted]
  const fixed = instruments.flatMap((instrument) =>
    fitted.map((vector) => groupDots(controls.frame.cluster, instrument, vector)),
  )
  const totals = liml && instruments.length >= columns.length
  const cross = crossForms(equation, vectors, fixed)
  const crossAt = momentCount(instruments.length * vectors.length)
  const totalsAt = crossAt + cross.length
  const size = totalsAt + (totals ? momentCount(vectors.length) - vectors.length : 0)
  const basis: Basis = {
    fitted: fittedBasis,
    onFitted: byInstrument ? loadings : unitVectors(columns.length),
    unexplainedProducts: crossProducts(unexplained),
    fixedMoments: packedLower(covarianceOf([{ multiplier: parts[0].multiplier, terms: fixed }]), fixed.length),
    crossAt,
    totalsAt,
    size,
  }
  return {
    groups: weightGroupsOf(equation).count,
    size,
    record(plan) {
      const records = new Float64Array(plan.total * size)
      const replay = storedWeights(plan)
      const problem = instrumentProblem(equation, controls, vectors, parts)
      runDraws(problem, replay(), false, intoRecords(records, size, 0, crossAt))
      const rest = size - crossAt
      const reduction = reductionOf(equation, vectors, cross, totals)
      evaluateForms(reduction, rest, replay(), false, intoRecords(records, size, crossAt, rest))
      return records
    },
    statistics: (records, nullValues) => wreStatistics(equation, basis, records, nullValues),
  }
}
