import { cellText } from '../../../src-core/data/column.ts'
import { gridSlice, type GridRequest, type GridSlice } from '../../../src-core/data/grid.ts'
import { changesRows } from '../../../src-core/data/steps.ts'
import type { Table } from '../../../src-core/data/table.ts'
import { CHUNK_ROWS } from '../project/chunks.ts'
import { storedTable } from '../project/stored-table.ts'
import type { DataReference, JobContext } from './context.ts'
import { storageNow, tableFor } from './tables.ts'

const KEPT_BLOCKS = 4
const blocks = new Map<string, Table>()

/** One block of the imported rows. The last few are kept, because scrolling returns to them. */
function blockOf(data: DataReference, block: number): Table {
  const key = `${data.id} ${block}`
  const rows = Math.min(CHUNK_ROWS, data.rows - block * CHUNK_ROWS)
  const table =
    blocks.get(key) ?? storedTable(data.path, { ...data, rows }, (position) => storageNow().loadColumn(position, block))
  blocks.delete(key)
  blocks.set(key, table)
  if (blocks.size > KEPT_BLOCKS) blocks.delete([...blocks.keys()][0])
  return table
}

/** A column that no step touches is read only where it is in view, so the grid opens at once on any size of data. */
export function rows(context: JobContext, data: DataReference, request: GridRequest): GridSlice {
  const table = tableFor(data, context)
  const frame = gridSlice(table, { ...request, columns: [] })
  const inView = [...new Set(frame.rows.map((row) => Math.floor(row / CHUNK_ROWS)))]
  const isAsImported = (name: string) =>
    data.columns.some((column) => column.name === name) &&
    !data.steps.some((step) => changesRows(step) || (step.type === 'kind' && step.column === name))
  const columns = request.columns.map((name) => {
    if (inView.length === 0 || inView.length > KEPT_BLOCKS || !isAsImported(name)) {
      return gridSlice(table, { ...request, columns: [name] }).columns[0]
    }
    const parts = new Map(inView.map((block) => [block, blockOf(data, block).column(name)]))
    const partAt = (row: number) => parts.get(Math.floor(row / CHUNK_ROWS))!
    const cells = frame.rows.map((row) => cellText(partAt(row), row % CHUNK_ROWS))
    return { name, kind: partAt(frame.rows[0]).kind, cells }
  })
  return { ...frame, columns }
}
