import { damagedFile, unsignedAt, untilZero, viewOf, type Cursor } from '../bytes.ts'
import type { CellDecoder } from '../encoding.ts'
import { FIRST_TAGGED_RELEASE, isWideRelease, widthsOf, type StataHeader } from './header.ts'

export interface LongString {
  readonly position: number
  readonly length: number
}

/** What follows the rows. */
export interface StataTrailer {
  /** By `longStringKey`. They are read when a column asks for them. */
  readonly longStrings: ReadonlyMap<number, LongString>
  /** How many of a cell's eight bytes give the variable of its long string. */
  readonly variableBytes: number
  readonly labelSets: ReadonlyMap<string, Record<string, string>>
}

/** Labels from here up belong to the missing codes . and .a to .z. */
const FIRST_MISSING_LONG = 2_147_483_621
/** Above the most variables that a file can have. */
const KEY_BASE = 2 ** 20

/** The key of the long string that a cell points to by variable and row; 0 for the empty string. */
export function longStringKey(bytes: Uint8Array, start: number, variableBytes: number, littleEndian: boolean): number {
  const variable = unsignedAt(bytes, start, variableBytes, littleEndian)
  return variable + KEY_BASE * unsignedAt(bytes, start + variableBytes, 8 - variableBytes, littleEndian)
}

function readLongStrings(cursor: Cursor, release: number): Map<number, LongString> {
  const strings = new Map<number, LongString>()
  cursor.expect('</data><strls>')
  while (cursor.accept('GSO')) {
    const key = cursor.unsigned(4) + KEY_BASE * cursor.unsigned(release === 117 ? 4 : 8)
    cursor.skip(1)
    const length = cursor.unsigned(4)
    strings.set(key, { position: cursor.position, length })
    cursor.skip(length)
  }
  cursor.expect('</strls><value_labels>')
  return strings
}

/**
 * Wide releases give the variable three bytes, but haven writes two there as well. One key may be valid both ways, so
 * the file is judged as a whole: the cell where a string first occurs points to itself.
 */
function findVariableBytes(cursor: Cursor, header: StataHeader, strings: ReadonlyMap<number, LongString>): number {
  const { release, variables, rows, rowBytes, dataStart } = header
  if (!isWideRelease(release)) return release === 117 ? 4 : 2
  const [key = 0] = strings.keys()
  const variable = variables.at((key % KEY_BASE) - 1)
  const row = Math.floor(key / KEY_BASE) - 1
  if (variable?.type !== 'strL' || row < 0 || row >= rows) return 3
  cursor.position = dataStart + row * rowBytes + variable.offset
  return longStringKey(cursor.bytes(8), 0, 2, cursor.littleEndian) === key ? 2 : 3
}

function readLabelSet(cursor: Cursor, release: number, decoder: CellDecoder): [string, Record<string, string>] {
  const length = cursor.unsigned(4)
  const name = decoder.decode(untilZero(cursor.bytes(widthsOf(release).name)))
  cursor.skip(3)
  const table = cursor.bytes(length)
  const int32 = (index: number) => view.getInt32(4 * index, cursor.littleEndian)
  const view = viewOf(table)
  const count = length < 8 ? -1 : int32(0)
  const textStart = 8 + 8 * count
  if (count < 0 || textStart > length) throw damagedFile('Stata', `the value labels "${name}" cannot be read`)
  const labels: Record<string, string> = {}
  for (let i = 0; i < count; i++) {
    const value = int32(2 + count + i)
    const text = decoder.decode(untilZero(table.subarray(textStart + int32(2 + i))))
    if (value < FIRST_MISSING_LONG && text) labels[value] = text
  }
  return [name, labels]
}

/** Reads to the end of the file, which also proves that it is whole. */
export function readStataTrailer(cursor: Cursor, header: StataHeader, decoder: CellDecoder): StataTrailer {
  const { release } = header
  cursor.position = header.dataStart
  cursor.skip(header.rows * header.rowBytes)
  const labelSets = new Map<string, Record<string, string>>()
  if (release < FIRST_TAGGED_RELEASE) {
    while (cursor.remaining > 0) labelSets.set(...readLabelSet(cursor, release, decoder))
    return { longStrings: new Map(), variableBytes: 0, labelSets }
  }
  const longStrings = readLongStrings(cursor, release)
  while (cursor.accept('<lbl>')) {
    labelSets.set(...readLabelSet(cursor, release, decoder))
    cursor.expect('</lbl>')
  }
  cursor.expect('</value_labels></stata_dta>')
  return { longStrings, variableBytes: findVariableBytes(cursor, header, longStrings), labelSets }
}
