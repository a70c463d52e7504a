import { UserError } from '../contract/errors.ts'
import type { ClusterId } from '../contract/result.ts'
import { requireNumbers } from '../data/column.ts'
import { evaluateExpression } from '../data/expression.ts'
import { type Column, type Table, unquoteName } from '../data/table.ts'
import { range } from '../numerics/vectors.ts'
import { categoriesOf } from './categories.ts'
import { splitInteraction, splitList, termKey } from './formula.ts'

const MOST_REGRESSORS = 2000

/** One factor of a term, evaluated on the whole table. */
export interface Variable {
  readonly text: string
  readonly column: Column
  readonly categorical: boolean
  /** The level left out, as in factor(event, ref = -1). */
  readonly reference?: string
}

export interface Term {
  readonly text: string
  readonly variables: Variable[]
}

/** What one factor of a term gives to a regressor. */
export interface RegressorPart {
  /** The factor as the model spells it: `log(x)`, `factor(year, ref = 2004)`. */
  readonly text: string
  /** A column's name, or the text of an expression. */
  readonly column: string
  /** Set for a dummy. */
  readonly level?: { readonly id: ClusterId; readonly label: string }
}

/** One column of the design, as a recipe, so that dummies take no memory. */
export interface Regressor {
  readonly name: string
  /** The key of the term it comes from. */
  readonly term: string
  /** The name as R spells it. */
  readonly alias: string
  /** One for each factor of its term. The constant has none. */
  readonly parts?: readonly RegressorPart[]
  /** Multiplied together; indexed by table row. */
  readonly numbers: Float64Array[]
  /** All must match; indexed by position in the sample. */
  readonly levels: { readonly codes: Int32Array; readonly level: number }[]
}

/** A column by its bare name, however odd, or else an expression. */
export function columnOf(text: string, table: Table): Column {
  const name = unquoteName(text.trim())
  if (table.names.includes(name)) return table.column(name)
  return evaluateExpression(text.replace(/^\s*I(?=\()/, ''), table)
}

function readVariable(text: string, table: Table): Variable {
  const inner = /^(?:as\.factor|factor|C)\((.*)\)$/s.exec(text)?.[1]
  if (inner === undefined) {
    const column = columnOf(text, table)
    // A numeric column with a stray word must not quietly turn into hundreds of dummies.
    if (column.kind === 'text' && column.whyNotNumber) requireNumbers(column)
    return { text, column, categorical: column.kind === 'text' }
  }
  const [source = '', reference] = splitList(inner)
  return {
    text,
    column: columnOf(source, table),
    categorical: true,
    reference: reference?.replace(/^ref\s*=\s*/, '').replace(/^(["'])(.*)\1$/s, '$2'),
  }
}

export function readTerm(text: string, table: Table): Term {
  const parts = table.names.includes(text) ? [text] : splitInteraction(text)
  return { text, variables: parts.map((part) => readVariable(part, table)) }
}

/** The key of a term, which may also be a bare column name full of punctuation. */
export function keyOf(text: string, table: Table): string {
  return table.names.includes(text) ? text : termKey(text)
}

function tooManyRegressors(term: string): UserError {
  return new UserError(
    `With "${term}" the model has more than ${MOST_REGRESSORS} regressors.`,
    'Enter categories with many levels as fixed effects (after | in a formula).',
  )
}

/** The columns for one variable: itself, or a dummy for each level that is kept. */
function columnsOf(variable: Variable, rows: Int32Array, dropFirst: boolean): Omit<Regressor, 'term'>[] {
  const { text, column, reference } = variable
  if (!variable.categorical) {
    const parts = [{ text, column: column.name }]
    return [{ name: unquoteName(text), alias: text, parts, numbers: [requireNumbers(column).values], levels: [] }]
  }
  const categories = categoriesOf(column, rows)
  if (categories.count > MOST_REGRESSORS) throw tooManyRegressors(text)
  const levels = range(categories.count)
  const isReference = (level: number): boolean =>
    [String(categories.id(level)), categories.label(level)].includes(reference ?? '')
  const omitted = reference === undefined ? (dropFirst ? 0 : -1) : levels.findIndex(isReference)
  if (reference !== undefined && omitted < 0) {
    throw new UserError(
      `No row in the sample has ${column.name} = ${reference}.`,
      `Name another reference level in ${text}.`,
    )
  }
  return levels
    .filter((level) => level !== omitted)
    .map((level) => ({
      name: `${column.name}=${categories.id(level)}`,
      alias: `${text}${categories.id(level)}`,
      parts: [{ text, column: column.name, level: { id: categories.id(level), label: categories.label(level) } }],
      numbers: [],
      levels: [{ codes: categories.codes, level }],
    }))
}

/** As in R, a factor loses its first level when the rest of its term is in the model (for a main effect, the constant). */
export function expandTerms(terms: Term[], table: Table, rows: Int32Array, hasConstant: boolean): Regressor[] {
  const present = new Set([...terms.map(({ text }) => keyOf(text, table)), ...(hasConstant ? [''] : [])])
  const regressors: Regressor[] = []
  for (const { text, variables } of terms) {
    const columns = variables
      .map((variable) => {
        const rest = variables.filter((other) => other !== variable).map((other) => other.text)
        return columnsOf(variable, rows, present.has(termKey(rest.join(':'))))
      })
      .reduce((left, right) => {
        if (left.length * right.length > MOST_REGRESSORS) throw tooManyRegressors(text)
        return left.flatMap((a) =>
          right.map((b) => ({
            name: `${a.name}:${b.name}`,
            alias: `${a.alias}:${b.alias}`,
            parts: [...(a.parts ?? []), ...(b.parts ?? [])],
            numbers: [...a.numbers, ...b.numbers],
            levels: [...a.levels, ...b.levels],
          })),
        )
      })
    if (variables.length === 1 && variables[0].categorical) present.add('')
    regressors.push(...columns.map((column) => ({ ...column, term: keyOf(text, table) })))
    if (regressors.length > MOST_REGRESSORS) throw tooManyRegressors(text)
  }
  return regressors
}

/** Writes a regressor's values for `count` sample positions, which lie in the given table rows. */
export function fillRegressor(
  { numbers, levels }: Pick<Regressor, 'numbers' | 'levels'>,
  positions: Int32Array,
  tableRows: Int32Array,
  count: number,
  out: Float64Array,
  at: number,
): void {
  const first = numbers[0]
  if (first) for (let i = 0; i < count; i++) out[at + i] = first[tableRows[i]]
  else out.fill(1, at, at + count)
  for (let j = 1; j < numbers.length; j++) for (let i = 0; i < count; i++) out[at + i] *= numbers[j][tableRows[i]]
  for (const { codes, level } of levels) {
    for (let i = 0; i < count; i++) if (codes[positions[i]] !== level) out[at + i] = 0
  }
}
