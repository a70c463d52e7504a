import { lazy } from '../numerics/memo.ts'
import { addScaled, norm, zeros } from '../numerics/vectors.ts'
import type { Sample } from '../model/sample.ts'
import { fillRegressor, type Regressor } from '../model/terms.ts'

/**
 * Errors of random sign keep their length, to about 6%, when rows are added up in this many buckets: a count sketch.
 * So the error of any combination of regressors is known from a few numbers each.
 */
const BUCKETS = 127
/** Room for a draw that partly cancels, and for a source that was rounded more than once. */
const MARGIN = 4
/** No stored precision explains a residual above this share of the columns that cancel in it. */
const COARSEST_SHARE = 0.01

/** The sketched rounding error of each column on a frame that has any. */
const sketches = new WeakMap<Float64Array, () => Float64Array>()

/** The error of a product is the sum of each factor's error times the other factors. */
function sketchOf({ numbers, roundings = [], levels }: Regressor, { rows, weights }: Sample): Float64Array {
  const sketch = zeros(BUCKETS)
  const positions = rows.map((_, i) => i)
  const errors = zeros(rows.length)
  roundings.forEach((rounding, place) => {
    if (!rounding) return
    fillRegressor({ numbers: numbers.with(place, rounding.draw()), levels }, positions, rows, rows.length, errors, 0)
    for (let i = 0; i < rows.length; i++) sketch[i % BUCKETS] += errors[i] * (weights ? Math.sqrt(weights[i]) : 1)
  })
  return sketch
}

/** Notes which regressor of the sample a column on a frame is, in case its rounding has to be known. */
export function trackRounding(column: Float64Array, regressor: Regressor, sample: Sample): void {
  if (regressor.roundings?.some(Boolean))
    sketches.set(
      column,
      lazy(() => sketchOf(regressor, sample)),
    )
}

/** For a column of means. Errors that repeat within a cell do not average out, so none are taken to. */
export function carryRounding(from: Float64Array, to: Float64Array, shrinkage: number): void {
  const sketch = sketches.get(from)
  if (sketch)
    sketches.set(
      to,
      lazy(() => sketch().map((error) => error * shrinkage)),
    )
}

export function isRounded(column: Float64Array): boolean {
  return sketches.has(column)
}

/** Whether a combination of columns, whose residual has this length, could be zero but for their stored precision. */
export function isRoundingError(
  length: number,
  columns: Float64Array[],
  multipliers: number[],
  lengths: number[],
): boolean {
  const cancelled = columns.reduce(
    (sum, column, j) => sum + (isRounded(column) ? Math.abs(multipliers[j]) * lengths[j] : 0),
    0,
  )
  if (length > COARSEST_SHARE * cancelled) return false
  const error = zeros(BUCKETS)
  columns.forEach((column, j) => {
    const sketch = sketches.get(column)
    if (sketch) addScaled(error, multipliers[j], sketch())
  })
  return length <= MARGIN * norm(error)
}
