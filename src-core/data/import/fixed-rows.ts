import type { Column } from '../table.ts'
import { CHUNK_BYTES } from './bytes.ts'
import type { ReadRequest } from './types.ts'

/** Takes one variable's cells from each block of rows, then makes its column. */
export interface VariableReader {
  take(block: Uint8Array, firstRow: number, count: number): void
  finish(): Column
}

/** Reads rows of equal width, as Stata, SPSS and SAS store them. `nextBytes` gives exactly as many as it is asked for. */
export function readFixedRows(
  shape: { readonly rows: number; readonly rowBytes: number },
  nextBytes: (length: number) => Uint8Array,
  readers: readonly VariableReader[],
  onProgress: ReadRequest['onProgress'],
): Column[] {
  const { rows, rowBytes } = shape
  const blockRows = Math.ceil(CHUNK_BYTES / rowBytes)
  for (let firstRow = 0; firstRow < rows; firstRow += blockRows) {
    const count = Math.min(blockRows, rows - firstRow)
    const block = nextBytes(count * rowBytes)
    for (const reader of readers) reader.take(block, firstRow, count)
    onProgress?.((firstRow + count) / rows)
  }
  return readers.map((reader) => reader.finish())
}
