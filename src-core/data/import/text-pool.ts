import { formatCount } from '../../contract/count.ts'
import { UserError } from '../../contract/errors.ts'
import { mergeLevels } from '../column.ts'
import { LIMITS } from '../limits.ts'
import type { TextColumn } from '../table.ts'
import { withRoom } from './bytes.ts'
import type { CellDecoder } from './encoding.ts'

const FNV_OFFSET = 0x811c9dc5
const FNV_PRIME = 0x01000193
const MAX_POOL_BYTES = 2 ** 31

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = FNV_OFFSET | 0
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME)
  // Serial identifiers differ only in their last bytes, so the bits are mixed once more.
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  return hash ^ (hash >>> 13)
}

/** Numbers a column's distinct cells by their bytes, so that each becomes a string once and not once a row. */
export class TextPool {
  private readonly name: string
  private bytes = new Uint8Array(64)
  /** Text `code` runs from `offsets[code]` to `offsets[code + 1]`. */
  private offsets = new Uint32Array(16)
  /** An open hash table of code + 1; 0 is free. */
  private slots = new Int32Array(16)
  private size = 0

  constructor(name: string) {
    this.name = name
  }

  /** -1 for an empty cell. */
  codeOf(source: Uint8Array, start: number, end: number): number {
    if (start === end) return -1
    const { bytes, offsets, slots } = this
    const mask = slots.length - 1
    let slot = hashOf(source, start, end) & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = slots[slot] - 1
      const shift = offsets[code] - start
      if (offsets[code + 1] - shift !== end) continue
      let at = start
      while (at < end && source[at] === bytes[at + shift]) at++
      if (at === end) return code
    }
    slots[slot] = this.size + 1
    return this.add(source, start, end)
  }

  private add(source: Uint8Array, start: number, end: number): number {
    const code = this.size
    this.size++
    const used = this.offsets[code]
    if (this.size > LIMITS.distinctTexts || used + end - start > MAX_POOL_BYTES) {
      throw new UserError(
        `The column "${this.name}" has more than ${formatCount(LIMITS.distinctTexts)} different texts, or over 2 GB of them.`,
        'Save a copy of the file without that column and open that.',
      )
    }
    this.bytes = withRoom(this.bytes, used + end - start)
    const { bytes } = this
    for (let at = start; at < end; at++) bytes[used + at - start] = source[at]
    this.offsets = withRoom(this.offsets, code + 2)
    this.offsets[code + 1] = used + end - start
    if (2 * this.size > this.slots.length) this.rehash()
    return code
  }

  private rehash(): void {
    const slots = new Int32Array(2 * this.slots.length)
    this.slots = slots
    for (let code = 0; code < this.size; code++) {
      let slot = hashOf(this.bytes, this.offsets[code], this.offsets[code + 1]) & (slots.length - 1)
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1)
      slots[slot] = code + 1
    }
  }

  /** Blank texts become missing. */
  toColumn(codes: Int32Array, decoder: CellDecoder, label?: string): TextColumn {
    let unchanged = true
    const levels = Array.from({ length: this.size }, (_, code) => {
      const bytes = this.bytes.subarray(this.offsets[code], this.offsets[code + 1])
      const text = decoder.decode(bytes)
      unchanged &&= text.length === bytes.length
      return text
    })
    const column: TextColumn = { name: this.name, label, kind: 'text', codes, levels }
    return unchanged ? column : mergeLevels(column, (text) => text || null)
  }
}
