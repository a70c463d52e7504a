import { PassThrough, type Transform } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createGunzip, createInflateRaw } from 'node:zlib'
import { UserError } from '../../../src-core/contract/errors.ts'
import { CHUNK_BYTES, damagedFile, readBytes, truncatedFile } from '../../../src-core/data/import/bytes.ts'
import type { ByteSource } from '../../../src-core/data/import/types.ts'
import { LIMITS } from '../../../src-core/data/limits.ts'
import { crc32 } from './checksum.ts'

const UNPACKERS = {
  gzip: () => createGunzip({ chunkSize: CHUNK_BYTES }),
  deflated: () => createInflateRaw({ chunkSize: CHUNK_BYTES }),
  stored: () => new PassThrough(),
} satisfies Record<string, () => Transform>

/** A stretch of a file, and how it is packed. */
export interface Packed {
  readonly method: keyof typeof UNPACKERS
  readonly start: number
  readonly length: number
  /** The CRC-32 of the unpacked bytes. gzip tests its own. */
  readonly checksum?: number
}

export function tooLargeToUnpack(): UserError {
  return new UserError(
    `The file holds more than ${LIMITS.unpackedBytes / 1e9} GB once unpacked, the most that Wildly unpacks.`,
    'Unpack it yourself and open the data file, which has no such limit.',
  )
}

/** Bytes in blocks of one size, so that they are never copied to grow. */
class Blocks implements ByteSource {
  size = 0
  readonly #blocks: Uint8Array[] = []

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const within = this.size % CHUNK_BYTES
      if (within === 0) this.#blocks.push(new Uint8Array(CHUNK_BYTES))
      const part = bytes.subarray(done, done + CHUNK_BYTES - within)
      this.#blocks[this.#blocks.length - 1].set(part, within)
      done += part.length
      this.size += part.length
    }
  }

  readInto(target: Uint8Array, offset: number): number {
    const wanted = Math.max(0, Math.min(target.length, this.size - offset))
    for (let done = 0; done < wanted;) {
      const within = (offset + done) % CHUNK_BYTES
      const part = this.#blocks[Math.floor((offset + done) / CHUNK_BYTES)].subarray(within, within + wanted - done)
      target.set(part, done)
      done += part.length
    }
    return wanted
  }
}

function* chunksOf(source: ByteSource, { start, length }: Packed): Generator<Uint8Array> {
  for (let done = 0; done < length; done += CHUNK_BYTES) {
    yield readBytes(source, start + done, Math.min(CHUNK_BYTES, length - done))
  }
}

/** Unpacks into memory and never to a disk, where confidential data could be left behind. */
export async function inflate(
  source: ByteSource,
  packed: Packed,
  limit: number = LIMITS.unpackedBytes,
): Promise<ByteSource> {
  const format = packed.method === 'gzip' ? 'gzip' : 'zip'
  const unpacked = new Blocks()
  let checksum = 0
  try {
    await pipeline(chunksOf(source, packed), UNPACKERS[packed.method](), async (chunks: AsyncIterable<Uint8Array>) => {
      for await (const chunk of chunks) {
        if (unpacked.size + chunk.length > limit) throw tooLargeToUnpack()
        if (packed.checksum !== undefined) checksum = crc32(chunk, checksum)
        unpacked.append(chunk)
      }
    })
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'Z_BUF_ERROR') throw truncatedFile(format)
    throw code?.startsWith('Z_') ? damagedFile(format, 'it cannot be unpacked') : error
  }
  if (checksum !== (packed.checksum ?? 0)) throw damagedFile(format, 'it fails its checksum')
  return unpacked
}
