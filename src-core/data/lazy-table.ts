import { unknownColumn, type Column, type Outline, type Table } from './table.ts'

export function outlineOfColumn(column: Column): Outline {
  const { kind, label } = column
  return { kind, label, mayHaveLabels: column.kind !== 'text' && column.valueLabels !== undefined }
}

/** Without loading the column, where the table can tell. */
export function outlineOf(table: Table, name: string): Outline {
  return table.outline?.(name) ?? outlineOfColumn(table.column(name))
}

/** Remembers one result for each name. */
export function remembered<Value>(make: (name: string) => Value): (name: string) => Value {
  const made = new Map<string, Value>()
  return (name) => {
    const value = made.get(name) ?? make(name)
    made.set(name, value)
    return value
  }
}

/** A table whose columns are each made when first asked for. */
export function lazyTable(
  shape: Pick<Table, 'rows' | 'names' | 'keep'>,
  make: (name: string) => Column,
  outline: (name: string) => Outline,
): Table {
  const known = new Set(shape.names)
  const column = remembered((name) => {
    if (!known.has(name)) throw unknownColumn(name, shape.names)
    return make(name)
  })
  return { rows: shape.rows, names: shape.names, keep: shape.keep, column, outline }
}
