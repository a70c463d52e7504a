import { UserError } from '../../contract/errors.ts'
import type { ByteSource } from './types.ts'

/** Files are read in pieces of about this size. */
export const CHUNK_BYTES = 2 ** 20

export function bytesSource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    readInto(target, offset) {
      const part = bytes.subarray(offset, offset + target.length)
      target.set(part)
      return part.length
    },
  }
}

/** Up to `length` bytes from `offset`. */
export function readBytes(source: ByteSource, offset: number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Math.max(0, Math.min(length, source.size - offset)))
  return bytes.subarray(0, source.readInto(bytes, offset))
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
}

/** One character for each byte; for signatures and tags. */
export function byteText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = ''
  for (let at = start; at < end; at++) text += String.fromCharCode(bytes[at])
  return text
}

export function untilZero(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0)
  return end < 0 ? bytes : bytes.subarray(0, end)
}

const GET_A_NEW_COPY = 'Copy or download it again, or save it again from the program that made it.'

export function truncatedFile(format: string): UserError {
  return new UserError(`The ${format} file is truncated: it ends before all of its data.`, GET_A_NEW_COPY)
}

export function damagedFile(format: string, detail: string): UserError {
  return new UserError(`The ${format} file is damaged: ${detail}.`, GET_A_NEW_COPY)
}

/** Reads a binary file in order. Every length is checked against the file before memory is set aside for it. */
export class Cursor {
  position = 0
  littleEndian = true
  readonly source: ByteSource
  private readonly format: string
  private window = new Uint8Array()
  private windowStart = 0

  constructor(source: ByteSource, format: string) {
    this.source = source
    this.format = format
  }

  get remaining(): number {
    return this.source.size - this.position
  }

  skip(length: number): void {
    if (length < 0) throw damagedFile(this.format, 'it gives a negative length')
    if (length > this.remaining) throw truncatedFile(this.format)
    this.position += length
  }

  bytes(length: number): Uint8Array {
    const start = this.position
    this.skip(length)
    if (start < this.windowStart || this.position > this.windowStart + this.window.length) {
      this.window = readBytes(this.source, start, Math.max(length, CHUNK_BYTES / 16))
      this.windowStart = start
      if (this.window.length < length) throw truncatedFile(this.format)
    }
    return this.window.subarray(start - this.windowStart, this.position - this.windowStart)
  }

  /** `count` fields of `width` bytes each. */
  fields(count: number, width: number): Uint8Array[] {
    const bytes = this.bytes(count * width)
    return Array.from({ length: count }, (_, i) => bytes.subarray(i * width, (i + 1) * width))
  }

  text(length: number): string {
    return byteText(this.bytes(length))
  }

  unsigned(width: number): number {
    return unsignedAt(this.bytes(width), 0, width, this.littleEndian)
  }

  int32(): number {
    return this.unsigned(4) | 0
  }

  float64(): number {
    return viewOf(this.bytes(8)).getFloat64(0, this.littleEndian)
  }

  /** Moves past the tag if it comes next. */
  accept(tag: string): boolean {
    const found = this.text(tag.length) === tag
    if (!found) this.position -= tag.length
    return found
  }

  expect(tag: string): void {
    if (this.text(tag.length) !== tag) throw damagedFile(this.format, `${tag} is not where it should be`)
  }
}

export function unsignedAt(bytes: Uint8Array, start: number, width: number, littleEndian: boolean): number {
  let value = 0
  for (let i = 0; i < width; i++) value = value * 256 + bytes[start + (littleEndian ? width - 1 - i : i)]
  return value
}

/** A copy with room for at least `length` entries, or the array itself if it has that room. */
export function withRoom<Numbers extends Uint8Array | Int32Array | Uint32Array | Float64Array>(
  array: Numbers,
  length: number,
): Numbers {
  if (length <= array.length) return array
  const larger = new (array.constructor as new (length: number) => Numbers)(
    Math.max(length, Math.ceil(array.length * 1.5)),
  )
  larger.set(array)
  return larger
}
