import { UserError } from '../contract/errors.ts'
import type { ClusterId } from '../contract/result.ts'
import { tidyText } from '../data/cells/tidy-text.ts'
import { requireNumbers } from '../data/column.ts'
import { roundingOf } from '../data/precision.ts'
import { type Column, type Table, unquoteName } from '../data/table.ts'
import { type Grouping, groupSizes } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'
import { type Categories, categoriesOf } from './categories.ts'
import { keyOf, type Regressor, type Term, type Variable } from './terms.ts'

const MOST_REGRESSORS = 2000

/** What decides which dummies a term gets. */
interface Setting {
  readonly table: Table
  readonly rows: Int32Array
  readonly fixedEffects: readonly Grouping[]
  /** The `marginKey` of each term of the model; the empty key is the constant. */
  readonly present: Set<string>
}

interface Coded extends Required<Omit<Regressor, 'term'>> {
  /** Whether each of its dummies is that of a base level in Stata's spelling. */
  readonly atBase: boolean
}

function tooManyRegressors(term: string): UserError {
  return new UserError(
    `With "${term}" the model has more than ${MOST_REGRESSORS} regressors.`,
    'Enter categories with many levels as fixed effects (after | in a formula).',
  )
}

/** Whether the text names the level: by value, by label, or by the long form of a single-precision value. */
export function namesLevel(text: string, { id, label }: { id: ClusterId; label: string }): boolean {
  if (text === String(id) || tidyText(text) === tidyText(label)) return true
  return (
    typeof id === 'number' && text !== '' && (Number(text) === id || (id % 1 !== 0 && Number(text) === Math.fround(id)))
  )
}

const levelOf = (categories: Categories, code: number) => ({ id: categories.id(code), label: categories.label(code) })

function findLevel(categories: Categories, wanted: string, { text, column }: Variable): number {
  const level = range(categories.count).find((code) => namesLevel(wanted, levelOf(categories, code)))
  if (level !== undefined) return level
  throw new UserError(
    `No row in the sample has ${column.name} = ${wanted}.`,
    `Name another reference level in ${text}.`,
  )
}

function baseLevel(categories: Categories, variable: Variable): number {
  const { base = 'first' } = variable
  if (base === 'first') return 0
  if (base === 'last') return categories.count - 1
  if (base === 'freq') {
    const sizes = groupSizes(categories)
    return sizes.indexOf(Math.max(...sizes))
  }
  const place = Number(/^#(\d+)$/.exec(base)?.[1])
  return place >= 1 && place <= categories.count ? place - 1 : findLevel(categories, base, variable)
}

/** The same for two lists of variables that span the same columns, however they are spelled. */
function marginKey(variables: Variable[], table: Table): string {
  const keys = variables.map(({ text, source, categorical, omitted, only }) => {
    if (omitted?.length || only !== undefined) return keyOf(text, table)
    return `${categorical ? 'levels of ' : ''}${keyOf(source, table)}`
  })
  return keys.sort().join(':')
}

function isConstantWithin({ codes, count }: Grouping, column: Column, rows: Int32Array): boolean {
  const cells = column.kind === 'text' ? column.codes : column.values
  const first = new Float64Array(count).fill(NaN)
  return rows.every((row, i) => {
    if (Number.isNaN(first[codes[i]])) first[codes[i]] = cells[row]
    return first[codes[i]] === cells[row]
  })
}

/**
 * As in R, a factor loses its base level when the rest of its term is in the model (for a main effect, the constant).
 * Where fixed effects absorb the rest, they count as those terms. Only a slope for each of many levels keeps them all,
 * and loses the last to collinearity as in R: with two levels that would reverse the sign of the effect.
 */
function losesBase(variable: Variable, levels: number, rest: Variable[], setting: Setting): boolean {
  const { table, rows, fixedEffects, present } = setting
  if (present.has(marginKey(rest, table))) return true
  if (levels !== 2 && !variable.stata && rest.some(({ categorical }) => !categorical)) return false
  return fixedEffects.some((effect) => rest.every(({ column }) => isConstantWithin(effect, column, rows)))
}

/** The columns for one variable: itself, or a dummy for each level that is kept. */
function codeVariable(variable: Variable, rest: Variable[], setting: Setting): Coded[] {
  const { text, column, omitted, only } = variable
  if (!variable.categorical) {
    const parts = [{ text, column: column.name }]
    const numeric = requireNumbers(column)
    const numbers = [numeric.values]
    return [
      {
        name: unquoteName(text),
        alias: text,
        parts,
        numbers,
        roundings: [roundingOf(numeric)],
        levels: [],
        atBase: true,
      },
    ]
  }
  const categories = categoriesOf(column, setting.rows)
  if (categories.count > MOST_REGRESSORS) throw tooManyRegressors(text)
  const base = omitted || only !== undefined ? undefined : baseLevel(categories, variable)
  const lostBase = base !== undefined && losesBase(variable, categories.count, rest, setting) ? base : undefined
  const lost = omitted?.map((level) => findLevel(categories, level, variable)) ?? [lostBase]
  const candidates = only === undefined ? range(categories.count) : [findLevel(categories, only, variable)]
  const defaultBase = lostBase === undefined || variable.base ? undefined : levelOf(categories, lostBase)
  return candidates
    .filter((level) => !lost.includes(level))
    .map((level) => ({
      name: `${column.name}=${categories.id(level)}`,
      alias: `${text}${categories.id(level)}`,
      parts: [{ text, column: column.name, level: levelOf(categories, level), defaultBase }],
      numbers: [],
      roundings: [],
      levels: [{ codes: categories.codes, level }],
      atBase: variable.stata !== undefined && level === base,
    }))
}

function multiply(a: Coded, b: Coded): Coded {
  return {
    name: `${a.name}:${b.name}`,
    alias: `${a.alias}:${b.alias}`,
    parts: [...a.parts, ...b.parts],
    numbers: [...a.numbers, ...b.numbers],
    roundings: [...a.roundings, ...b.roundings],
    levels: [...a.levels, ...b.levels],
    atBase: a.atBase && b.atBase,
  }
}

function codeTerm({ text, variables }: Term, setting: Setting): Regressor[] {
  const columns = variables
    .map((variable, place) => codeVariable(variable, variables.toSpliced(place, 1), setting))
    .reduce((left, right) => {
      if (left.length * right.length > MOST_REGRESSORS) throw tooManyRegressors(text)
      return left.flatMap((a) => right.map((b) => multiply(a, b)))
    })
  // Without main effects, Stata's a#b measures each cell against the one where both are at their base.
  const slopes = variables.filter(({ categorical }) => !categorical)
  const losesBaseCell = slopes.length < variables.length && setting.present.has(marginKey(slopes, setting.table))
  const term = keyOf(text, setting.table)
  return columns.flatMap(({ atBase, ...column }) => (atBase && losesBaseCell ? [] : [{ ...column, term }]))
}

/** The columns of the design for each term. */
export function expandTerms(
  terms: Term[],
  { intercept, ...sample }: Omit<Setting, 'present'> & { readonly intercept: boolean },
): Regressor[] {
  const present = new Set(terms.map(({ variables }) => marginKey(variables, sample.table)))
  if (intercept || sample.fixedEffects.length > 0) present.add('')
  const regressors: Regressor[] = []
  for (const term of terms) {
    regressors.push(...codeTerm(term, { ...sample, present }))
    if (regressors.length > MOST_REGRESSORS) throw tooManyRegressors(term.text)
    // A full set of dummies adds up to the constant.
    const [{ categorical, only }, ...others] = term.variables
    if (others.length === 0 && categorical && only === undefined) present.add('')
  }
  return regressors
}
