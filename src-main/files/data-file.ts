import type { ImportOptions } from '../../src-core/data/import/options.ts'
import {
  previewData,
  readTable,
  streamColumns,
  type ReadSettings,
  type StreamSettings,
} from '../../src-core/data/import/read.ts'
import type { ImportedData, ImportPreview, ImportReport } from '../../src-core/data/import/types.ts'
import { withFile } from './file-source.ts'
import { openUnpacked } from './packed/open.ts'

/** What an import would give, from the start of the file. */
export function previewFile(path: string, options: ImportOptions = {}): Promise<ImportPreview> {
  return withFile(path, async (source) => previewData(await openUnpacked(source, options, path)))
}

export function namesInFile(path: string, options: ImportOptions): Promise<readonly string[]> {
  return withFile(path, async (source) => (await openUnpacked(source, options, path)).names)
}

/** The file as a table in memory. */
export function readDataFile(
  path: string,
  options: ImportOptions = {},
  settings?: ReadSettings,
): Promise<ImportedData> {
  return withFile(path, async (source) => readTable(await openUnpacked(source, options, path), settings))
}

/** The file one column at a time, in bounded memory. */
export function streamDataFile(path: string, options: ImportOptions, settings: StreamSettings): Promise<ImportReport> {
  return withFile(path, async (source) => streamColumns(await openUnpacked(source, options, path), settings))
}
