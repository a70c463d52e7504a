// Newton's method, each step of which is a weighted regression of the rows' working residuals.
import { departure } from '../../inference/covariance.ts'
import { regress, type Regression } from '../../linear/regression.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, combine, copyOf, range, scale, zeros } from '../../numerics/vectors.ts'
import type { Restrictions } from '../estimator.ts'
import { splitBy } from '../least-squares/restrictions.ts'
import { FAMILIES } from './families.ts'
import { type Point, predict, type Rows, weigh } from './rows.ts'

/** The likelihood near a point, as a regression. Its weights are the rows' information, scaled to a mean of one. */
export interface Step {
  readonly point: Point
  readonly regression: Regression
  readonly meanInformation: number
}

export interface Constraint {
  readonly restrictions: Restrictions
  readonly values: readonly number[]
}

export interface Converged {
  /** The last step, and the maximum to which it leads. */
  readonly step: Step
  readonly maximum: Point
}

/** The rows, by place, whose linear predictor diverges. */
export interface Separated {
  readonly separated: number[]
  /** Where the other rows have all but converged. */
  readonly reached: Point
}

const MOST_STEPS = 200
const MOST_HALVINGS = 80
/** A step that moves no predictor by more than this cannot overshoot. */
const SAFE_MOVE = 0.5
/** A step this short that has stopped shrinking is rounding error. */
const NOISE = 1e-6
/** Rows keep this much weight, beside the mean outcome and beside their own score, so that no cell is empty. */
const LEAST_INFORMATION = { ofMean: 1e-25, ofScore: 1e-12 }
const DIVERGING = { leastMove: 0.01, largestOtherMove: 1e-6, largestScore: 1e-6 }
/** A direction that leaves the other rows alone to this precision is followed for so many steps more. */
const BEYOND_DOUBT = { largestOtherMove: 1e-10, steps: 10 }

/** Room for one number a row, shared by all fits on a layout. */
const roomFor = perObject(({ target }: Rows['layout']) => {
  const vector = (): Float64Array => new Float64Array(target.length)
  return { eta: vector(), change: vector(), weights: vector(), residuals: vector() }
})

/** The size of a typical outcome, so that no threshold depends on its units. */
const unitOf = perObject(({ outcome, weights }: Rows): number => {
  let total = 0
  let weight = 0
  for (let i = 0; i < outcome.length; i++) {
    total += weights[i] * outcome[i]
    weight += weights[i]
  }
  return total / weight
})

/** Each row's information and working residual at `eta`. The vectors last until the next call. */
export function workingRows(rows: Rows, eta: Float64Array, expected: boolean) {
  const { weights, residuals } = roomFor(rows.layout)
  const given = rows.weights
  const least = LEAST_INFORMATION.ofMean * unitOf(rows)
  FAMILIES[rows.family].derive(rows.outcome, eta, residuals, weights, expected)
  let total = 0
  for (let i = 0; i < eta.length; i++) {
    const information = Math.max(weights[i], least + LEAST_INFORMATION.ofScore * Math.abs(residuals[i]))
    residuals[i] = given[i] > 0 ? residuals[i] / information : 0
    weights[i] = given[i] > 0 ? given[i] * information : least
    total += weights[i]
  }
  return { weights: scale(weights, eta.length / total), residuals, meanInformation: total / eta.length }
}

/** Undefined where the means are too large to work with. */
function stepFrom(rows: Rows, point: Point, eta: Float64Array, expected: boolean): Step | undefined {
  const { weights, residuals, meanInformation } = workingRows(rows, eta, expected)
  if (!(meanInformation < 1e100 * unitOf(rows))) return undefined
  return { point, regression: regress(weigh(rows, weights, residuals), rows.feDof, rows.entering), meanInformation }
}

/** The step at the maximum, with the expected information. */
export function finalStep(rows: Rows, { step, maximum }: Converged): Step {
  if (FAMILIES[rows.family].canonical) return step
  return stepFrom(rows, maximum, predict(rows, maximum, roomFor(rows.layout).eta), true) ?? step
}

export function valuesAt({ coefficients }: Point, restrictions: Restrictions): number[] {
  return restrictions.map((terms) => terms.reduce((total, [j, multiplier]) => total + multiplier * coefficients[j], 0))
}

/** The change that the step's regression asks for, under the constraint if there is one. */
function moveOf({ point, regression }: Step, constraint?: Constraint): Point {
  const { data, kept, model } = regression
  const changes = copyOf(regression.coefficients)
  if (constraint) {
    const { fit, directionCoefficients } = splitBy(regression, constraint.restrictions)
    const reached = valuesAt(point, constraint.restrictions).map((value, j) => value + fit.estimates[j])
    addScaled(changes, -1, combine(directionCoefficients, departure(fit.design.scales, reached, constraint.values)))
  }
  const coefficients = zeros(data.regressors.length)
  for (const [place, index] of kept.entries()) coefficients[index] = changes[place]
  const rest = combine([data.outcome, ...data.regressors], [1, ...coefficients.map((change) => -change)])
  const { length, rootWeights } = data.frame
  const effects = zeros(length)
  model.span.absorber.addFitted(rest, effects, 1, 0, length)
  for (let cell = 0; cell < length; cell++)
    effects[cell] = rootWeights[cell] > 0 ? effects[cell] / rootWeights[cell] : 0
  return { coefficients, effects }
}

function moved(point: Point, move: Point, share: number): Point {
  return {
    coefficients: addScaled(copyOf(point.coefficients), share, move.coefficients),
    effects: addScaled(copyOf(point.effects), share, move.effects),
  }
}

/** Where one whole step leads: a good start for a nearby problem. */
export function afterStep(step: Step, constraint?: Constraint): Point {
  return moved(step.point, moveOf(step, constraint), 1)
}

export function keepsTested({ regression }: Step, restrictions: Restrictions): boolean {
  return restrictions.flat().every(([index]) => regression.kept.includes(index))
}

/** The largest move of a predictor, and the largest that does not bring its row closer to an outcome of 0 or 1. */
function measureMoves({ outcome, weights, family }: Rows, change: Float64Array) {
  const { binary } = FAMILIES[family]
  let largest = 0
  let contrary = 0
  for (let i = 0; i < change.length; i++) {
    const size = weights[i] > 0 ? Math.abs(change[i]) : 0
    if (!(size <= largest)) largest = size
    if (size > contrary && (outcome[i] === 0 ? change[i] > 0 : !binary || change[i] < 0)) contrary = size
  }
  return { largest, contrary }
}

/**
 * A direction that moves some rows towards their outcomes and no row otherwise proves separation: the likelihood
 * rises along it for ever. These are the rows that it moves and fits all but exactly, now or some steps `ahead`.
 */
function divergingRows(rows: Rows, eta: Float64Array, change: Float64Array, ahead = 0): number[] {
  const { binary, mean } = FAMILIES[rows.family]
  const close = DIVERGING.largestScore * (binary ? 1 : unitOf(rows))
  return range(change.length).filter(
    (i) =>
      rows.weights[i] > 0 &&
      Math.abs(change[i]) > DIVERGING.leastMove &&
      Math.abs(rows.outcome[i] - mean(eta[i] + ahead * change[i])) < close,
  )
}

/** The share of a long step that does not lower the likelihood. */
function safeShare(rows: Rows, eta: Float64Array, change: Float64Array, largest: number): number {
  const { outcome, weights } = rows
  const { loss } = FAMILIES[rows.family]
  const lossAt = (share: number): number => {
    let total = 0
    for (let i = 0; i < eta.length; i++)
      if (weights[i] > 0) total += weights[i] * loss(outcome[i], eta[i] + share * change[i])
    return total
  }
  const before = lossAt(0)
  let share = 1
  for (let i = 0; i < MOST_HALVINGS && share * largest > SAFE_MOVE; i++, share /= 2)
    if (lossAt(share) <= before + 1e-13 * Math.abs(before)) break
  return share
}

/**
 * Steps until no predictor would move by more than `tolerance`. `start` must meet the constraint.
 * Undefined when it does not converge.
 */
export function maximise(rows: Rows, start: Point, tolerance: number, constraint?: Constraint) {
  const { eta, change } = roomFor(rows.layout)
  let point = start
  let previous = { largest: Infinity, contrary: Infinity }
  predict(rows, point, eta)
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const step = stepFrom(rows, point, eta, false)
    if (!step || !keepsTested(step, constraint?.restrictions ?? [])) return undefined
    const move = moveOf(step, constraint)
    const { largest, contrary } = measureMoves(rows, predict(rows, move, change))
    if (!Number.isFinite(largest)) return undefined
    if (largest < tolerance || (largest < NOISE && largest > previous.largest / 2)) {
      return { step, maximum: moved(point, move, 1) } satisfies Converged
    }
    // Twice running, because a fit that is about to converge can look so once.
    if (Math.max(contrary, previous.contrary) < DIVERGING.largestOtherMove) {
      const fitted = divergingRows(rows, eta, change)
      // The rows that lag behind would otherwise need a fit each.
      const looksAhead = fitted.length > 0 && contrary < BEYOND_DOUBT.largestOtherMove
      const separated = looksAhead ? divergingRows(rows, eta, change, BEYOND_DOUBT.steps) : fitted
      if (separated.length > 0) return { separated, reached: point } satisfies Separated
    }
    const share = largest > SAFE_MOVE ? safeShare(rows, eta, change, largest) : 1
    point = moved(point, move, share)
    addScaled(eta, share, change)
    previous = { largest, contrary }
  }
  return undefined
}
