import { createHash } from 'node:crypto'
import { setImmediate } from 'node:timers/promises'
import { CHUNK_BYTES } from '../../src-core/data/import/bytes.ts'
import { withFile } from './file-source.ts'

/** SHA-256 in hexadecimal, as `sha256sum` prints it. */
export function fileChecksum(path: string): Promise<string> {
  return withFile(path, async (source) => {
    const hash = createHash('sha256')
    const chunk = new Uint8Array(4 * CHUNK_BYTES)
    for (let offset = 0; offset < source.size; offset += chunk.length) {
      hash.update(chunk.subarray(0, source.readInto(chunk, offset)))
      await setImmediate()
    }
    return hash.digest('hex')
  })
}
