import { UserError } from '../contract/errors.ts'
import { unquoteName } from '../data/table.ts'
import { refuseForeignTerm } from './foreign-terms.ts'
import { checkTermCount, insideBrackets, readCall, splitAt } from './syntax.ts'

/** One factor of a term, whether R, Stata or fixest spelled it. */
export interface Factor {
  /** In Wildly's own spelling. */
  readonly text: string
  /** A column's name or an expression. */
  readonly source: string
  /** Absent: text is categories, and numbers are numbers. */
  readonly categorical?: boolean
  /** The levels that are always left out. Empty keeps them all; absent leaves it to the rest of the model. */
  readonly omitted?: readonly string[]
  /** Stata's base, left out only where one level must be: a level, `first`, `last`, `freq`, or `#2` for the second. */
  readonly base?: string
  /** The one level that has a dummy, as in Stata's `1.treat`. */
  readonly only?: string
  /** Set for categories in Stata's spelling. They are `implied` by a bare name beside #. */
  readonly stata?: 'declared' | 'implied'
}

type Prefix = Omit<Factor, 'text' | 'source'>

/** An operator, a dot, and a name, a call or a list in brackets. */
const PREFIXED = /^(c|i|i?bn|i?b\d+|i?b\([^()]*\)|i?\d+)\.(`.+`|[\p{L}_][\p{L}\p{M}\p{N}_.]*(?:\(.*\))?|\(.*\))$/su
const LITERAL = /^(?:-?[\d.]+|".*"|'.*'|c\(.*\))$/s

const unquote = (text: string): string => text.replace(/^(["'])(.*)\1$/s, '$2')

function cross(left: Factor[][], right: Factor[][]): Factor[][] {
  checkTermCount(left.length * right.length)
  // Categories crossed with themselves are themselves, while c.x#c.x is a square.
  const isNewTo = (term: Factor[]) => (factor: Factor) =>
    !factor.categorical || !term.some(({ text }) => text === factor.text)
  return left.flatMap((a) => right.map((b) => [...a, ...b.filter(isNewTo(a))]))
}

function readPrefix(prefix: string): Prefix {
  if (prefix === 'c') return { categorical: false }
  const categories = { categorical: true, stata: 'declared' } as const
  const operator = prefix.replace(/^i/, '')
  if (operator === '') return categories
  if (operator === 'bn') return { ...categories, omitted: [] }
  if (!operator.startsWith('b')) return { ...categories, only: operator }
  return { ...categories, base: operator.replace(/^b\(?|\)$/g, '').trim() }
}

function stataFactor(source: string, prefix: Prefix): Factor {
  const { categorical, only, omitted } = prefix
  if (!categorical) return { ...prefix, source, text: source }
  const text = only === undefined ? `factor(${source}${omitted ? ', ref = NA' : ''})` : `${only}.${source}`
  return { ...prefix, source, text }
}

/** Matches `name = value` first and the other arguments by position, as R does. */
function readArguments(
  text: string,
  args: string[],
  accepted: string[],
  remedy: string,
): Partial<Record<string, string>> {
  const found: Partial<Record<string, string>> = {}
  const unnamed: string[] = []
  for (const argument of args) {
    const [, name, value] = /^([\w.]+)\s*=(?!=)\s*(.*)$/s.exec(argument) ?? []
    if (!name) unnamed.push(argument)
    else if (accepted.includes(name)) found[name] = value
    else throw new UserError(`Wildly does not take "${name}" in ${text}.`, remedy)
  }
  for (const name of accepted) found[name] ??= unnamed.shift()
  if (unnamed.length === 0 && found[accepted[0]]) return found
  throw new UserError(`${text} has too many or too few values in its brackets.`, remedy)
}

/** The levels in `2004`, `"Ohio"` or `c(-1, -1000)`. A bare NA is no level. */
function readLevels(text: string): string[] {
  const call = readCall(text)
  if (call?.name === 'c') return call.args.map(unquote)
  return text === 'NA' ? [] : [unquote(text)]
}

function categories(source: string, reference: string | undefined, text?: string): Factor {
  return {
    text: text ?? `factor(${source}${reference === undefined ? '' : `, ref = ${reference}`})`,
    source,
    categorical: true,
    omitted: reference === undefined ? undefined : readLevels(reference),
  }
}

/** fixest's `i(year, treat, ref = 2004)`. With a second variable it keeps every level that is not a reference. */
function readFixest(text: string, args: string[], names: readonly string[]): Factor[][] {
  const remedy =
    'Write it like i(year, treat, ref = 2004) or i(year, ref = c(2003, 2004)). To keep some levels, list the others in ref; to pool them, compute a column.'
  const given = readArguments(text, args, ['factor_var', 'var', 'ref', 'ref2'], remedy)
  const { factor_var: source = '', var: second, ref, ref2 } = given
  if (second === undefined || LITERAL.test(second)) return [[categories(source, ref ?? second)]]
  const [[other]] = readPiece(second, names)
  const isCategories = other.categorical === true || ref2 !== undefined
  return [
    [
      categories(source, ref ?? 'NA'),
      isCategories ? categories(other.source, ref2 ?? 'NA') : { ...other, omitted: [] },
    ],
  ]
}

/** `factor(x, ref = 1)`, R's `relevel(factor(x), ref = 1)` and patsy's `C(x, Treatment(1))`. */
function readCategories(text: string, args: string[]): Factor {
  const remedy = 'Write it like factor(year) or factor(year, ref = 2004).'
  const { x: source = '', ref } = readArguments(text, args, ['x', 'ref'], remedy)
  const inner = readCall(source)
  const contrast = ref === undefined ? undefined : readCall(ref)
  return categories(
    inner && /^(?:as\.)?factor$/.test(inner.name) && inner.args.length === 1 ? inner.args[0] : source,
    contrast?.name === 'Treatment' ? contrast.args.at(0)?.replace(/^reference\s*=\s*/, '') : ref,
    text,
  )
}

/** Stata's `a#b`, and `a##b` with its main effects. Beside either, a bare name is categories. */
function readCrossing(text: string, names: readonly string[], outer?: Prefix): Factor[][] {
  const pieces = splitAt(text, '#')
  const operands = pieces.filter(Boolean)
  const isFactorial = pieces.length === 2 * operands.length - 1
  if (!pieces[0] || !pieces.at(-1) || (!isFactorial && operands.length < pieces.length)) {
    throw new UserError(
      `"${text}" mixes # with ##, or lacks a name beside one.`,
      'Show the order with brackets, as in a##(b#c), and put a name that holds # in backticks.',
    )
  }
  return operands
    .map((operand) => readPiece(operand, names, outer ?? { categorical: true, stata: 'implied' }))
    .reduce((left, right) => (isFactorial ? [...left, ...right, ...cross(left, right)] : cross(left, right)))
}

/** `prefix` is what Stata's syntax around the text says of a bare name. */
function readPiece(text: string, names: readonly string[], prefix?: Prefix): Factor[][] {
  const bare = (): Factor[][] => [[prefix ? stataFactor(text, prefix) : { text, source: text }]]
  if (names.includes(unquoteName(text))) return bare()
  if (splitAt(text, '#').length > 1) return readCrossing(text, names, prefix?.stata === 'implied' ? undefined : prefix)
  const list = prefix && insideBrackets(text)
  if (list) return splitAt(list, ' +').flatMap((item) => (item ? readPiece(item, names, prefix) : []))
  const [, operator, operand] = PREFIXED.exec(text) ?? []
  if (operator && splitAt(text, ' ').length === 1) return readPiece(operand, names, readPrefix(operator))
  const call = readCall(text)
  if (call?.name === 'i') return readFixest(text, call.args, names)
  if (call && ['factor', 'as.factor', 'C', 'relevel'].includes(call.name)) return [[readCategories(text, call.args)]]
  refuseForeignTerm(text, names)
  return bare()
}

/** The terms that a text stands for, each as its factors. A column of the same name, such as `c.x`, comes first. */
export function readSpelling(text: string, names: readonly string[]): Factor[][] {
  if (names.includes(text)) return [[{ text, source: text }]]
  return splitAt(text, ':')
    .map((piece) => readPiece(piece, names))
    .reduce((left, right) => left.flatMap((a) => right.map((b) => [...a, ...b])))
}
