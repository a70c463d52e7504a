import { z } from 'zod'

export const COLUMN_KINDS = ['number', 'text', 'date'] as const
export const DECIMAL_MARKS = ['point', 'comma'] as const
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const
export const DELIMITERS = { comma: ',', semicolon: ';', tab: '\t', pipe: '|', space: ' ' } as const
export const DATA_EXTENSIONS = [
  'csv',
  'tsv',
  'tab',
  'txt',
  'dat',
  'xlsx',
  'xlsm',
  'xls',
  'dta',
  'sav',
  'zsav',
  'parquet',
  'xpt',
  'sas7bdat',
  'gz',
  'zip',
]

/** Code pages to offer, by the names that TextDecoder knows. */
export const ENCODINGS: Readonly<Record<string, string>> = {
  'utf-8': 'Unicode (UTF-8)',
  'utf-16le': 'Unicode (UTF-16)',
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-1257': 'Baltic',
  macintosh: 'Mac Roman',
  shift_jis: 'Japanese',
  gb18030: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  'euc-kr': 'Korean',
}

/** Whatever is absent is detected from the file. */
export const importOptionsSchema = z.strictObject({
  sheet: z.string().optional(),
  /** One character, or a key of DELIMITERS. */
  delimiter: z.string().min(1).optional(),
  encoding: z.string().min(1).optional(),
  /** The line (or sheet row) of the column names, from 1; 0 when there are none. */
  headerRow: z.int().min(0).optional(),
  /** Rows to leave out at the end, such as totals. Empty rows do not count. */
  skipEnd: z.int().min(0).optional(),
  /** Lines (or sheet rows) to read as data, whatever they look like. */
  keepRows: z.array(z.int().min(1)).optional(),
  /** Lines (or sheet rows) to leave out. */
  dropRows: z.array(z.int().min(1)).optional(),
  /** Keep every row that was taken for a total, or drop also those that are only suspected. */
  totals: z.enum(['keep', 'drop']).optional(),
  /** Read the cells that a short row lacks as missing, instead of refusing the file. */
  padRows: z.boolean().optional(),
  decimal: z.enum(DECIMAL_MARKS).optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
  /** Further words or numbers that mean missing, such as -99. */
  missing: z.array(z.string()).optional(),
  /** Usual missing codes that are real values here, such as NA for Namibia. */
  notMissing: z.array(z.string()).optional(),
  /** By column name. Cells that do not fit the kind become missing. */
  kinds: z.record(z.string(), z.enum(COLUMN_KINDS)).optional(),
  /** Text columns in which names that differ only in capitals, accents or punctuation become one. */
  mergeNames: z.array(z.string()).optional(),
})

export type ImportOptions = z.output<typeof importOptionsSchema>
export type DecimalMark = (typeof DECIMAL_MARKS)[number]
export type DateOrder = (typeof DATE_ORDERS)[number]

function linesAfter(before: number[] = [], added: number[] = [], removed: number[] = []): number[] | undefined {
  const lines = new Set([...before, ...added])
  for (const line of removed) lines.delete(line)
  return lines.size > 0 ? [...lines].sort((a, b) => a - b) : undefined
}

/** The options after the user has picked one of a question's choices. */
export function withChoice(options: ImportOptions, choice: ImportOptions): ImportOptions {
  const merged = { ...options, ...choice }
  if (options.kinds && choice.kinds) merged.kinds = { ...options.kinds, ...choice.kinds }
  if (options.missing && choice.missing) merged.missing = [...options.missing, ...choice.missing]
  if (options.notMissing && choice.notMissing) merged.notMissing = [...options.notMissing, ...choice.notMissing]
  if (options.mergeNames && choice.mergeNames) merged.mergeNames = [...options.mergeNames, ...choice.mergeNames]
  if (choice.keepRows || choice.dropRows) {
    merged.keepRows = linesAfter(options.keepRows, choice.keepRows, choice.dropRows)
    merged.dropRows = linesAfter(options.dropRows, choice.dropRows, choice.keepRows)
  }
  return merged
}

/**
 * Which of the first file's options hold for a further one. Codes for missing are the user's own; an appended file is
 * also taken to be written the same way. Whatever names a line, a sheet or a column is not passed on.
 */
export function sharedOptions(options: ImportOptions, use: 'append' | 'join'): ImportOptions {
  const { missing, notMissing, delimiter, encoding, headerRow, padRows, decimal, dateOrder } = options
  const writing = { delimiter, encoding, headerRow, padRows, decimal, dateOrder }
  const shared = { missing, notMissing, ...(use === 'append' && writing) }
  return Object.fromEntries(Object.entries(shared).filter(([, value]) => value !== undefined))
}
