import { unknownColumn, type Column, type Table } from '../../../src-core/data/table.ts'
import { assembleColumn, type LoadedColumn } from './chunks.ts'
import { damaged } from './storage-errors.ts'

export interface StoredShape {
  readonly path: string
  readonly rows: number
  readonly names: readonly string[]
}

/** A project's imported data. Each column is loaded when it is first asked for. */
export function storedTable({ path, rows, names }: StoredShape, load: (position: number) => LoadedColumn): Table {
  const loaded = new Map<string, Column>()
  return {
    rows,
    names,
    column(name) {
      let column = loaded.get(name)
      if (column) return column
      if (!names.includes(name)) throw unknownColumn(name, names)
      column = assembleColumn(load(names.indexOf(name)))
      if (!column) throw damaged(path)
      loaded.set(name, column)
      return column
    },
  }
}
