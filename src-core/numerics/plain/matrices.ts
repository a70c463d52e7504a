import type { Memory } from './memory.ts'

/** Four running sums, added up in the order of the SIMD lanes. */
function dotByFours(heap: Float64Array, a: number, b: number, rows: number): number {
  let s0 = 0
  let s1 = 0
  let s2 = 0
  let s3 = 0
  for (let i = 0; i < rows; i += 4) {
    s0 += heap[a + i] * heap[b + i]
    s1 += heap[a + i + 1] * heap[b + i + 1]
    s2 += heap[a + i + 2] * heap[b + i + 2]
    s3 += heap[a + i + 3] * heap[b + i + 3]
  }
  return s0 + s2 + (s1 + s3)
}

/** out (draws by width) += weights (draws by groups) times factors (groups by width). */
export function multiply(
  { heap }: Memory,
  weights: number,
  weightStride: number,
  groups: number,
  factors: number,
  width: number,
  out: number,
  outStride: number,
  draws: number,
): void {
  for (let draw = 0; draw < draws; draw++) {
    const target = out + draw * outStride
    for (let group = 0; group < groups; group++) {
      const weight = heap[weights + draw * weightStride + group]
      for (let j = 0; j < width; j++) heap[target + j] += weight * heap[factors + group * width + j]
    }
  }
}

/** Folds a column-major block (rows a multiple of 4) into an upper triangle by Householder reflections. */
export function reflect(
  { heap }: Memory,
  triangle: number,
  block: number,
  stride: number,
  rows: number,
  columns: number,
): void {
  for (let j = 0; j < columns; j++) {
    const pivot = block + j * stride
    const tail = dotByFours(heap, pivot, pivot, rows)
    if (tail === 0) continue
    const row = triangle + j * columns
    const length = Math.sqrt(heap[row + j] * heap[row + j] + tail)
    const head = heap[row + j] + length
    heap[row + j] = length
    for (let other = j + 1; other < columns; other++) {
      const target = block + other * stride
      const factor = (head * heap[row + other] + dotByFours(heap, pivot, target, rows)) / (length * head)
      heap[row + other] = factor * head - heap[row + other]
      for (let i = 0; i < rows; i++) heap[target + i] -= factor * heap[pivot + i]
    }
  }
}

/**
 * Helmert's rotation, in one pass over a column-major block. Each row becomes its weighted deviation from the running
 * mean of its cell, so that the squares add up to those around the final means (West 1979). A cell holds its weight
 * so far and then a mean for each column.
 */
export function deviate(
  { heap, words }: Memory,
  block: number,
  stride: number,
  rows: number,
  columns: number,
  cells: number,
  weights: number,
  means: number,
): void {
  for (let row = 0; row < rows; row++) {
    const cell = means + words[cells + row] * (columns + 1)
    const share = heap[weights + row] / (heap[cell] + heap[weights + row])
    const factor = Math.sqrt(heap[cell] * share)
    heap[cell] += heap[weights + row]
    for (let j = 0; j < columns; j++) {
      const deviation = heap[block + j * stride + row] - heap[cell + 1 + j]
      heap[block + j * stride + row] = factor * deviation
      heap[cell + 1 + j] += share * deviation
    }
  }
}
