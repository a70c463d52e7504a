import { DELIMITERS, ENCODINGS } from '../../../src-core/data/import/options.ts'
import type { FileFormat, ImportPreview } from '../../../src-core/data/import/types.ts'

const FORMAT_NAMES: Readonly<Record<FileFormat, string>> = {
  delimited: 'Text',
  excel: 'Excel',
  stata: 'Stata',
  spss: 'SPSS',
  sas: 'SAS transport',
  parquet: 'Parquet',
}

/** A guess from the name, to offer the right settings for a file that could not be previewed. */
export function formatOf(fileName: string): FileFormat | undefined {
  if (/\.xls[xm]?$/i.test(fileName)) return 'excel'
  return /\.(dta|z?sav|xpt|parquet)$/i.test(fileName) ? undefined : 'delimited'
}

export function delimiterName(delimiter: string | undefined): string | undefined {
  return Object.entries(DELIMITERS).find(([, character]) => character === delimiter)?.[0] ?? delimiter
}

export function encodingName(encoding: string | undefined): string | undefined {
  return encoding && (ENCODINGS[encoding] ?? encoding)
}

export function describeReading({ format, detected }: ImportPreview): string {
  const { sheet, delimiter, decimal, encoding, headerRow } = detected
  return [
    FORMAT_NAMES[format],
    sheet && `sheet ${sheet}`,
    delimiter && `separated by ${delimiterName(delimiter)}`,
    decimal && `decimal ${decimal}`,
    encodingName(encoding),
    headerRow !== undefined && (headerRow === 0 ? 'no column names' : `names in row ${headerRow}`),
  ]
    .filter(Boolean)
    .join(' · ')
}
