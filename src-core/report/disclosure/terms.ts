import { quoteName, unquoteName } from '../../data/table.ts'
import { expandEntry } from '../../model/formula.ts'
import { type Factor, readSpelling } from '../../model/spellings.ts'
import { splitAt } from '../../model/syntax.ts'
import { WITHHELD } from './disclosed.ts'
import { printExpression } from './expressions.ts'
import type { Vocabulary } from './vocabulary.ts'

export const INTERCEPT = '(Intercept)'
const CONSTANT = [INTERCEPT, '_cons']
/** Stata's ways to choose a base level without naming it. */
const BASES = ['first', 'last', 'freq']

function orWithheld(print: () => string): string {
  try {
    return print()
  } catch {
    return WITHHELD
  }
}

function printFactor({ source, categorical, omitted, base, only }: Factor, vocabulary: Vocabulary): string {
  const column = unquoteName(source)
  const shown = vocabulary.hasColumn(column) ? source : printExpression(source, vocabulary)
  if (!categorical && !omitted?.length) return shown
  const level = (value: string) => (vocabulary.hasLevel(column, value) ? value : WITHHELD)
  if (only !== undefined) return `${level(only)}.${shown}`
  if (base !== undefined) return `ib(${BASES.includes(base) ? base : level(base)}).${shown}`
  if (!omitted) return `factor(${shown})`
  const references = omitted
    .map(level)
    .map((text) => (text === WITHHELD || Number.isFinite(+text) ? text : `"${text}"`))
  return `factor(${shown}, ref = ${references.length > 1 ? `c(${references.join(', ')})` : (references[0] ?? 'NA')})`
}

/** The terms that a text stands for, each printed from its factors. */
function printTerms(source: string, vocabulary: Vocabulary): string[] {
  if (CONSTANT.includes(source) || vocabulary.hasColumn(unquoteName(source))) return [source]
  return expandEntry(source)
    .flatMap((entry) => readSpelling(entry, vocabulary.columns))
    .map((factors) => factors.map((factor) => printFactor(factor, vocabulary)).join(':'))
}

/** A column, a term or an expression, with only what the vocabulary allows. One that cannot be read is withheld. */
export function printTerm(source: string, vocabulary: Vocabulary): string {
  return orWithheld(() => printTerms(source, vocabulary).join(' + '))
}

/** Terms or coefficients as a user types them to be tested: `law`, `factor(year)`, `treat:year=2004`. */
export function printCoefficients(source: string, vocabulary: Vocabulary): string {
  if (vocabulary.hasColumn(source)) return source
  const printPiece = (piece: string) => {
    const [column, ...rest] = splitAt(piece, '=')
    if (rest.length === 0) return printTerm(piece, vocabulary)
    const level = rest.join('=')
    return `${printTerm(column, vocabulary)}=${vocabulary.hasLevel(column, level) ? level : WITHHELD}`
  }
  const printOne = (name: string) =>
    splitAt(name, '=').length === 1 ? printTerms(name, vocabulary) : [splitAt(name, ':').map(printPiece).join(':')]
  return orWithheld(() => splitAt(source, ',').flatMap(printOne).join(', '))
}

/** `name = expression`. */
export function printDefinition(source: string, vocabulary: Vocabulary): string {
  return orWithheld(() => {
    const [head] = splitAt(source, '=')
    const name = unquoteName(head)
    const expression = source.slice(source.indexOf('=', source.indexOf(head) + head.length) + 1)
    return `${vocabulary.hasColumn(name) ? quoteName(name) : WITHHELD} = ${printExpression(expression, vocabulary)}`
  })
}
