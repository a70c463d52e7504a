import { utils, write, type BookType, type WorkBook } from '@e965/xlsx'

/** Cells are plain values, or the library's cell objects such as `{ t: 'n', v: 43894, z: 'yyyy-mm-dd' }`. */
export function writeWorkbook(
  sheets: Record<string, unknown[][]>,
  bookType: BookType = 'xlsx',
  adjust?: (book: WorkBook) => void,
): Buffer {
  const book = utils.book_new()
  for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name)
  adjust?.(book)
  return write(book, { type: 'buffer', bookType, compression: true })
}
