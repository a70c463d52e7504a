import { UserError } from '../contract/errors.ts'
import { requireNumbers } from '../data/column.ts'
import { deriveTable } from '../data/derive.ts'
import { type Column, type NumberColumn, type Table, unquoteName } from '../data/table.ts'
import type { Categories } from '../model/categories.ts'
import { columnOf, readTerms, type Regressor, type Term } from '../model/terms.ts'
import { eachAlone } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'
import type { DescriptionSpec } from '../spec/description.ts'
import { fewCategoriesOf, groupsOf, isKnown } from './groups.ts'

/** One row of a table of statistics: a column, or the dummy of one of its levels. Its one array has NaN for missing. */
export type Variable = Regressor

/** The rows and columns of a description. */
export interface Described {
  /** With the definitions and the filter. */
  readonly table: Table
  /** How many rows pass the filters. */
  readonly kept: number
  /** Those of them with a group, a cluster, a stratum and a weight. */
  readonly rows: Int32Array
  readonly variables: Variable[]
  readonly by?: Column
  readonly groups?: Categories
  readonly clusters: readonly Column[]
  readonly weights?: NumberColumn
}

function variablesOf({ text, variables }: Term, table: Table, rows: Int32Array): Variable[] {
  const [{ column, categorical }] = variables
  if (variables.length > 1 || (column.kind === 'date' && !categorical)) {
    throw new UserError(
      `"${text}" is ${variables.length > 1 ? 'an interaction' : 'a date'}, which has no mean to show.`,
      'Compute a numeric column from it, or leave it out.',
    )
  }
  const part = { text, column: column.name }
  const plain = { name: unquoteName(text), alias: text, term: text, levels: [] }
  if (!categorical) return [{ ...plain, parts: [part], numbers: [requireNumbers(column).values] }]
  const known = rows.filter((row) => isKnown(column, row))
  const categories = fewCategoriesOf(column, known)
  return range(categories.count).map((code) => {
    const dummy = new Float64Array(table.rows).fill(NaN)
    known.forEach((row, place) => {
      dummy[row] = Number(categories.codes[place] === code)
    })
    const level = { id: categories.id(code), label: categories.label(code) }
    return { ...plain, name: `${column.name}=${level.id}`, parts: [{ ...part, level }], numbers: [dummy] }
  })
}

export function describedRows(source: Table, spec: DescriptionSpec): Described {
  const table = deriveTable(source, spec.define, spec.where)
  const named = (name: string): Column => table.column(table.names.includes(name) ? name : unquoteName(name))
  const { terms, effects } = readTerms({ regressors: spec.columns, fixedEffects: spec.strata }, table)
  const by = spec.by === undefined ? undefined : columnOf(spec.by, table)
  const clusters = (spec.cluster ?? []).map(named)
  const weights = spec.weights === undefined ? undefined : requireNumbers(named(spec.weights))
  const passing = eachAlone(table.rows).codes.filter((row) => table.keep?.[row] !== 0)
  if (weights && passing.some((row) => weights.values[row] < 0)) {
    throw new UserError(`The weight "${weights.name}" is negative in some rows.`, 'Correct them, or filter them out.')
  }
  const needed = [by ?? [], clusters, effects.flat(), weights ?? []].flat()
  const rows = passing.filter((row) => needed.every((column) => isKnown(column, row)) && weights?.values[row] !== 0)
  if (rows.length === 0) {
    throw new UserError('No rows are left to describe.', 'Loosen the filter, or group by a column that has values.')
  }
  const variables = terms.flatMap((term) => variablesOf(term, table, rows))
  return { table, kept: passing.length, rows, variables, by, groups: by && groupsOf(by, rows), clusters, weights }
}
