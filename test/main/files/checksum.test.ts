import { crc32 } from 'node:zlib'
import { expect, it } from 'vitest'
import { plainCrc32 } from '../../../src-main/files/packed/checksum.ts'

it("gives zlib's checksum, piece by piece", () => {
  const bytes = Uint8Array.from({ length: 1000 }, (_, i) => i * i + 7)
  expect(plainCrc32(bytes.subarray(300), plainCrc32(bytes.subarray(0, 300), 0))).toBe(crc32(bytes))
})
