import type { Column, ColumnKind, Table } from '../table.ts'
import type { ImportOptions } from './options.ts'

export type FileFormat = 'delimited' | 'excel' | 'stata' | 'spss' | 'sas' | 'parquet'

export interface ByteSource {
  readonly size: number
  /** Fills `target` from `offset`, as far as the source goes, and returns the number of bytes read. */
  readInto(target: Uint8Array, offset: number): number
}

/** Rows that were left out for one reason, or that stay though they may be no observations. */
export interface RowList {
  /** The note's message without its example and its remedy. */
  readonly summary: string
  readonly unit: 'line' | 'row'
  readonly leftOut: boolean
  readonly count: number
  /** The first of them. Their lines serve in the options `keepRows` and `dropRows`. */
  readonly listed: readonly { readonly line: number; readonly text: string }[]
}

/** Something that the import did or could not decide. With `choices` it is a question for the user. */
export interface ImportNote {
  /** Absent when the note is about the whole file. */
  readonly column?: string
  readonly message: string
  /** Apply one with `withChoice` and read again. */
  readonly choices?: readonly { readonly label: string; readonly options: ImportOptions }[]
  readonly rows?: RowList
}

export interface ImportReport {
  readonly format: FileFormat
  readonly rows: number
  readonly names: readonly string[]
  /** The settings in effect, given or detected. For display: pass on only what the user chose. */
  readonly detected: ImportOptions
  /** A workbook's sheets, the files in a zip, or the data sets of a SAS transport file. */
  readonly sheets?: readonly string[]
  readonly notes: readonly ImportNote[]
}

export interface ImportedData extends ImportReport {
  readonly table: Table
}

export interface PreviewColumn {
  readonly name: string
  readonly kind: ColumnKind
  readonly label?: string
  readonly missing: number
  /** The first rows as text; null is missing. */
  readonly cells: readonly (string | null)[]
}

export interface ImportPreview extends ImportReport {
  /** False when only the start of a large file was read. `rows` may then be an estimate, and kinds may yet change. */
  readonly complete: boolean
  readonly columns: readonly PreviewColumn[]
}

export interface ReadRequest {
  /** Positions in `names`, ascending. */
  readonly columns: readonly number[]
  readonly maxRows: number
  /** Told the share done. It may throw to cancel. */
  readonly onProgress?: (share: number) => void
}

export interface ColumnsRead {
  readonly rows: number
  readonly columns: readonly Column[]
  readonly notes: readonly ImportNote[]
}

/** An opened file of any format: its header is read, its rows are not. */
export interface DataReader extends Omit<ImportReport, 'rows'> {
  /** Exact where the format states it. */
  readonly expectedRows: number
  /** Memory that reading a column takes for each row, roughly. */
  bytesPerRow(column: number): number
  read(request: ReadRequest): ColumnsRead | Promise<ColumnsRead>
}
