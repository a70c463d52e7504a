import { findFunction } from './expression/functions.ts'
import { constant, lengthOf, type Operand } from './expression/operand.ts'
import { parseExpression, type Tree } from './expression/parse.ts'
import { applyWithRounding } from './expression/rounding.ts'
import { unknownColumn, type Column, type Table } from './table.ts'

/** A column of the same name comes first. */
const CONSTANTS = new Map(Object.entries({ TRUE: 1, true: 1, FALSE: 0, false: 0, NA: NaN }))

function evaluate(tree: Tree, table: Table): Operand {
  // First arguments are followed in a loop, because a long chain such as a + b + c + ... nests on that side.
  const calls = []
  let first = tree
  for (; first.type === 'call'; first = first.args[0]) {
    calls.push({
      name: first.name,
      apply: findFunction(first.name, first.args.length, table.keep),
      others: first.args.slice(1),
    })
  }
  let result = first.type === 'constant' ? constant(first.value) : lookUp(first.name, table)
  for (const { name, apply, others } of calls.reverse()) {
    result = applyWithRounding(name, apply, [result, ...others.map((other) => evaluate(other, table))])
  }
  return result
}

function lookUp(name: string, table: Table): Operand {
  const value = CONSTANTS.get(name)
  return value === undefined || table.names.includes(name) ? table.column(name) : constant(value)
}

/** The expression's value in every row. A bare column name gives that column as it is. */
export function evaluateExpression(text: string, table: Table): Column {
  const result = evaluate(parseExpression(text), table)
  if (result.name) return result
  const name = text.trim()
  if (lengthOf(result) === table.rows) return { ...result, name }
  if (result.kind === 'text') return { ...result, name, codes: new Int32Array(table.rows).fill(result.codes[0]) }
  return { ...result, name, values: new Float64Array(table.rows).fill(result.values[0]) }
}

/** Raises the mistakes that show without loading any data: syntax, unknown columns and unknown functions. */
export function checkExpression(text: string, names: readonly string[]): void {
  const pending = [parseExpression(text)]
  for (let tree = pending.pop(); tree; tree = pending.pop()) {
    if (tree.type === 'name' && !names.includes(tree.name) && !CONSTANTS.has(tree.name)) {
      throw unknownColumn(tree.name, names)
    }
    if (tree.type !== 'call') continue
    findFunction(tree.name, tree.args.length)
    pending.push(...tree.args.toReversed())
  }
}
