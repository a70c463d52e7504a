import type { ImportOptions } from '../import/options.ts'

const IN_ANY_COLUMN = ['NA', '.', 'N/A', 'n/a', '#N/A', '<NA>', 'NaN', 'nan', 'NULL', 'null', '\\N']
/** Words that could be real values in a column of text. "-" and "None" are in neither list: they often mean zero. */
const AMONG_NUMBERS = /^(?:n\.?\/?a\.?|nan|nat|null|\.\.|\.[a-z]|#null!|#nv)$/i

export interface MissingRule {
  inText(text: string): boolean
  amongNumbers(text: string): boolean
}

export function missingRule({ missing = [], notMissing = [] }: ImportOptions): MissingRule {
  const codes = new Set(['', ...IN_ANY_COLUMN.filter((code) => !notMissing.includes(code)), ...missing])
  return {
    inText: (text) => codes.has(text),
    amongNumbers: (text) => codes.has(text) || (AMONG_NUMBERS.test(text) && !notMissing.includes(text)),
  }
}
