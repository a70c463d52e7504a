import { perObject } from '../numerics/memo.ts'
import { cellText } from './column.ts'
import type { ColumnKind, Table } from './table.ts'

export interface GridRequest {
  /** From 0; counted among the kept rows when `keptOnly` is set. */
  readonly start: number
  readonly count: number
  readonly columns: readonly string[]
  readonly keptOnly?: boolean
}

export interface GridSlice {
  /** How many rows there are to scroll through. */
  readonly total: number
  /** Each shown row's position in the table, from 0. */
  readonly rows: readonly number[]
  /** Whether each shown row passes the filters. */
  readonly kept: readonly boolean[]
  /** Cells are text for display, by value label where there is one; null is missing. */
  readonly columns: readonly { name: string; kind: ColumnKind; cells: readonly (string | null)[] }[]
}

/** Listed once for each filter, so that scrolling costs the same anywhere in the table. */
const keptRows = perObject((keep: Uint8Array): Int32Array => {
  const rows = new Int32Array(keep.reduce((total, kept) => total + kept, 0))
  for (let row = 0, next = 0; row < keep.length; row++) {
    if (!keep[row]) continue
    rows[next] = row
    next++
  }
  return rows
})

export function countKept(table: Table): number {
  return table.keep ? keptRows(table.keep).length : table.rows
}

export function gridSlice(table: Table, { start, count, columns, keptOnly }: GridRequest): GridSlice {
  const order = keptOnly && table.keep ? keptRows(table.keep) : undefined
  const total = order?.length ?? table.rows
  const first = Math.max(0, start)
  const rows = Array.from({ length: Math.min(count, total - first) }, (_, i) => order?.[first + i] ?? first + i)
  return {
    total,
    rows,
    kept: rows.map((row) => table.keep?.[row] !== 0),
    columns: columns.map((name) => {
      const column = table.column(name)
      return { name, kind: column.kind, cells: rows.map((row) => cellText(column, row)) }
    }),
  }
}
