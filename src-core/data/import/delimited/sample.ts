import { UserError } from '../../../contract/errors.ts'
import { bucketsOf } from '../../../numerics/buckets.ts'
import { byteText } from '../bytes.ts'
import { CellDecoder } from '../encoding.ts'
import type { SampleRow } from '../rows/findings.ts'
import { DELIMITERS } from '../options.ts'
import { RecordScanner } from './scanner.ts'
import type { TextFile } from './text-stream.ts'

export interface Sample {
  readonly rows: readonly SampleRow[]
  /** The rows are all that the file has. */
  readonly complete: boolean
  readonly expectedRows: number
}

/** In order of preference when two fit alike: a comma or a space is the likelier to occur inside cells. */
const CANDIDATES = ['\t', ';', '|', ',', ' ']
const ROWS_FOR_DELIMITER = 200
const SAMPLE = { fewestRows: 20, mostRows: 1000, cells: 20_000 }
/** Excel's way of naming the delimiter in the first line. */
const DECLARATION = /^"?sep=([^\r\n])"?[\r\n]/i

export function delimiterCharacter(given: string): string {
  const named: Readonly<Record<string, string>> = { ...DELIMITERS, '\\t': '\t' }
  const character = Object.hasOwn(named, given) ? named[given] : given
  if (/^[\t\x20\x21\x23-\x7e]$/.test(character)) return character
  throw new UserError(
    `"${given}" cannot be the delimiter.`,
    `Give one plain character, or one of: ${Object.keys(DELIMITERS).join(', ')}.`,
  )
}

/** How many cells each of the first rows splits into. */
function cellCounts(file: TextFile, delimiter: string): number[] {
  const scanner = new RecordScanner(file.open(), delimiter)
  const counts: number[] = []
  try {
    while (counts.length < ROWS_FOR_DELIMITER && scanner.next()) if (!scanner.isEmpty()) counts.push(scanner.count)
  } catch (error) {
    // Under a wrong delimiter, quotes seem unbalanced. Under the right one, reading the rows reports the fault.
    if (!(error instanceof UserError)) throw error
    counts.push(0)
  }
  return counts
}

/** The share of the first rows that split into the commonest number of cells; 0 if that number is one. */
function regularity(file: TextFile, delimiter: string): number {
  const counts = cellCounts(file, delimiter)
  const split = counts.filter((count) => count > 1)
  const unsplit = counts.filter((count) => count === 1).length
  const commonest = Math.max(0, ...[...bucketsOf(split, (count) => count).values()].map(({ length }) => length))
  // Spaces separate words too, so they count only when they split every row.
  if (delimiter === ' ' && unsplit > 0) return 0
  // A table that starts the file may have a far longer footer.
  const startsEvenly = counts[0] > 1 && counts[1] === counts[0] && counts[2] === counts[0]
  return commonest === 0 || (unsplit > 0.8 * counts.length && !startsEvenly) ? 0 : commonest / counts.length
}

/** The delimiter that the file declares in its first line, if it does. */
export function declaredDelimiter(file: TextFile): string | undefined {
  const start = new Uint8Array(128)
  file.open().pull(start)
  return DECLARATION.exec(byteText(start, 0, 8))?.[1]
}

export function detectDelimiter(file: TextFile): string {
  const scores = CANDIDATES.map((delimiter) => regularity(file, delimiter))
  const best = Math.max(...scores.slice(0, -1))
  if (best < 0.5 && (scores.at(-1) ?? 0) > 0.6) return ' '
  return best > 0 ? CANDIDATES[scores.indexOf(best)] : ','
}

export function readSample(file: TextFile, delimiter: string, afterLine: number, headerRow = 0): Sample {
  const stream = file.open()
  const scanner = new RecordScanner(stream, delimiter)
  const decoder = new CellDecoder()
  const rows: SampleRow[] = []
  let cells = 0
  while (scanner.next()) {
    if (scanner.line <= afterLine || scanner.line < headerRow || scanner.isEmpty()) continue
    rows.push({ line: scanner.line, cells: scanner.texts(decoder) })
    cells += scanner.count
    if (rows.length >= SAMPLE.mostRows || (rows.length >= SAMPLE.fewestRows && cells >= SAMPLE.cells)) {
      return { rows, complete: false, expectedRows: Math.ceil((rows.length * stream.expectedBytes()) / scanner.offset) }
    }
  }
  return { rows, complete: true, expectedRows: rows.length }
}
