import { Random } from '../random.ts'
import { dotAt } from '../vectors.ts'
import type { Memory } from './memory.ts'

/**
 * A table for each chunk of `digits` groups, with a row of `width` sums for every code of their weights. A code is a
 * number in the given base, whose lowest digit picks the first group's point of the support.
 */
export function buildTables(
  { heap }: Memory,
  support: number,
  base: number,
  digits: number,
  groups: number,
  factors: number,
  factorStride: number,
  width: number,
  tables: number,
): void {
  for (let group = 0, table = tables; group < groups; table += base ** digits * width) {
    heap.fill(0, table, table + width)
    for (let digit = 0, filled = width; digit < digits; digit++, group++, filled *= base) {
      for (let point = base - 1; point >= 0; point--) {
        for (let at = 0; at < filled; at++) {
          const factor = group < groups ? heap[factors + group * factorStride + (at % width)] : 0
          heap[table + point * filled + at] = heap[table + at] + heap[support + point] * factor
        }
      }
    }
  }
}

/**
 * `multiply` for coded weights: each draw's row of `out` gains a row of each table. Its codes have `bits` bits each.
 * A word for each chunk after the tables may be overwritten.
 */
export function sumTables(
  { heap, bytes }: Memory,
  codes: number,
  codeStride: number,
  firstBit: number,
  bits: number,
  chunks: number,
  tables: number,
  entries: number,
  width: number,
  out: number,
  outStride: number,
  draws: number,
): void {
  for (let draw = 0; draw < draws; draw++) {
    for (let chunk = 0, bit = firstBit; chunk < chunks; chunk++, bit += bits) {
      const byte = codes + draw * codeStride + (bit >> 3)
      const code = ((bytes[byte] | (bytes[byte + 1] << 8)) >> (bit & 7)) & ((1 << bits) - 1)
      const row = tables + (chunk * entries + code) * width
      for (let j = 0; j < width; j++) heap[out + draw * outStride + j] += heap[row + j]
    }
  }
}

/** For each draw, out += multiplier times the inner product of two runs of `length` values. */
export function addProducts(
  { heap }: Memory,
  left: number,
  leftStride: number,
  right: number,
  rightStride: number,
  length: number,
  multiplier: number,
  out: number,
  outStride: number,
  draws: number,
): void {
  for (let draw = 0; draw < draws; draw++) {
    heap[out + draw * outStride] +=
      multiplier * dotAt(heap, left + draw * leftStride, heap, right + draw * rightStride, length)
  }
}

/**
 * In each draw every group picks one of its values at random, and these are added up with the groups' multipliers.
 * A group's plan takes two doubles: the multiplier, then a word each for where its values lie and how many they are.
 * `state` is that of a `Random`, which moves on.
 */
export function sumDonors(
  { heap, words }: Memory,
  state: number,
  plans: number,
  groups: number,
  out: number,
  draws: number,
): void {
  const random = new Random()
  random.readState(words, state)
  for (let draw = 0; draw < draws; draw++) {
    let total = 0
    for (let plan = plans; plan < plans + 2 * groups; plan += 2)
      total += heap[plan] * heap[words[2 * plan + 2] + random.below(words[2 * plan + 3])]
    heap[out + draw] = total
  }
  random.writeState(words, state)
}
