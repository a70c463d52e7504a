import { findFunction } from '../../data/expression/functions.ts'
import { parseExpression, type Tree } from '../../data/expression/parse.ts'
import { quoteName } from '../../data/table.ts'
import { WITHHELD } from './disclosed.ts'
import type { Vocabulary } from './vocabulary.ts'

type Call = Extract<Tree, { type: 'call' }>

/** From the loosest binding to the tightest. */
const OPERATORS = [['|'], ['&'], ['==', '!=', '<', '<=', '>', '>='], ['+', '-'], ['*', '/'], [], ['^']]
const COMPARISON = 2
const PREFIX = 5
const ATOM = OPERATORS.length
const EQUALITIES = ['==', '!=', 'inlist']
const TESTS = [...OPERATORS[COMPARISON], 'inlist', 'inrange']
const CONSTANTS = ['TRUE', 'true', 'FALSE', 'false', 'NA']

interface Printed {
  readonly text: string
  readonly binding: number
}

function columnsIn(tree: Tree): string[] {
  if (tree.type === 'call') return tree.args.flatMap(columnsIn)
  return tree.type === 'name' && !CONSTANTS.includes(tree.name) ? [tree.name] : []
}

/** The numbers that may be shown within one comparison, or within arithmetic outside any. */
function numbersAllowedIn(tree: Tree, vocabulary: Vocabulary): (value: number) => boolean {
  const columns = columnsIn(tree)
  if (columns.length === 0 || !columns.every((column) => vocabulary.isShared(column))) return () => false
  if (tree.type !== 'call' || !EQUALITIES.includes(tree.name)) return () => true
  return (value) => value === 0 || value === 1 || columns.every((column) => vocabulary.hasLevel(column, String(value)))
}

function printTree(tree: Tree, vocabulary: Vocabulary, allowsNumber: (value: number) => boolean): Printed {
  if (tree.type === 'call') {
    return printCall(tree, vocabulary, TESTS.includes(tree.name) ? numbersAllowedIn(tree, vocabulary) : allowsNumber)
  }
  if (tree.type === 'name') {
    const isKnown = vocabulary.hasColumn(tree.name) || CONSTANTS.includes(tree.name)
    return { text: isKnown ? quoteName(tree.name) : WITHHELD, binding: ATOM }
  }
  const { value } = tree
  if (Number.isNaN(value)) return { text: 'NA', binding: ATOM }
  return { text: typeof value === 'number' && allowsNumber(value) ? String(value) : WITHHELD, binding: ATOM }
}

function printCall({ name, args }: Call, vocabulary: Vocabulary, allowsNumber: (value: number) => boolean): Printed {
  findFunction(name, args.length)
  const operand = (tree: Tree, loosest: number, allows = allowsNumber) => {
    const { text, binding } = printTree(tree, vocabulary, allows)
    return binding < loosest ? `(${text})` : text
  }
  const [left, right] = args
  // R and Stata bind ! differently, so it keeps brackets on both sides.
  if (name === '!') return { text: `!${operand(left, ATOM)}`, binding: COMPARISON }
  const binding = OPERATORS.findIndex((symbols) => symbols.includes(name))
  if (binding < 0) return { text: `${name}(${args.map((arg) => operand(arg, 0)).join(', ')})`, binding: ATOM }
  if (name === '^') {
    const power = operand(right, ATOM, (value) => Math.abs(value) <= 4 || allowsNumber(value))
    return { text: `${operand(left, ATOM)}^${power}`, binding }
  }
  const isSign = '+-'.includes(name) && left.type === 'constant' && left.value === 0
  if (isSign) return { text: `${name}${operand(right, PREFIX + 1)}`, binding: PREFIX }
  const first = operand(left, binding === COMPARISON ? binding + 1 : binding)
  return { text: `${first} ${name} ${operand(right, binding + 1)}`, binding }
}

/** An expression printed from its tree, with only what the vocabulary allows. One that cannot be read is withheld. */
export function printExpression(source: string, vocabulary: Vocabulary): string {
  try {
    const tree = parseExpression(source)
    return printTree(tree, vocabulary, numbersAllowedIn(tree, vocabulary)).text
  } catch {
    return WITHHELD
  }
}
