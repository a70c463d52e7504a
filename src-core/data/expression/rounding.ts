import { lazy } from '../../numerics/memo.ts'
import { type Rounding, roundingOf, setRounding } from '../precision.ts'
import type { NumberColumn } from '../table.ts'
import { numbers, type Operand, strideOf } from './operand.ts'

/** What moves with its arguments, so that their rounding shows in it. Steps, such as floor() and ==, are exact. */
const CONTINUOUS = new Set('+ - * / ^ log ln log10 log1p asinh exp sqrt abs min max pmin pmax ifelse cond'.split(' '))
/** These move with their first argument; the others only say which rows to read. */
const OF_OTHER_ROWS = new Set(['group_mean', 'lag', 'lead'])
const CHOICES = new Set(['ifelse', 'cond'])

/** Constants are exact as typed. */
function roundingOfOperand(operand: Operand): Rounding | undefined {
  return operand.kind === 'text' || (!operand.name && operand.values.length === 1) ? undefined : roundingOf(operand)
}

function shifted(operand: Operand, errors: Float64Array | undefined): Operand {
  if (!errors || operand.kind === 'text') return operand
  return { ...operand, values: operand.values.map((value, row) => value + errors[row]) }
}

/** Applies a function, and records how the rounding of its arguments carries over to the result. */
export function applyWithRounding(name: string, apply: (...args: Operand[]) => Operand, args: Operand[]): Operand {
  const result = apply(...args)
  if (result.kind === 'text' || args.includes(result)) return result
  const carries = (place: number): boolean =>
    OF_OTHER_ROWS.has(name) ? place === 0 : CONTINUOUS.has(name) && !(CHOICES.has(name) && place === 0)
  const roundings = args.map((operand, place) => (carries(place) ? roundingOfOperand(operand) : undefined))
  if (!roundings.some(Boolean)) {
    setRounding(result.values, undefined)
    return result
  }
  const change = (errorsAt: (place: number) => Float64Array | undefined): Float64Array => {
    const { values } = apply(...args.map((operand, place) => shifted(operand, errorsAt(place)))) as NumberColumn
    // At the edge of its domain a function may be undefined a step away.
    return values.map((value, row) => value - result.values[row] || 0)
  }
  const boundFrom = (rounding: Rounding | undefined, place: number): Float64Array[] =>
    rounding ? [change((other) => (other === place ? rounding.bound() : undefined)).map(Math.abs)] : []
  setRounding(result.values, {
    bound: lazy(() => roundings.flatMap(boundFrom).reduce((sum, next) => sum.map((bound, row) => bound + next[row]))),
    draw: lazy(() => change((place) => roundings[place]?.draw())),
  })
  return result
}

/** The left side, set equal to the right wherever the two differ by less than their rounding. */
export function withTies(left: NumberColumn, right: NumberColumn): NumberColumn {
  const bounds = [left, right].flatMap((side) => roundingOfOperand(side)?.bound() ?? [])
  if (bounds.length === 0) return left
  const leftStride = strideOf(left)
  const rightStride = strideOf(right)
  const tied = bounds[0].map((bound, row) => {
    const a = left.values[row * leftStride]
    const b = right.values[row * rightStride]
    return Math.abs(a - b) < bound + (bounds[1]?.[row] ?? 0) ? b : a
  })
  return numbers(tied, left.kind)
}
