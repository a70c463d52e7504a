import { formatCount } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'

export const LIMITS = {
  rows: 100_000_000,
  columns: 120_000,
  cellBytes: 2 ** 20,
  rowBytes: 2 ** 26,
  distinctTexts: 16_000_000,
  /** A workbook is held in memory whole, so its limit is lower than that of the streamed formats. */
  workbookBytes: 500_000_000,
  /** Gzipped and zipped data are unpacked in memory, so that no copy is left on a disk. */
  unpackedBytes: 2_000_000_000,
  /** One column of a Parquet row group. */
  parquetChunkBytes: 2 ** 31,
  expressionLength: 100_000,
  expressionDepth: 100,
  eventPeriods: 100,
} as const

export function checkShape(rows: number, columns: number): void {
  if (rows > LIMITS.rows) {
    throw new UserError(
      `The file has more than ${formatCount(LIMITS.rows)} rows, the most that Wildly reads.`,
      'Save a sample or an aggregate of it and open that.',
    )
  }
  if (columns > LIMITS.columns) {
    throw new UserError(
      `The file has more than ${formatCount(LIMITS.columns)} columns, the most that Wildly reads.`,
      'Save a copy with only the columns you need and open that.',
    )
  }
}

/** The same limits, for the table that a step would make. */
export function checkMadeShape(rows: number, columns: number): void {
  if (rows <= LIMITS.rows && columns <= LIMITS.columns) return
  throw new UserError(
    `The result would have ${formatCount(rows)} rows and ${formatCount(columns)} columns. Wildly holds ${formatCount(LIMITS.rows)} and ${formatCount(LIMITS.columns)}.`,
    'Use a sample of the rows, or fewer columns or periods.',
  )
}

export function cellTooLong(place: string): UserError {
  return new UserError(
    `${place} has a cell longer than 1 MB, the most that Wildly reads.`,
    'Shorten or remove that cell. In a text file, look there for a quotation mark that is never closed.',
  )
}
