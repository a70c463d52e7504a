import { unzlibSync } from 'fflate/browser'
import { Cursor, damagedFile, readBytes, truncatedFile, viewOf } from '../bytes.ts'
import type { ByteSource } from '../types.ts'
import { SLOT, type SpssRecords } from './records.ts'

/** Gives the next bytes of the rows, expanded; fewer than asked for only at the end. */
export type RowBytes = (length: number) => Uint8Array

const CODE = { padding: 0, end: 252, literal: 253, spaces: 254, missing: 255 }
const ZLIB = 2
/** SPSS writes blocks of 4 MB, and deflate shrinks nothing by more than about 1,032 times. */
const LARGEST_BLOCK = 2 ** 26
const BEST_RATIO = 1100
const ADLER_BASE = 65_521

function adler32(bytes: Uint8Array): number {
  let low = 1
  let high = 0
  for (let at = 0; at < bytes.length; at++) {
    low = (low + bytes[at]) % ADLER_BASE
    high = (high + low) % ADLER_BASE
  }
  return high * 2 ** 16 + low
}

function inflateBlock(packed: Uint8Array, size: number): Uint8Array {
  try {
    const bytes = unzlibSync(packed, { out: new Uint8Array(size) })
    if (bytes.length === size && adler32(bytes) === viewOf(packed).getUint32(packed.length - 4)) return bytes
  } catch {
    // Reported below, like a wrong checksum.
  }
  throw damagedFile('SPSS', 'a compressed block cannot be unpacked')
}

/** The zlib blocks of a .zsav file as one run of bytes, unpacked a block at a time. */
function zlibSource(file: Cursor): ByteSource {
  file.skip(8)
  file.position = file.unsigned(8)
  file.skip(20)
  const blocks: { start: number; size: number; packedStart: number; packedSize: number }[] = []
  let total = 0
  for (let left = file.int32(); left > 0; left--) {
    file.skip(8)
    const packedStart = file.unsigned(8)
    const size = file.unsigned(4)
    const packedSize = file.unsigned(4)
    blocks.push({ start: total, size, packedStart, packedSize })
    total += size
    if (size > LARGEST_BLOCK || total > BEST_RATIO * file.source.size)
      throw damagedFile('SPSS', 'a compressed block claims an impossible size')
  }
  let unpacked: { start: number; bytes: Uint8Array } | undefined
  return {
    size: total,
    readInto(target, offset) {
      let done = 0
      for (const { start, size, packedStart, packedSize } of blocks) {
        if (done === target.length || offset + done >= start + size) continue
        if (unpacked?.start !== start)
          unpacked = { start, bytes: inflateBlock(readBytes(file.source, packedStart, packedSize), size) }
        const part = unpacked.bytes.subarray(offset + done - start, offset + target.length - start)
        target.set(part, done)
        done += part.length
      }
      return done
    },
  }
}

/** Each group of eight codes stands for eight slots, and is followed by those that no code can express. */
function expandCodes(data: Cursor, bias: number): RowBytes {
  let codes: Uint8Array = new Uint8Array()
  let literals = viewOf(codes)
  let nextCode = 0
  let nextLiteral = 0
  return (length) => {
    const bytes = new Uint8Array(length)
    const view = viewOf(bytes)
    let at = 0
    while (at < length) {
      if (nextCode === codes.length) {
        if (data.remaining === 0) break
        codes = data.bytes(SLOT)
        literals = viewOf(data.bytes(SLOT * codes.reduce((count, code) => count + (code === CODE.literal ? 1 : 0), 0)))
        nextCode = 0
        nextLiteral = 0
      }
      const code = codes[nextCode]
      if (code === CODE.end) break
      nextCode++
      if (code === CODE.padding) continue
      if (code === CODE.spaces) bytes.fill(0x20, at, at + SLOT)
      else if (code === CODE.literal) {
        view.setInt32(at, literals.getInt32(nextLiteral))
        view.setInt32(at + 4, literals.getInt32(nextLiteral + 4))
        nextLiteral += SLOT
      } else view.setFloat64(at, code === CODE.missing ? -Number.MAX_VALUE : code - bias, data.littleEndian)
      at += SLOT
    }
    return bytes.subarray(0, at)
  }
}

/** Starts reading the rows. It refuses at once a file too short for the rows that it claims. */
export function openRows(source: ByteSource, records: SpssRecords, littleEndian: boolean): RowBytes {
  const file = Object.assign(new Cursor(source, 'SPSS'), { littleEndian, position: records.dataStart })
  const data =
    records.compression === ZLIB ? Object.assign(new Cursor(zlibSource(file), 'SPSS'), { littleEndian }) : file
  if (records.rows * records.slots * (records.compression ? 1 : SLOT) > data.remaining) throw truncatedFile('SPSS')
  return records.compression
    ? expandCodes(data, records.bias)
    : (length) => data.bytes(Math.min(length, data.remaining))
}
