import type { Memory } from './memory.ts'

/**
 * Row by row, sets the row's target slot to the sum of its factors times its source slots. A slot holds 2 or 8 lanes.
 * Later rows see what earlier ones wrote, so this is a sparse product or a triangular solve as the slots are chosen.
 */
export function recur(
  { heap, words }: Memory,
  starts: number,
  targets: number,
  sources: number,
  factors: number,
  rows: number,
  slots: number,
  lanes: number,
): void {
  for (let row = 0; row < rows; row++) {
    for (let lane = slots; lane < slots + lanes; lane++) {
      let total = 0
      for (let e = words[starts + row]; e < words[starts + row + 1]; e++)
        total += heap[factors + e] * heap[lane + words[sources + e] * lanes]
      heap[lane + words[targets + row] * lanes] = total
    }
  }
}

/** The inner product of two runs of slots, lane by lane. */
export function dotLanes(
  { heap }: Memory,
  left: number,
  right: number,
  length: number,
  lanes: number,
  out: number,
): void {
  heap.fill(0, out, out + lanes)
  for (let i = 0; i < length * lanes; i++) heap[out + (i % lanes)] += heap[left + i] * heap[right + i]
}

/** out = left + factor times right over runs of slots, with a factor for each lane. */
export function addLanes(
  { heap }: Memory,
  out: number,
  left: number,
  factors: number,
  right: number,
  length: number,
  lanes: number,
): void {
  for (let i = 0; i < length * lanes; i++)
    heap[out + i] = heap[left + i] + heap[factors + (i % lanes)] * heap[right + i]
}
