import { countOf } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'
import { lazy } from '../numerics/memo.ts'
import { countMissing, quoted, requireNumbers } from './column.ts'
import { checkExpression, evaluateExpression } from './expression.ts'
import { outlineOf, outlineOfColumn } from './lazy-table.ts'
import { unknownColumn, unquoteName, type Column, type Table } from './table.ts'

const DEFINITION = /^\s*(`(?:[^`]|``)+`|[^=`<>!~]*[^=`<>!~\s])\s*=(?!=)(.*)$/s

/** The table with one column added or replaced. It is made when first asked for. */
export function withColumn(table: Table, name: string, make: () => Column): Table {
  const names = table.names.includes(name) ? table.names : [...table.names, name]
  const made = lazy(() => ({ ...make(), name }))
  return {
    rows: table.rows,
    names,
    keep: table.keep,
    column(wanted) {
      if (wanted === name) return made()
      if (!names.includes(wanted)) throw unknownColumn(wanted, names)
      return table.column(wanted)
    },
    outline: (wanted) => (wanted === name ? outlineOfColumn(made()) : outlineOf(table, wanted)),
  }
}

export function checkNames(table: Table, names: readonly string[]): void {
  const unknown = names.find((name) => !table.names.includes(name))
  if (unknown !== undefined) throw unknownColumn(unknown, table.names)
}

export function missingNote(table: Table, name: string): string[] {
  const missing = countMissing(table.column(name))
  return missing > 0 ? [`"${name}" is missing in ${countOf(missing, 'row')}.`] : []
}

export function withComputed(table: Table, name: string, expression: string): Table {
  checkExpression(expression, table.names)
  return withColumn(table, name, () => evaluateExpression(expression, table))
}

/** Keeps the rows that were kept so far and where the condition is true, which a missing one is not. */
export function withFilter(table: Table, condition: string): Table {
  const { values } = requireNumbers(evaluateExpression(condition, table))
  const keep = table.keep?.slice() ?? new Uint8Array(table.rows).fill(1)
  for (let row = 0; row < keep.length; row++) if (!values[row]) keep[row] = 0
  const { rows, names } = table
  return { rows, names, keep, column: (name) => table.column(name), outline: (name) => outlineOf(table, name) }
}

/** Applies each `name = expression` in order, then the filter. With neither, it returns the same table. */
export function deriveTable(table: Table, define: readonly string[], where?: string): Table {
  const defined = define.reduce((current, definition) => {
    const parts = DEFINITION.exec(definition)
    if (parts) return withComputed(current, unquoteName(parts[1]), parts[2])
    throw new UserError(
      `The definition ${quoted(definition)} does not name a column.`,
      'Write it as name = expression, for example post = year >= 1990.',
    )
  }, table)
  return where?.trim() ? withFilter(defined, where) : defined
}
