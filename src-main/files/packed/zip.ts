import { UserError } from '../../../src-core/contract/errors.ts'
import { byteText, Cursor, readBytes, unsignedAt } from '../../../src-core/data/import/bytes.ts'
import type { ByteSource } from '../../../src-core/data/import/types.ts'
import { LIMITS } from '../../../src-core/data/limits.ts'
import { inflate, tooLargeToUnpack } from './inflate.ts'

export interface ZipEntry {
  readonly name: string
  readonly size: number
  readonly packedSize: number
  readonly headerStart: number
  readonly method: number
  readonly encrypted: boolean
  readonly checksum: number
}

const END_RECORD = { tag: 'PK\x05\x06', bytes: 22, longestComment: 0xffff }
const ZIP64_LOCATOR = { tag: 'PK\x06\x07', bytes: 20 }
/** In place of a size or offset that the entry's Zip64 field gives. */
const SEE_ZIP64 = 0xffff_ffff
const METHODS: Partial<Record<number, 'stored' | 'deflated'>> = { 0: 'stored', 8: 'deflated' }

/** Undefined when the record that ends every zip file is missing. */
function findDirectory(source: ByteSource): number | undefined {
  const length = ZIP64_LOCATOR.bytes + END_RECORD.bytes + END_RECORD.longestComment
  const tail = readBytes(source, Math.max(0, source.size - length), length)
  const text = byteText(tail)
  const end = text.lastIndexOf(END_RECORD.tag, tail.length - END_RECORD.bytes)
  if (end < 0) return undefined
  const locator = end - ZIP64_LOCATOR.bytes
  if (locator < 0 || !text.startsWith(ZIP64_LOCATOR.tag, locator)) return unsignedAt(tail, end + 16, 4, true)
  return unsignedAt(readBytes(source, unsignedAt(tail, locator + 8, 8, true) + 48, 8), 0, 8, true)
}

/** The 8-byte numbers of the Zip64 field among an entry's extra fields. */
function zip64Numbers(extra: Uint8Array): number[] {
  for (let at = 0; at + 4 <= extra.length;) {
    const length = unsignedAt(extra, at + 2, 2, true)
    if (unsignedAt(extra, at, 2, true) === 1) {
      return Array.from({ length: length >> 3 }, (_, i) => unsignedAt(extra, at + 4 + 8 * i, 8, true))
    }
    at += 4 + length
  }
  return []
}

/** An entry of the central directory, after its tag (PKWARE's APPNOTE, 4.3.12). */
function readEntry(cursor: Cursor): ZipEntry {
  const fixed = cursor.bytes(42)
  const field = (offset: number, width: number): number => unsignedAt(fixed, offset - 4, width, true)
  const name = new TextDecoder()
    .decode(cursor.bytes(field(28, 2)))
    .replaceAll('\\', '/')
    .normalize()
  const large = zip64Numbers(cursor.bytes(field(30, 2)))
  cursor.skip(field(32, 2))
  const [size, packedSize, headerStart] = [24, 20, 42].map((offset) =>
    field(offset, 4) === SEE_ZIP64 ? (large.shift() ?? SEE_ZIP64) : field(offset, 4),
  )
  const encrypted = field(8, 2) % 2 === 1
  return { name, size, packedSize, headerStart, method: field(10, 2), encrypted, checksum: field(16, 4) }
}

/** Undefined for a file that is cut short. */
export function listZip(source: ByteSource): ZipEntry[] | undefined {
  const start = findDirectory(source)
  if (start === undefined || !(start < source.size)) return undefined
  const cursor = new Cursor(source, 'zip')
  cursor.position = start
  const entries: ZipEntry[] = []
  while (cursor.accept('PK\x01\x02')) entries.push(readEntry(cursor))
  return entries
}

export function unzipEntry(source: ByteSource, entry: ZipEntry): Promise<ByteSource> {
  const method = METHODS[entry.method]
  if (entry.encrypted || !method) {
    throw new UserError(
      `"${entry.name}" is zipped with ${entry.encrypted ? 'a password' : 'a method that Wildly does not unpack'}.`,
      'Unzip it yourself and open the data file.',
    )
  }
  if (entry.size > LIMITS.unpackedBytes) throw tooLargeToUnpack()
  const cursor = new Cursor(source, 'zip')
  cursor.skip(entry.headerStart + 26)
  const nameBytes = cursor.unsigned(2)
  cursor.skip(nameBytes + cursor.unsigned(2))
  return inflate(source, { method, start: cursor.position, length: entry.packedSize, checksum: entry.checksum })
}
