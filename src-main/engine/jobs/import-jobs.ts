import { createHash } from 'node:crypto'
import { basename } from 'node:path'
import { UserError } from '../../../src-core/contract/errors.ts'
import type { ImportOptions } from '../../../src-core/data/import/options.ts'
import { outlineOfColumn } from '../../../src-core/data/lazy-table.ts'
import type { Column } from '../../../src-core/data/table.ts'
import { fileChecksum } from '../../files/checksum.ts'
import { previewFile, streamDataFile } from '../../files/data-file.ts'
import { chunksOf } from '../project/chunks.ts'
import type { StoredColumnInfo, StoredData } from '../project/records.ts'
import type { JobContext } from './context.ts'

function infoOf(column: Column): StoredColumnInfo {
  const { kind, label, mayHaveLabels } = outlineOfColumn(column)
  return { name: column.name, kind, label, labelled: mayHaveLabels }
}

export function preview(_context: JobContext, path: string, options: ImportOptions) {
  return previewFile(path, options)
}

export async function importFile(context: JobContext, path: string, importOptions: ImportOptions): Promise<StoredData> {
  const fileName = basename(path)
  const columns: StoredColumnInfo[] = []
  const { rows, notes } = await streamDataFile(path, importOptions, {
    onProgress: (share) => context.progress({ fraction: 0.9 * share, label: `Reading ${fileName}` }),
    onColumn(column, position) {
      columns[position] = infoOf(column)
      for (const chunk of chunksOf(column, position)) context.addChunk(chunk)
    },
  })
  context.progress({ fraction: 0.95, label: 'Saving the project' })
  const checksum = await fileChecksum(path)
  const messages = notes.map(({ message }) => message)
  return { fileName, checksum, importOptions, rows, notes: messages, simulated: false, columns }
}

export async function importExample(context: JobContext, id: string) {
  const { EXAMPLES } = await import('../../../src-core/simulation/examples.ts')
  const example = EXAMPLES.find((candidate) => candidate.id === id)
  if (!example) throw new UserError(`There is no example named "${id}".`, 'Choose one on the start screen.')
  const table = example.makeTable()
  const columns = table.names.map((name) => table.column(name))
  const hash = createHash('sha256')
  for (const chunk of columns.flatMap((column, position) => [...chunksOf(column, position)])) {
    hash.update(chunk.bytes)
    context.addChunk(chunk)
  }
  const data: StoredData = {
    fileName: example.title,
    checksum: hash.digest('hex'),
    importOptions: {},
    rows: table.rows,
    notes: [],
    simulated: true,
    columns: columns.map(infoOf),
  }
  return { data, title: example.title, draft: example.spec }
}
