/** Builds the fields of a binary file in one byte order. */
export function binaryFields(littleEndian: boolean) {
  const ordered = (bytes: Buffer) => (littleEndian ? bytes : bytes.reverse())
  return {
    integer(value: number, width: number) {
      const bytes = Buffer.alloc(8)
      bytes.writeBigInt64LE(BigInt(value))
      return ordered(bytes.subarray(0, width))
    },
    float: (value: number) => ordered(Buffer.from(Float32Array.of(value).buffer)),
    double: (value: number) => ordered(Buffer.from(Float64Array.of(value).buffer)),
  }
}

export type Parts = string | Uint8Array | Parts[]

export function join(...parts: Parts[]): Buffer {
  return Buffer.concat(parts.map((part) => (Array.isArray(part) ? join(...part) : Buffer.from(part))))
}

export function padded(content: Parts, width: number, filler = 0): Buffer {
  const field = Buffer.alloc(width, filler)
  join(content).copy(field)
  return field
}
