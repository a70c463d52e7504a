import { statSync } from 'node:fs'
import type { DataOrigin } from '../../../src-core/port/project.ts'
import { applySteps, tablesUsedBy } from '../../../src-core/data/steps.ts'
import type { Table } from '../../../src-core/data/table.ts'
import { openDatabase } from './format.ts'
import type { StoredData } from './records.ts'
import { onFile } from './storage-errors.ts'
import { Store } from './store.ts'
import { storedTable } from './stored-table.ts'

export interface ProjectData {
  /** The data after the project's steps. Columns are loaded on demand, until `close`. */
  readonly table: Table
  readonly origin: DataOrigin
  /** The files that its steps join or append. */
  readonly added: readonly { file: string; checksum: string }[]
  /** What those steps last said, such as how many rows had no match. */
  readonly notes: readonly string[]
  close(): void
}

/** Reads a project without claiming it, so it may be open in the window meanwhile. */
export function readProject(path: string): ProjectData {
  onFile(path, () => statSync(path))
  const database = onFile(path, () => openDatabase(path, true))
  const store = new Store(database, path)
  try {
    const { data, document } = store.readWork()
    const { columns: _columns, ...origin } = data
    const tables = store.readAdded(tablesUsedBy(document.steps))
    const tableOf = (stored: StoredData, source?: string) =>
      storedTable(path, stored, (position) => store.loadColumn(stored, position, undefined, source))
    const added = new Map([...tables].map(([id, stored]) => [id, tableOf(stored, id)]))
    return {
      table: applySteps(tableOf(data), document.steps, (id) => added.get(id)),
      origin,
      added: [...tables.values()].map(({ fileName, checksum }) => ({ file: fileName, checksum })),
      notes: document.prepared.stepNotes?.flat() ?? [],
      close: () => store.close(),
    }
  } catch (error) {
    store.close()
    throw error
  }
}
