import { UserError } from '../contract/errors.ts'
import { lazy, perObject } from '../numerics/memo.ts'
import { addScaled, combine, copyOf, dot, norm, range, removeDirections, scale, zeros } from '../numerics/vectors.ts'
import { type Controls, controlsOf, type Design, designOf } from './design.ts'
import type { FramedData } from './frame.ts'
import { HEAVY_CANCELLATION, isIndependent, Projection } from './projection.ts'
import { isRounded, isRoundingError } from './rounding.ts'

/** Least squares on a frame, with collinear regressors dropped. */
export interface Regression {
  readonly data: FramedData
  /** The whole model: it becomes the controls of a placebo law. */
  readonly model: Controls
  /** Indices of the regressors that were kept, in the order of the basis. */
  readonly kept: number[]
  /** Coefficient j is the sum over i of `inverse[j][i]` times the outcome's coordinate on basis column i. */
  readonly inverse: Float64Array[]
  readonly coefficients: Float64Array
  readonly residuals: Float64Array
}

/** Each regression's outcome without the fixed effects, where removing them again would take a solve. */
const netOutcomes = new WeakMap<Regression, Float64Array>()

/** The outcome's residual from a span that has the regression's fixed effects. */
export function outcomeNetOf(regression: Regression, span: Projection): Float64Array {
  const { outcome } = regression.data
  const net = netOutcomes.get(regression)
  return net ? span.removeAfterEffects(copyOf(net), dot(outcome, outcome)) : span.residual(outcome)
}

/** The same from the fixed effects alone. Callers leave it unchanged. */
export function outcomeNetOfEffects(regression: Regression): Float64Array {
  const { frame, absorber } = regression.model.span
  const net = netOutcomes.get(regression)
  const isAccurate = net && norm(net) ** 2 >= HEAVY_CANCELLATION * norm(regression.data.outcome) ** 2
  return isAccurate ? net : outcomeNetOf(regression, new Projection(frame, absorber))
}

/** X = QR for the regressors that are kept, net of the fixed effects. */
interface Factorization {
  /** Its basis is Q. */
  readonly span: Projection
  readonly kept: number[]
  /** The columns of R: kept regressor j is the sum over i of `triangle[j][i]` times basis column i. */
  readonly triangle: Float64Array[]
}

/** The multiples of the kept regressors that have the given coordinates on the basis: R b = c by back substitution. */
function backSubstitute(triangle: Float64Array[], coordinates: Float64Array): number[] {
  const multiples = [...coordinates.subarray(0, triangle.length)]
  for (let j = triangle.length - 1; j >= 0; j--) {
    multiples[j] /= triangle[j][j]
    for (let i = 0; i < j; i++) multiples[i] -= multiples[j] * triangle[j][i]
  }
  return multiples
}

/**
 * Gram-Schmidt with reorthogonalisation. A regressor is dropped if the earlier ones explain it to its precision.
 * `net` holds the regressors in their order, without the fixed effects, and becomes the basis.
 */
function factorize(data: FramedData, order: number[], effects: Projection, net: Float64Array[]): Factorization {
  let span = effects
  const kept: number[] = []
  const triangle: Float64Array[] = []
  const lengthOf = perObject(norm)
  for (const [place, index] of order.entries()) {
    const column = data.regressors[index]
    const coordinates = zeros(kept.length + 1)
    const residual = span.removeAfterEffects(net[place], lengthOf(column) ** 2, coordinates)
    const length = norm(residual)
    if (!Number.isFinite(length)) throw tooLarge()
    if (!isIndependent(length, column, span.absorber, lengthOf(column))) continue
    const involved = [...kept.map((j) => data.regressors[j]), column]
    if (involved.some(isRounded)) {
      const multipliers = [...backSubstitute(triangle, coordinates), -1]
      if (isRoundingError(length, involved, multipliers, involved.map(lengthOf))) continue
    }
    coordinates[kept.length] = length
    span = span.extendedBy([scale(residual, 1 / length)])
    kept.push(index)
    triangle.push(coordinates)
  }
  return { span, kept, triangle }
}

/** Enters the regressors in the given order; one that the earlier ones explain is dropped. */
export function regress(data: FramedData, rule: 'nested' | 'full', order = range(data.regressors.length)): Regression {
  const effects = Projection.ofEffects(data.frame, data.fixedEffects, data.intercept)
  const net = order.map((index) => copyOf(data.regressors[index]))
  const netOutcome = copyOf(data.outcome)
  effects.absorber.removeEach([...net, netOutcome])
  const { span, kept, triangle } = factorize(data, order, effects, net)
  // The rows of the inverse of R, so that the coefficients are that inverse times Q'y.
  const inverse = kept.map((_, j) => {
    const row = zeros(kept.length)
    for (let i = j; i < kept.length; i++) row[i] = ((i === j ? 1 : 0) - dot(triangle[i], row)) / triangle[i][i]
    return row
  })
  const coordinates = zeros(kept.length)
  const squares = dot(data.outcome, data.outcome)
  if (!Number.isFinite(squares)) throw tooLarge()
  const residuals = span.removeAfterEffects(copyOf(netOutcome), squares, coordinates)
  const coefficients = Float64Array.from(inverse, (row) => dot(row, coordinates))
  const regression = { data, model: controlsOf(span, data, rule), kept, inverse, coefficients, residuals }
  if (span.absorber.others.length > 0) netOutcomes.set(regression, netOutcome)
  return regression
}

function tooLarge(): UserError {
  return new UserError(
    'A column holds values too large to square (beyond about 1e150).',
    'Rescale it, or set those values to missing if they are codes.',
  )
}

/** A design with, for each of its directions, the coefficients on the kept regressors that produce it. */
export interface Hypothesis {
  readonly design: Design
  readonly directionCoefficients: Float64Array[]
}

/**
 * Splits the model into tested directions and controls. Each restriction r has one multiplier per kept regressor.
 * Since r'b = (r'R⁻¹) Q'y, it looks at the outcome along one direction of the span (Frisch-Waugh-Lovell).
 */
export function restrict(regression: Regression, restrictions: Float64Array[], regressor?: Float64Array): Hypothesis {
  const { inverse, model } = regression
  const count = restrictions.length
  const tested: Float64Array[] = []
  const scales = restrictions.map((restriction, j) => {
    const rest = combine(inverse, restriction)
    const row = zeros(count)
    removeDirections(rest, tested, row)
    row[j] = norm(rest)
    tested.push(scale(rest, 1 / row[j]))
    return row
  })
  const directions = tested.map((coordinates) => basisCombination(model.span.basis, coordinates))
  const span = new Projection(model.span.frame, model.span.absorber, complement(model.span.basis, tested))
  return {
    design: designOf({ ...model, span }, directions, scales, regressor),
    directionCoefficients: tested.map((coordinates) => Float64Array.from(inverse, (row) => dot(row, coordinates))),
  }
}

/** The regressor that entered last has a column of the basis for its direction, which is then shared. */
function basisCombination(basis: readonly Float64Array[], coordinates: Float64Array): Float64Array {
  const last = basis.length - 1
  const isLast = coordinates.every((coordinate, j) => coordinate === +(j === last))
  return isLast ? basis[last] : combine(basis, coordinates)
}

/** An orthonormal basis of what is left when the given directions are taken out, by one Householder reflection each. */
function complement(basis: readonly Float64Array[], directions: Float64Array[]): Float64Array[] {
  const columns = [...basis]
  const pending = directions.map(copyOf)
  for (const [place, normal] of pending.entries()) {
    const last = columns.length - 1
    normal[last] += normal[last] < 0 ? -1 : 1
    scale(normal, Math.SQRT2 / norm(normal))
    const before = [...columns]
    const mirror = lazy(() => combine(before, normal))
    // Columns that the reflection leaves alone are shared, not copied.
    for (let j = 0; j < last; j++) if (normal[j] !== 0) columns[j] = addScaled(copyOf(columns[j]), -normal[j], mirror())
    for (const other of pending.slice(place + 1)) addScaled(other, -dot(normal, other), normal)[last] = 0
    columns.pop()
  }
  return columns
}
