import { UserError } from '../../src-core/contract/errors.ts'
import { PROJECT_EXTENSION } from '../../src-core/port/host.ts'
import type { Table } from '../../src-core/data/table.ts'
import type { DataSource } from '../../src-core/report/model.ts'
import type { Terminal } from './terminal.ts'

export interface OpenData {
  readonly table: Table
  /** Of the data file, or of the one that the project imported. It takes a second pass, so it is made on request. */
  checksum(): Promise<string>
  close(): void
}

/** A data file or a project. Given `mentionedIn`, only the columns that those texts name are read. */
export async function openData(source: DataSource, terminal: Terminal, mentionedIn?: string[]): Promise<OpenData> {
  const { file, importOptions = {} } = source
  if (file.toLowerCase().endsWith(`.${PROJECT_EXTENSION}`)) {
    if (Object.keys(importOptions).length > 0) {
      throw new UserError('A project holds data that are already imported.', 'Leave out the flags for reading a file.')
    }
    const project = (await import('../engine/project/read-project.ts')).readProject(file)
    return {
      table: project.table,
      checksum: () => Promise.resolve(project.origin.checksum),
      close: () => project.close(),
    }
  }
  const { readDataFile } = await import('../files/data-file.ts')
  const onProgress = (fraction: number) => terminal.progress({ label: 'Reading the file', fraction })
  const { table, notes } = await readDataFile(file, importOptions, {
    mentionedIn,
    search: mentionedIn !== undefined,
    onProgress,
  })
  for (const { message } of notes) terminal.tell(`Note: ${message}`)
  return { table, checksum: async () => (await import('../files/checksum.ts')).fileChecksum(file), close: () => {} }
}
