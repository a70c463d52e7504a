import { bytesSource, byteText, Cursor, damagedFile, unsignedAt, untilZero, viewOf } from '../bytes.ts'
import type { CellDecoder } from '../encoding.ts'
import { SLOT, type SpssRecords, type VariableRecord } from './records.ts'

export interface SpssVariable {
  readonly name: string
  readonly label?: string
  readonly record: VariableRecord
  /** Where a string's bytes are within a row: one piece, or several for a very long string. Empty for a number. */
  readonly pieces: readonly { readonly offset: number; readonly width: number }[]
  readonly missingTexts: readonly string[]
}

const EXTENSION = { machine: 3, longNames: 13, veryLongStrings: 14, encoding: 20, longStringMissing: 22 }
const CODE_PAGES: Readonly<Record<number, string>> = {
  874: 'windows-874',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
}
/** A very long string has one segment for every 252 bytes, though each but the last holds 255. */
const SEGMENT_SHARE = 252

/** The encoding that the file states, if it is one that can be decoded. */
export function statedEncoding({ extensions }: SpssRecords, littleEndian: boolean): string | undefined {
  const machine = extensions.get(EXTENSION.machine)
  const page = machine?.length === 32 ? unsignedAt(machine, 28, 4, littleEndian) : 0
  const named = extensions.get(EXTENSION.encoding)
  for (const name of [named && byteText(named.subarray(0, 40)), CODE_PAGES[page] ?? `windows-${page}`]) {
    try {
      if (name) return new TextDecoder(name).encoding
    } catch {
      // An unknown name leaves the next source, and in the end detection.
    }
  }
  return undefined
}

/** SHORT=value pairs. The short names are compared as bytes, since they may end in half a character. */
function readPairs(bytes: Uint8Array = new Uint8Array()): Map<string, Uint8Array> {
  const pairs = new Map<string, Uint8Array>()
  for (const { 0: pair, 1: key, index } of byteText(bytes).matchAll(/([^\t=]{1,64})=[^\t]*/g)) {
    pairs.set(key, untilZero(bytes.subarray(index + key.length + 1, index + pair.length)))
  }
  return pairs
}

function readLongStringMissing(bytes: Uint8Array = new Uint8Array(), littleEndian: boolean, decoder: CellDecoder) {
  const cursor = new Cursor(bytesSource(bytes), 'SPSS')
  cursor.littleEndian = littleEndian
  const byName = new Map<string, Uint8Array[]>()
  while (cursor.remaining > 0) {
    const name = decoder.decode(cursor.bytes(cursor.int32()))
    const count = cursor.unsigned(1)
    const width = cursor.int32()
    const values = Array.from({ length: count }, (_, i) => {
      // Older versions of PSPP repeat the width before every value.
      if (i > 0 && cursor.int32() !== width) cursor.position -= 4
      return cursor.bytes(width)
    })
    byName.set(name, values)
  }
  return byName
}

/** The variables as the user knows them: by their long names, with the segments of very long strings joined. */
export function describeVariables(records: SpssRecords, littleEndian: boolean, decoder: CellDecoder): SpssVariable[] {
  const { variables: all, extensions } = records
  const longNames = readPairs(extensions.get(EXTENSION.longNames))
  const longWidths = readPairs(extensions.get(EXTENSION.veryLongStrings))
  const longMissing = readLongStringMissing(extensions.get(EXTENSION.longStringMissing), littleEndian, decoder)
  const variables: SpssVariable[] = []
  for (let i = 0; i < all.length;) {
    const record = all[i]
    const key = byteText(record.shortName).replace(/[ \0]+$/, '')
    const longWidth = longWidths.get(key)
    const count = longWidth ? Math.ceil(Number(byteText(longWidth)) / SEGMENT_SHARE) : 1
    if (!(count >= 1 && i + count <= all.length)) throw damagedFile('SPSS', 'a long string lacks some of its parts')
    const name = decoder.decode(longNames.get(key) ?? untilZero(record.shortName))
    const segments = record.width === 0 ? [] : all.slice(i, i + count)
    const missing = record.width === 0 ? [] : (longMissing.get(name) ?? record.missing)
    variables.push({
      name,
      label: decoder.decode(record.label) || undefined,
      record,
      pieces: segments.map(({ slot, width }) => ({ offset: slot * SLOT, width })),
      missingTexts: missing.map((bytes) => decoder.decode(untilZero(bytes))),
    })
    i += count
  }
  return variables
}

/** Whether a number is system-missing, or one that the user declared missing. */
export function missingTest(
  { missing, missingRange }: VariableRecord,
  littleEndian: boolean,
): (value: number) => boolean {
  const codes = missing.map((bytes) => viewOf(bytes).getFloat64(0, littleEndian))
  const [low, high] = missingRange ? codes.splice(0, 2) : [Infinity, -Infinity]
  return (value) => !(Math.abs(value) < Number.MAX_VALUE) || (value >= low && value <= high) || codes.includes(value)
}
