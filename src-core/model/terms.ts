import { UserError } from '../contract/errors.ts'
import type { ClusterId } from '../contract/result.ts'
import { requireNumbers } from '../data/column.ts'
import { evaluateExpression } from '../data/expression.ts'
import type { Rounding } from '../data/precision.ts'
import { type Column, type Table, unquoteName } from '../data/table.ts'
import { expandEntry, type Formula, termKey, withSlopesAsTerms } from './formula.ts'
import { type Factor, readSpelling } from './spellings.ts'
import { splitAt } from './syntax.ts'

/** One factor of a term, evaluated on the whole table. */
export interface Variable extends Factor {
  readonly column: Column
  readonly categorical: boolean
}

export interface Term {
  readonly text: string
  readonly variables: Variable[]
}

/** What one factor of a term gives to a regressor. */
export interface RegressorPart {
  /** The factor in Wildly's own spelling: `log(x)`, `factor(year, ref = 2004)`. */
  readonly text: string
  /** A column's name, or the text of an expression. */
  readonly column: string
  /** Set for a dummy. */
  readonly level?: { readonly id: ClusterId; readonly label: string }
  /** For a dummy whose factor lost a level that the user did not name: that level. */
  readonly defaultBase?: { readonly id: ClusterId; readonly label: string }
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
  /** For each of `numbers` that is not at full precision, what it lost. */
  readonly roundings?: readonly (Rounding | undefined)[]
  /** All must match; indexed by position in the sample. */
  readonly levels: { readonly codes: Int32Array; readonly level: number }[]
}

/** A column by its bare name, however odd, or else an expression. */
export function columnOf(text: string, table: Table): Column {
  const name = unquoteName(text.trim())
  if (table.names.includes(name)) return table.column(name)
  return evaluateExpression(text.replace(/^\s*I(?=\()/, ''), table)
}

/** The key of a term, which may also be a bare column name full of punctuation. */
export function keyOf(text: string, table: Table): string {
  return table.names.includes(text) ? text : termKey(text)
}

function readVariable(factor: Factor, table: Table): Variable {
  const column = columnOf(factor.source, table)
  // A numeric column with a stray word, or with fractions, must not quietly turn into hundreds of dummies.
  if (factor.categorical === undefined && column.kind === 'text' && column.whyNotNumber) requireNumbers(column)
  if (factor.stata === 'implied' && column.kind === 'number' && column.values.some((value) => value % 1)) {
    throw new UserError(
      `Beside # a bare name stands for categories, as in Stata, but "${column.name}" holds fractions.`,
      `Write c.${factor.source} for a slope, or i.${factor.source} for a dummy at each value.`,
    )
  }
  return { ...factor, column, categorical: factor.categorical ?? column.kind === 'text' }
}

/** The terms in one entry of a spec's regressors. */
export function factorsOf(text: string, table: Table): Factor[][] {
  const entries = table.names.includes(text) ? [text] : expandEntry(text)
  return entries.flatMap((entry) => readSpelling(entry, table.names))
}

/** A fixed effect, or under reghdfe's `state##c.year` an effect and a term of slopes. */
function readEffect(text: string, table: Table): { sets: Factor[][]; slopes: Factor[][] } {
  const combined = table.names.includes(text) ? text : splitAt(text, ':^*/').join(':')
  const spelled = readSpelling(combined, table.names)
  const isSlope = ({ categorical }: Factor): boolean => categorical === false
  const grouped = spelled.filter((factors) => !factors.every(isSlope))
  if (grouped.length === 0 || spelled.flat().some(({ only, omitted }) => only !== undefined || omitted?.length)) {
    throw new UserError(`"${text}" is not a set of fixed effects.`, 'Put it among the regressors, before the |.')
  }
  const everyLevel = (factor: Factor): Factor =>
    isSlope(factor) ? factor : { ...factor, categorical: true, omitted: [] }
  return {
    sets: grouped.filter((factors) => !factors.some(isSlope)),
    slopes: grouped.filter((factors) => factors.some(isSlope)).map((factors) => factors.map(everyLevel)),
  }
}

/** In Stata a base that is given once holds for the column in every term. */
function withSharedBases(terms: Factor[][]): Factor[][] {
  const bases = new Map<string, string>()
  for (const { source, base } of terms.flat()) {
    if (base === undefined) continue
    if ((bases.get(source) ?? base) !== base) {
      throw new UserError(`The model gives "${source}" two different base levels.`, 'Give it the same one throughout.')
    }
    bases.set(source, base)
  }
  return terms.map((factors) =>
    factors.map((factor) => (factor.stata ? { ...factor, base: bases.get(factor.source) } : factor)),
  )
}

/** The terms, each once, and the columns of each set of fixed effects. */
export function readTerms(
  model: Pick<Formula, 'regressors' | 'fixedEffects'>,
  table: Table,
): { terms: Term[]; effects: Column[][] } {
  const { regressors, fixedEffects } = withSlopesAsTerms(model, (text) => table.names.includes(text))
  const effects = fixedEffects.map((text) => readEffect(text, table))
  const spelled = [...regressors.flatMap((text) => factorsOf(text, table)), ...effects.flatMap(({ slopes }) => slopes)]
  const terms = new Map<string, Term>()
  for (const factors of withSharedBases(spelled)) {
    const text = factors.map((factor) => factor.text).join(':')
    const key = keyOf(text, table)
    if (!terms.has(key)) terms.set(key, { text, variables: factors.map((factor) => readVariable(factor, table)) })
  }
  return {
    terms: [...terms.values()],
    effects: effects.flatMap(({ sets }) => sets.map((factors) => factors.map(({ source }) => columnOf(source, table)))),
  }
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
