import { countOf } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'
import type { Column, Table } from '../data/table.ts'
import { type Categories, categoriesOf } from '../model/categories.ts'

const MOST_GROUPS = 20

export function isKnown(column: Column, row: number): boolean {
  return column.kind === 'text' ? column.codes[row] >= 0 : Number.isFinite(column.values[row])
}

/** The same table with only these rows kept. */
export function keeping(table: Table, rows: Int32Array): Table {
  const keep = new Uint8Array(table.rows)
  for (const row of rows) keep[row] = 1
  return { rows: table.rows, names: table.names, keep, column: (name) => table.column(name) }
}

/** The column's values over rows that all have one, if they are few enough to stand side by side. */
export function fewCategoriesOf(column: Column, rows: Int32Array): Categories {
  const categories = categoriesOf(column, rows)
  if (categories.count <= MOST_GROUPS) return categories
  throw new UserError(
    `"${column.name}" has ${countOf(categories.count, 'value')}, too many to show one by one.`,
    `Use a column with at most ${MOST_GROUPS}, or a condition that makes two groups of it.`,
  )
}

/** Groups to compare: at least two. */
export function groupsOf(column: Column, rows: Int32Array): Categories {
  const groups = fewCategoriesOf(column, rows)
  if (groups.count > 1) return groups
  throw new UserError(
    `"${column.name}" has ${groups.count === 1 ? 'only one value' : 'no value'} in the sample, so there are no groups to compare.`,
    'Choose another column, or loosen the filter.',
  )
}
