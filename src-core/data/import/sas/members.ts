import { checkShape } from '../../limits.ts'
import { byteText, CHUNK_BYTES, Cursor, damagedFile, readBytes, truncatedFile, untilZero, viewOf } from '../bytes.ts'
import type { CellDecoder } from '../encoding.ts'
import type { ByteSource } from '../types.ts'

export const FORMAT = 'SAS transport'

export interface SasVariable {
  readonly name: string
  readonly label: string
  readonly format: string
  readonly isText: boolean
  readonly width: number
  /** Within a row. */
  readonly offset: number
}

/** One data set of a transport file. */
export interface SasMember {
  readonly name: string
  readonly variables: readonly SasVariable[]
  readonly rows: number
  readonly rowBytes: number
  readonly dataStart: number
}

/** The file is a deck of records of this length, each section padded with blanks to a whole record. */
const RECORD = 80
const HEADER = /^HEADER RECORD\*{7}(\w+) *HEADER RECORD!{7}(.*)$/s
const BLANK = 0x20
const MEMBER_TAG = 'HEADER RECORD*******MEMB'

/** Reads a header record of one of the given kinds. */
function readHeader(cursor: Cursor, ...kinds: string[]): { kind: string; numbers: string } {
  const [, kind = '', numbers = ''] = HEADER.exec(cursor.text(RECORD)) ?? []
  if (!kinds.includes(kind)) throw damagedFile(FORMAT, `its ${kinds[0]} record is not where it should be`)
  return { kind, numbers }
}

function skipPadding(cursor: Cursor): void {
  cursor.skip((RECORD - (cursor.position % RECORD)) % RECORD)
}

function readVariables(cursor: Cursor, descriptionBytes: number, decoder: CellDecoder): SasVariable[] {
  const { kind, numbers } = readHeader(cursor, 'NAMESTR', 'NAMSTV8')
  const count = Number(numbers.slice(0, 10))
  if (!Number.isInteger(count) || count < 0) throw damagedFile(FORMAT, 'it does not say how many variables it has')
  checkShape(0, count)
  let rowBytes = 0
  const variables = cursor.fields(count, descriptionBytes).map((bytes, place): SasVariable => {
    const text = (start: number, length: number) => decoder.decode(untilZero(bytes.subarray(start, start + length)))
    const isText = viewOf(bytes).getUint16(0) === 2
    const width = viewOf(bytes).getUint16(4)
    if (!isText && (width < 2 || width > 8)) throw damagedFile(FORMAT, `variable ${place + 1} has an impossible length`)
    rowBytes += width
    const name = (kind === 'NAMSTV8' && text(88, 32)) || text(8, 8)
    return { name, label: text(16, 40), format: text(56, 8), isText, width, offset: rowBytes - width }
  })
  skipPadding(cursor)
  return variables
}

/** Version 8 lists labels of over 40 characters after the variables, and version 9 long format names too. */
function readLongLabels(cursor: Cursor, variables: SasVariable[], count: number, decoder: CellDecoder): void {
  for (let entry = 0; entry < count; entry++) {
    const place = cursor.unsigned(2) - 1
    if (!variables[place]) throw damagedFile(FORMAT, 'a label belongs to no variable')
    const lengths = [cursor.unsigned(2), cursor.unsigned(2)]
    // haven mixes entries of both versions. A zero begins the two further lengths of version 9, and never a name.
    if (cursor.accept('\0')) lengths.push(cursor.unsigned(1), cursor.unsigned(2))
    const [, label, format] = lengths.map((length) => decoder.decode(untilZero(cursor.bytes(length))))
    const short = variables[place]
    variables[place] = { ...short, label: label || short.label, format: format || short.format }
  }
  skipPadding(cursor)
}

/** Nothing gives the length of the rows. They end with the file, or where the next data set begins. */
function findDataEnd(source: ByteSource, start: number): number {
  const step = RECORD * Math.floor(CHUNK_BYTES / RECORD)
  for (let from = start; from < source.size; from += step) {
    const chunk = readBytes(source, from, step)
    for (let at = 0; at + RECORD <= chunk.length; at += RECORD) {
      if (chunk[at] !== MEMBER_TAG.charCodeAt(0)) continue
      if (byteText(chunk, at, at + MEMBER_TAG.length) === MEMBER_TAG) return from + at
    }
  }
  return source.size
}

/** The blanks that fill the last record may be as long as several rows, and are none. */
function countRows(source: ByteSource, start: number, end: number, rowBytes: number): number {
  if (rowBytes === 0) return 0
  const tail = readBytes(source, Math.max(start, end - RECORD + 1), Math.min(end - start, RECORD - 1))
  const padding = tail.length - 1 - tail.findLastIndex((byte) => byte !== BLANK)
  const rows = Math.ceil((end - start - padding) / rowBytes)
  if (end % RECORD !== 0 || rows * rowBytes > end - start) throw truncatedFile(FORMAT)
  return rows
}

function readMember(cursor: Cursor, decoder: CellDecoder): SasMember {
  const { kind, numbers } = readHeader(cursor, 'MEMBER', 'MEMBV8')
  // Files from VAX/VMS describe a variable in 136 bytes.
  const descriptionBytes = Number(numbers.slice(26, 30)) === 136 ? 136 : 140
  readHeader(cursor, 'DSCRPTR', 'DSCPTV8')
  const name = decoder.decode(untilZero(cursor.bytes(2 * RECORD).subarray(8, kind === 'MEMBER' ? 16 : 40)))
  const variables = readVariables(cursor, descriptionBytes, decoder)
  let header = readHeader(cursor, 'OBS', 'OBSV8', 'LABELV8', 'LABELV9')
  if (header.kind.startsWith('LABEL')) {
    const count = Number.parseInt(header.numbers.replace(/^(\d{5})\d{25}/, '$1'))
    readLongLabels(cursor, variables, count, decoder)
    header = readHeader(cursor, 'OBSV8')
  }
  const dataStart = cursor.position
  const rowBytes = variables.reduce((sum, { width }) => sum + width, 0)
  cursor.position = findDataEnd(cursor.source, dataStart)
  const counted = countRows(cursor.source, dataStart, cursor.position, rowBytes)
  // Version 8 may state the count, which shows a cut at the edge of a row, and blank rows at the end.
  const stated = header.kind === 'OBSV8' ? Number(header.numbers.slice(0, 15)) || 0 : 0
  if (stated * rowBytes > cursor.position - dataStart) throw truncatedFile(FORMAT)
  return { name, variables, rows: Math.max(counted, stated), rowBytes, dataStart }
}

/** The data sets of a transport file of version 5, 8 or 9. */
export function readSasMembers(source: ByteSource, decoder: CellDecoder): SasMember[] {
  const cursor = new Cursor(source, FORMAT)
  cursor.littleEndian = false
  readHeader(cursor, 'LIBRARY', 'LIBV8')
  cursor.skip(2 * RECORD)
  const members = [readMember(cursor, decoder)]
  while (cursor.remaining > 0) members.push(readMember(cursor, decoder))
  return members
}
