import type { Table } from '../data/table.ts'
import type { Regressor } from './terms.ts'

/** The columns of the table that a column's name, or an expression, mentions. */
function columnsIn(text: string, { names }: Table): string[] {
  if (names.includes(text)) return [text]
  const words = new Set(text.replace(/`[^`]*`|"[^"]*"|'[^']*'/g, ' ').match(/[\p{L}\p{M}\p{N}_.]+/gu))
  return names.filter((name) => words.has(name) || text.includes(`\`${name}\``))
}

function columnsOf({ parts = [] }: Regressor, table: Table): string[] {
  return parts.flatMap(({ column }) => columnsIn(column, table))
}

/** How many of the columns that one regressor is made from also enter another. */
export function sharesColumns(regressor: Regressor, other: Regressor, table: Table): 'none' | 'some' | 'all' {
  const own = columnsOf(regressor, table)
  const others = columnsOf(other, table)
  const shared = own.filter((name) => others.includes(name)).length
  return shared === 0 ? 'none' : shared === own.length ? 'all' : 'some'
}
