import { UserError } from '../../../contract/errors.ts'
import { checkShape } from '../../limits.ts'
import { Cursor, damagedFile, unsignedAt, untilZero } from '../bytes.ts'
import type { CellDecoder } from '../encoding.ts'

export type StataType = 'byte' | 'int' | 'long' | 'float' | 'double' | 'string' | 'strL' | 'alias'

export interface StataVariable {
  readonly name: string
  readonly label: string
  readonly type: StataType
  readonly width: number
  /** Within a row. */
  readonly offset: number
  readonly format: string
  /** The name of its value labels. */
  readonly labelSet: string
}

export interface StataHeader {
  readonly release: number
  readonly rows: number
  readonly rowBytes: number
  readonly dataStart: number
  /** In the order of the file, where a strL's key counts them. */
  readonly variables: readonly StataVariable[]
}

/** Widths in bytes of the fields that differ between releases. */
interface Widths {
  readonly name: number
  readonly format: number
  readonly label: number
}

const WIDTHS = { byte: 1, int: 2, long: 4, float: 4, double: 8, strL: 8, alias: 0 }
type TypeCodes = Readonly<Partial<Record<number, keyof typeof WIDTHS>>>

/** Before release 111 a type is its first letter, and a string is 127 plus its width. */
const LETTER_TYPES: TypeCodes = { 98: 'byte', 105: 'int', 108: 'long', 102: 'float', 100: 'double' }
const OLD_TYPES: TypeCodes = {
  251: 'byte',
  252: 'int',
  253: 'long',
  254: 'float',
  255: 'double',
}
const TYPES: TypeCodes = {
  65530: 'byte',
  65529: 'int',
  65528: 'long',
  65527: 'float',
  65526: 'double',
  65525: 'alias',
  32768: 'strL',
}
const LONGEST_STRING = 2045
const OLD_TITLE_AND_DATE_BYTES = 81 + 18
const MAP_ENTRIES = 14
export const FIRST_TAGGED_RELEASE = 117

export function widthsOf(release: number): Widths {
  if (release >= 118) return { name: 129, format: 57, label: 321 }
  return { name: release < 110 ? 9 : 33, format: release < 114 ? 12 : 49, label: 81 }
}

/** Releases 119 and 121 are 118 and 120 with room for more than 32,767 variables. */
export function isWideRelease(release: number): boolean {
  return release === 119 || release === 121
}

function readType(code: number, release: number, place: number): Pick<StataVariable, 'type' | 'width'> {
  const type = (release >= FIRST_TAGGED_RELEASE ? TYPES : release >= 111 ? OLD_TYPES : LETTER_TYPES)[code]
  if (type) return { type, width: WIDTHS[type] }
  const width = release >= 111 ? code : code - 127
  if (width >= 0 && width <= LONGEST_STRING) return { type: 'string', width }
  throw damagedFile('Stata', `variable ${place + 1} has an unknown type`)
}

function checkRelease(release: number): number {
  if (release >= 108 && release <= 121) return release
  throw new UserError(
    `The Stata file is in format ${release}; Wildly reads formats 108 to 121.`,
    'In Stata, save it again with: saveold newname, version(14)',
  )
}

function tagged<Result>(cursor: Cursor, tag: string, read: () => Result): Result {
  cursor.expect(`<${tag}>`)
  const result = read()
  cursor.expect(`</${tag}>`)
  return result
}

function readOldCounts(cursor: Cursor) {
  const release = checkRelease(cursor.unsigned(1))
  cursor.littleEndian = cursor.unsigned(1) === 2
  cursor.skip(2)
  const counts = { release, columns: cursor.unsigned(2), rows: cursor.unsigned(4) }
  cursor.skip(OLD_TITLE_AND_DATE_BYTES)
  return counts
}

function readTaggedCounts(cursor: Cursor) {
  cursor.expect('<stata_dta><header>')
  const release = checkRelease(Number(tagged(cursor, 'release', () => cursor.text(3))))
  cursor.littleEndian = tagged(cursor, 'byteorder', () => cursor.text(3)) === 'LSF'
  const columns = tagged(cursor, 'K', () => cursor.unsigned(isWideRelease(release) ? 4 : 2))
  const rows = tagged(cursor, 'N', () => cursor.unsigned(release === 117 ? 4 : 8))
  tagged(cursor, 'label', () => cursor.skip(cursor.unsigned(release === 117 ? 1 : 2)))
  tagged(cursor, 'timestamp', () => cursor.skip(cursor.unsigned(1)))
  cursor.expect('</header>')
  // The map of offsets is wrong in files from some releases of Stata 13, so the sections are read in order.
  tagged(cursor, 'map', () => cursor.skip(8 * MAP_ENTRIES))
  return { release, columns, rows }
}

function skipCharacteristics(cursor: Cursor, release: number): void {
  if (release < FIRST_TAGGED_RELEASE) {
    const lengthBytes = release < 110 ? 2 : 4
    while (cursor.unsigned(1) !== 0) cursor.skip(cursor.unsigned(lengthBytes))
    return cursor.skip(lengthBytes)
  }
  cursor.expect('<characteristics>')
  while (cursor.accept('<ch>')) {
    cursor.skip(cursor.unsigned(4))
    cursor.expect('</ch>')
  }
  cursor.expect('</characteristics><data>')
}

export function readStataHeader(cursor: Cursor, decoder: CellDecoder): StataHeader {
  const isTagged = cursor.text(1) === '<'
  cursor.position = 0
  const { release, columns, rows } = isTagged ? readTaggedCounts(cursor) : readOldCounts(cursor)
  checkShape(rows, columns)
  const widths = widthsOf(release)
  const fields = (tag: string, width: number, count = columns) =>
    isTagged ? tagged(cursor, tag, () => cursor.fields(count, width)) : cursor.fields(count, width)
  const texts = (tag: string, width: number) => fields(tag, width).map((bytes) => decoder.decode(untilZero(bytes)))

  const codes = fields('variable_types', isTagged ? 2 : 1).map((bytes) =>
    unsignedAt(bytes, 0, bytes.length, cursor.littleEndian),
  )
  const names = texts('varnames', widths.name)
  fields('sortlist', isWideRelease(release) ? 4 : 2, columns + 1)
  const formats = texts('formats', widths.format)
  const labelSets = texts('value_label_names', widths.name)
  const labels = texts('variable_labels', widths.label)
  skipCharacteristics(cursor, release)

  let rowBytes = 0
  const variables = codes.map((code, i): StataVariable => {
    const { type, width } = readType(code, release, i)
    rowBytes += width
    return {
      name: names[i],
      label: labels[i],
      type,
      width,
      offset: rowBytes - width,
      format: formats[i],
      labelSet: labelSets[i],
    }
  })
  if (rowBytes === 0 && rows > 0) throw damagedFile('Stata', 'it has rows but no variables')
  return { release, rows, rowBytes, dataStart: cursor.position, variables }
}
