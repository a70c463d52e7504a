import jsep from 'jsep'
import { formatCount } from '../../contract/count.ts'
import { UserError } from '../../contract/errors.ts'
import { quoted } from '../column.ts'
import { LIMITS } from '../limits.ts'
import { unquoteName } from '../table.ts'

/** Operators are calls too, named by their symbol. */
export type Tree =
  | { readonly type: 'constant'; readonly value: number | string }
  | { readonly type: 'name'; readonly name: string }
  | { readonly type: 'call'; readonly name: string; readonly args: readonly Tree[] }

const COMPARISONS = ['==', '!=', '<', '<=', '>', '>=']
const PRECEDENCE = [
  ['|', '||'],
  ['&', '&&'],
  [...COMPARISONS, '~=', '=', '%in%'],
  ['+', '-'],
  ['*', '/'],
]
const SYNONYMS: Readonly<Record<string, string>> = { '||': '|', '&&': '&', '~=': '!=', '~': '!' }
const NAME = /`(?:[^`]|``)+`|[\p{L}_][\p{L}\p{M}\p{N}_.]*/uy
const SYNTAX_HELP = 'Write it like log(wage) or age >= 25 & state == "Ohio", with odd column names in `backticks`.'

let depth = 0

function nested<Result>(scope: jsep.HookScope, read: () => Result): Result {
  depth++
  if (depth > LIMITS.expressionDepth) scope.throwError(`It is nested more than ${LIMITS.expressionDepth} deep`)
  const result = read()
  depth--
  return result
}

function readOperand(scope: jsep.HookScope): jsep.Expression {
  return nested(scope, () => scope.gobbleToken()) || scope.throwError('A value is missing')
}

function readAtom(scope: jsep.HookScope): jsep.PossibleExpression {
  if (/^\.?\d/.test(scope.expr.slice(scope.index, scope.index + 2))) return scope.gobbleNumericLiteral()
  if (scope.char === '"' || scope.char === "'") return scope.gobbleStringLiteral()
  if (scope.char === '(') return { type: 'Group', inner: nested(scope, () => scope.gobbleGroup()) }
  if (scope.char === '.') {
    scope.index++
    return { type: 'Literal', value: NaN }
  }
  NAME.lastIndex = scope.index
  const [name] = NAME.exec(scope.expr) ?? []
  if (!name) return scope.char && !'),'.includes(scope.char) ? scope.throwError(`Unexpected ${scope.char}`) : undefined
  scope.index += name.length
  scope.gobbleSpaces()
  if (scope.expr[scope.index] !== '(') return { type: 'Identifier', name: unquoteName(name) }
  scope.index++
  return { type: 'Call', name, args: nested(scope, () => scope.gobbleArguments(')'.charCodeAt(0))) }
}

/** jsep binds signs tighter than any operator, so powers are read here, with their base: -x^2 is -(x^2). */
function readToken(this: jsep.HookScope, found: { node?: jsep.Expression }): void {
  const sign = this.char
  if (sign && '+-!~'.includes(sign)) {
    this.index++
    found.node = { type: 'UnaryExpression', operator: SYNONYMS[sign] ?? sign, argument: readOperand(this) }
    return
  }
  found.node = readAtom(this)
  this.gobbleSpaces()
  const power = ['^', '**'].find((symbol) => this.expr.startsWith(symbol, this.index))
  if (!found.node || !power) return
  this.index += power.length
  found.node = { type: 'Call', name: '^', args: [found.node, readOperand(this)] }
}

jsep.removeAllBinaryOps()
PRECEDENCE.forEach((operators, level) => operators.forEach((operator) => jsep.addBinaryOp(operator, level + 1)))
jsep.hooks.add('gobble-token', readToken)

const call = (name: string, ...args: Tree[]): Tree => ({ type: 'call', name, args })
const isBinary = (node: jsep.Expression): node is jsep.BinaryExpression => node.type === 'BinaryExpression'
const isNot = (node: jsep.Expression): node is jsep.UnaryExpression =>
  node.type === 'UnaryExpression' && node.operator === '!'
const compares = (node: jsep.Expression) => isBinary(node) && PRECEDENCE[2].includes(node.operator)

function comparisonTree(node: jsep.BinaryExpression): Tree {
  const { operator, left, right } = node
  if (operator === '=')
    throw new UserError('A single = does not compare.', 'Write == to test whether values are equal.')
  if (compares(left)) {
    throw new UserError('Comparisons cannot be chained.', 'Join them with &, as in 20 <= age & age <= 40.')
  }
  if (isNot(left)) return call('!', comparisonTree({ ...node, left: left.argument }))
  if (operator !== '%in%') return call(SYNONYMS[operator] ?? operator, toTree(left), toTree(right))
  const list = toTree(right)
  return call('inlist', toTree(left), ...(list.type === 'call' && list.name === 'c' ? list.args : [list]))
}

/** A loop, since a chain such as a + b + c + ... may be far longer than the stack is deep. */
function chainTree(node: jsep.BinaryExpression): Tree {
  const links: jsep.BinaryExpression[] = []
  let first: jsep.Expression = node
  for (; isBinary(first) && !compares(first); first = first.left) links.push(first)
  let tree = toTree(first)
  for (const { operator, left, right } of links.reverse()) {
    if (isNot(left) && '+-*/'.includes(operator)) {
      throw new UserError(
        `R and Stata read !a ${operator} b differently.`,
        `Write (!a) ${operator} b or !(a ${operator} b).`,
      )
    }
    tree = call(SYNONYMS[operator] ?? operator, tree, toTree(right))
  }
  return tree
}

function toTree(node: jsep.Expression): Tree {
  if (isBinary(node)) return compares(node) ? comparisonTree(node) : chainTree(node)
  switch (node.type) {
    case 'Literal':
      return { type: 'constant', value: node.value as number | string }
    case 'Identifier':
      return { type: 'name', name: node.name as string }
    case 'Group':
      return toTree((node.inner || { type: 'Compound' }) as jsep.Expression)
    case 'Call':
      return { type: 'call', name: node.name as string, args: (node.args as jsep.Expression[]).map(toTree) }
    case 'UnaryExpression': {
      const argument = toTree(node.argument as jsep.Expression)
      return isNot(node) ? call('!', argument) : call(node.operator as string, { type: 'constant', value: 0 }, argument)
    }
    default:
      throw new SyntaxError('An operator or a value is missing')
  }
}

export function parseExpression(text: string): Tree {
  if (text.trim() === '') throw new UserError('The expression is empty.', SYNTAX_HELP)
  if (text.length > LIMITS.expressionLength) {
    throw new UserError(
      `The expression is longer than ${formatCount(LIMITS.expressionLength)} characters.`,
      'Split it over several computed columns.',
    )
  }
  depth = 0
  try {
    return toTree(jsep(text))
  } catch (error) {
    if (error instanceof UserError || !(error instanceof Error)) throw error
    throw new UserError(`The expression ${quoted(text)} cannot be read. ${error.message}.`, SYNTAX_HELP)
  }
}
