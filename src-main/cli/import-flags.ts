import type { Flag } from './flags.ts'
import { assignments, number, repeated } from './values.ts'

export const IMPORT: Flag[] = [
  ['--sheet <name>', "a workbook's sheet"],
  ['--delimiter <character>', 'a character, or comma, semicolon, tab, pipe or space'],
  ['--encoding <name>', 'as in utf-8, utf-16le or windows-1252'],
  ['--header-row <row>', 'the row of the column names, or 0 for none', number],
  ['--skip-end <rows>', 'rows to leave out at the end, such as totals', number],
  ['--pad-rows', 'read the cells that a short row lacks as missing'],
  ['--decimal <mark>', 'point or comma'],
  ['--date-order <order>', 'dmy, mdy or ymd'],
  ['--missing <word>', 'a further code for missing, such as -99 (repeatable)', repeated],
  ['--not-missing <word>', 'a usual missing code that is a real value, such as NA (repeatable)', repeated],
  ['--kind <name=kind>', 'read a column as number, text or date (repeatable)', assignments],
]
