import { lazy } from '../numerics/memo.ts'
import { dropLevels } from './column.ts'
import { roundingOf, setRounding } from './precision.ts'
import type { Column, TextColumn } from './table.ts'

function pickNumbers(values: Float64Array, rows: Int32Array, absent: number): Float64Array {
  const picked = new Float64Array(rows.length)
  for (let row = 0; row < rows.length; row++) picked[row] = rows[row] < 0 ? absent : values[rows[row]]
  return picked
}

function pickText(column: TextColumn, rows: Int32Array): TextColumn {
  const codes = rows.map((row) => (row < 0 ? -1 : column.codes[row]))
  const occurs = new Uint8Array(column.levels.length)
  for (const code of codes) if (code >= 0) occurs[code] = 1
  return dropLevels({ ...column, codes }, (_, code) => !occurs[code])
}

/** The column's cells at these rows, where -1 gives a missing one. Labels and precision go with them. */
export function pickRows(column: Column, rows: Int32Array): Column {
  if (column.kind === 'text') return pickText(column, rows)
  const values = pickNumbers(column.values, rows, NaN)
  const rounding = roundingOf(column)
  setRounding(
    values,
    rounding && {
      bound: lazy(() => pickNumbers(rounding.bound(), rows, 0)),
      draw: lazy(() => pickNumbers(rounding.draw(), rows, 0)),
    },
  )
  return { ...column, values }
}
