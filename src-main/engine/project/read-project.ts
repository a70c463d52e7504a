import { statSync } from 'node:fs'
import type { DataOrigin } from '../../../src-core/port/project.ts'
import { applySteps } from '../../../src-core/data/steps.ts'
import type { Table } from '../../../src-core/data/table.ts'
import { openDatabase } from './format.ts'
import { onFile } from './storage-errors.ts'
import { Store } from './store.ts'
import { storedTable } from './stored-table.ts'

export interface ProjectData {
  /** The data after the project's steps. Columns are loaded on demand, until `close`. */
  readonly table: Table
  readonly origin: DataOrigin
  close(): void
}

/** Reads a project without claiming it, so it may be open in the window meanwhile. */
export function readProject(path: string): ProjectData {
  onFile(path, () => statSync(path))
  const database = onFile(path, () => openDatabase(path, true))
  const store = new Store(database, path)
  try {
    const { data, document } = store.readWork()
    const { columns, ...origin } = data
    const shape = { path, rows: data.rows, names: columns.map(({ name }) => name) }
    const imported = storedTable(shape, (position) => store.loadColumn(data, position))
    return { table: applySteps(imported, document.steps), origin, close: () => store.close() }
  } catch (error) {
    store.close()
    throw error
  }
}
