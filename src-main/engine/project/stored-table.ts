import { lazyTable } from '../../../src-core/data/lazy-table.ts'
import type { Table } from '../../../src-core/data/table.ts'
import type { ColumnInfo } from '../../../src-core/port/project.ts'
import { assembleColumn, type LoadedColumn } from './chunks.ts'
import type { StoredData } from './records.ts'
import { damaged } from './storage-errors.ts'

export type StoredShape = Pick<StoredData, 'rows' | 'columns'>

export function importedColumns({ columns }: StoredShape): ColumnInfo[] {
  return columns.map(({ name, kind, label }) => ({ name, kind, label, computed: false }))
}

/** One of the imported tables of the project at `path`. Each column is loaded when it is first asked for. */
export function storedTable(
  path: string,
  { rows, columns }: StoredShape,
  load: (position: number) => LoadedColumn,
): Table {
  const positions = new Map(columns.map(({ name }, position) => [name, position]))
  const positionOf = (name: string) => positions.get(name) ?? -1
  const column = (name: string) => {
    const assembled = assembleColumn(load(positionOf(name)))
    if (!assembled) throw damaged(path)
    return assembled
  }
  const outline = (name: string) => {
    const { kind, label, labelled = kind !== 'text' } = columns[positionOf(name)]
    return { kind, label, mayHaveLabels: labelled }
  }
  return lazyTable({ rows, names: [...positions.keys()] }, column, outline)
}
