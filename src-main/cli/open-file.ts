import { UserError } from '../../src-core/contract/errors.ts'
import type { ImportOptions } from '../../src-core/data/import/options.ts'
import type { ReadSettings } from '../../src-core/data/import/read.ts'
import type { Table } from '../../src-core/data/table.ts'
import { PROJECT_EXTENSION } from '../../src-core/port/host.ts'
import type { DataSource } from '../../src-core/report/model.ts'

export interface OpenData {
  readonly table: Table
  readonly notes: readonly string[]
  /** Of the data files, or of those that the project imported. They take a second pass, so they are made on request. */
  checksums(): Promise<Required<Pick<DataSource, 'checksum' | 'added'>>>
  close(): void
}

export function isProject(file: string): boolean {
  return file.toLowerCase().endsWith(`.${PROJECT_EXTENSION}`)
}

/** One data file or project. */
export async function openFile(file: string, options: ImportOptions, settings: ReadSettings): Promise<OpenData> {
  if (isProject(file)) {
    if (Object.keys(options).length > 0) {
      throw new UserError('A project holds data that are already imported.', 'Leave out the flags for reading a file.')
    }
    const { table, origin, added, notes, close } = (await import('../engine/project/read-project.ts')).readProject(file)
    return { table, notes, checksums: () => Promise.resolve({ checksum: origin.checksum, added }), close }
  }
  const { readDataFile } = await import('../files/data-file.ts')
  const { table, notes } = await readDataFile(file, options, settings)
  return {
    table,
    notes: notes.map(({ message }) => message),
    checksums: async () => ({ checksum: await (await import('../files/checksum.ts')).fileChecksum(file), added: [] }),
    close: () => {},
  }
}
