import zlib from 'node:zlib'

const POLYNOMIAL = 0xedb88320
const REMAINDERS = Uint32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0)
  return remainder
})

/** CRC-32 of the bytes, carrying on from that of the earlier ones. */
export function plainCrc32(bytes: Uint8Array, earlier: number): number {
  let remainder = ~earlier
  for (let i = 0; i < bytes.length; i++) remainder = (remainder >>> 8) ^ REMAINDERS[(remainder ^ bytes[i]) & 255]
  return ~remainder >>> 0
}

/** The library runs on its caller's Node, and zlib has this only from 20.15. */
export const crc32: typeof plainCrc32 = zlib.crc32 ?? plainCrc32
