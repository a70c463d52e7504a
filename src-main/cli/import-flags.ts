import { unquoteName } from '../../src-core/data/table.ts'
import type { Flag } from './flags.ts'
import { assignments, counts, names, number, repeated, type Reader } from './values.ts'

/** Given again, these flags add to what they had. */
const lines: Reader<number[]> = (text, flag, previous = []) => [...previous, ...counts(text, flag)]
const columns: Reader<string[]> = (text, flag, previous = []) => [...previous, ...names(text, flag).map(unquoteName)]

export const IMPORT: Flag[] = [
  ['--sheet <name>', "a workbook's sheet, a file in a zip, or a data set in a SAS transport file"],
  ['--delimiter <character>', 'a character, or comma, semicolon, tab, pipe or space'],
  ['--encoding <name>', 'as in utf-8, utf-16le or windows-1252'],
  ['--header-row <row>', 'the row of the column names, or 0 for none', number],
  ['--skip-end <rows>', 'rows to leave out at the end, such as totals', number],
  ['--keep-rows <lines>', 'read these lines as data, whatever they look like, as in 8,15 or 20:24', lines],
  ['--drop-rows <lines>', 'leave out these lines of the file', lines],
  ['--totals <action>', 'keep every row taken for a total, or drop the doubtful ones too'],
  ['--pad-rows', 'read the cells that a short row lacks as missing'],
  ['--decimal <mark>', 'point or comma'],
  ['--date-order <order>', 'dmy, mdy or ymd'],
  ['--missing <word>', 'a further code for missing, such as -99 (repeatable)', repeated],
  ['--not-missing <word>', 'a usual missing code that is a real value, such as NA (repeatable)', repeated],
  ['--kind <name=kind>', 'read a column as number, text or date (repeatable)', assignments],
  ['--merge-names <columns>', 'merge names that differ only in capitals, accents or punctuation', columns],
]
