import { UserError } from '../../contract/errors.ts'
import type { NumberColumn } from '../table.ts'
import { combineNumbers, combineWithMissing, comparable, lengthOf, numbers, type Operand } from './operand.ts'
import { withTies } from './rounding.ts'

type Operator = (left: Operand, right: Operand) => NumberColumn

function isMissingConstant(operand: Operand): boolean {
  if (operand.name || lengthOf(operand) !== 1) return false
  return operand.kind === 'text' ? operand.codes[0] < 0 : Number.isNaN(operand.values[0])
}

function comparison(holds: (a: number, b: number) => boolean, ordered: boolean): Operator {
  return (left, right) => {
    if (isMissingConstant(right)) {
      throw new UserError('A comparison with a missing value is always missing.', 'Use missing(x) or !missing(x).')
    }
    const [first, second] = comparable(left, right, ordered)
    return combineNumbers(withTies(first, second), second, (a, b) => (holds(a, b) ? 1 : 0))
  }
}

/** A date plus or minus days is a date; the difference of two dates is days. */
function shift(compute: (a: number, b: number) => number): Operator {
  return (left, right) => {
    const [a, b] = left.kind === 'date' && right.kind === 'text' ? comparable(left, right, true) : [left, right]
    const kind = (a.kind === 'date') !== (b.kind === 'date') ? 'date' : 'number'
    return numbers(combineNumbers(a, b, compute).values, kind)
  }
}

const isTrue = (value: number) => value !== 0 && !Number.isNaN(value)

/** As in R, & and | are missing only when the known side does not settle them, so missing(x) | x > 3 works. */
export const OPERATORS: Readonly<Record<string, Operator>> = {
  '+': shift((a, b) => a + b),
  '-': shift((a, b) => a - b),
  '*': (left, right) => combineNumbers(left, right, (a, b) => a * b),
  '/': (left, right) => combineNumbers(left, right, (a, b) => a / b),
  '^': (left, right) => combineNumbers(left, right, (a, b) => (b === 2 ? a * a : a ** b)),
  '==': comparison((a, b) => a === b, false),
  '!=': comparison((a, b) => a !== b, false),
  '<': comparison((a, b) => a < b, true),
  '<=': comparison((a, b) => a <= b, true),
  '>': comparison((a, b) => a > b, true),
  '>=': comparison((a, b) => a >= b, true),
  '&': (left, right) =>
    combineWithMissing(left, right, (a, b) => (a === 0 || b === 0 ? 0 : isTrue(a) && isTrue(b) ? 1 : NaN)),
  '|': (left, right) =>
    combineWithMissing(left, right, (a, b) => (isTrue(a) || isTrue(b) ? 1 : a === 0 && b === 0 ? 0 : NaN)),
}
