import { groupSums } from '../../numerics/group-sums.ts'
import { type Grouping, oneGroup } from '../../numerics/grouping.ts'
import { range, zeros } from '../../numerics/vectors.ts'
import { FAMILIES } from './families.ts'
import { type Converged, maximise } from './newton.ts'
import type { Point, Rows } from './rows.ts'

/** The fixed effects on the frame, or the constant. */
function effectsOf({ shape }: Rows): Grouping[] {
  if (shape.fixedEffects.length > 0) return shape.fixedEffects
  return shape.intercept ? [oneGroup(shape.frame.length)] : []
}

/** In each row of the frame: the weighted sum of the outcome, and the weight of the rows where it is zero or not. */
function cellTotals({ layout: { target }, shape, outcome, weights }: Rows) {
  const [outcomes, empty, filled] = range(3).map(() => zeros(shape.frame.length))
  for (let i = 0; i < target.length; i++) {
    outcomes[target[i]] += weights[i] * outcome[i]
    if (outcome[i] === 0) empty[target[i]] += weights[i]
    else filled[target[i]] += weights[i]
  }
  return { outcomes, empty, filled }
}

/** The rows of the groups whose outcomes are all 0, or all 1 if binary. Without them another group may become so. */
export function inConstantGroups(rows: Rows): number[] {
  const { binary } = FAMILIES[rows.family]
  const { empty, filled } = cellTotals(rows)
  const isDropped = new Uint8Array(empty.length)
  for (let found = true; found;) {
    found = false
    for (const effect of effectsOf(rows)) {
      const withoutEvent = groupSums(effect, empty)
      const withEvent = groupSums(effect, filled)
      effect.codes.forEach((level, cell) => {
        if (empty[cell] + filled[cell] === 0 || (withEvent[level] > 0 && (!binary || withoutEvent[level] > 0))) return
        isDropped[cell] = 1
        empty[cell] = 0
        filled[cell] = 0
        found = true
      })
    }
  }
  if (!isDropped.includes(1)) return []
  const { target } = rows.layout
  return range(target.length).filter((i) => isDropped[target[i]] === 1 && rows.weights[i] > 0)
}

/** No slopes, and each group of the largest fixed effect at its own mean. */
export function startFor(rows: Rows): Point {
  const coefficients = zeros(rows.anchors.length)
  const { outcomes, empty, filled } = cellTotals(rows)
  const main = effectsOf(rows)
    .toSorted((a, b) => b.count - a.count)
    .at(0)
  if (!main) return { coefficients, effects: zeros(outcomes.length) }
  const weights = groupSums(
    main,
    empty.map((weight, cell) => weight + filled[cell]),
  )
  const { start } = FAMILIES[rows.family]
  const levels = groupSums(main, outcomes).map((total, level) => (total > 0 ? start(total / weights[level]) : 0))
  return { coefficients, effects: Float64Array.from(main.codes, (level) => levels[level]) }
}

function leavingOut(rows: Rows, places: Iterable<number>): Rows {
  const weights = rows.weights.slice()
  for (const place of places) weights[place] = 0
  return { ...rows, weights }
}

/** Fits the rows that are not separated, giving the others no weight. Undefined if none are left, or it fails. */
export function fitUnseparated(all: Rows, tolerance: number, near?: Point): (Converged & { rows: Rows }) | undefined {
  let rows = all
  for (;;) {
    const constant = inConstantGroups(rows)
    if (constant.length > 0) rows = leavingOut(rows, constant)
    if (!rows.weights.some((weight) => weight > 0)) return undefined
    const fitted = maximise(rows, near ?? startFor(rows), tolerance)
    if (!fitted?.separated) return fitted && { ...fitted, rows }
    rows = leavingOut(rows, fitted.separated)
  }
}
