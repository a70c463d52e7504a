import type { Memory } from './memory.ts'

/** Takes from each row its factor times its group's value. */
export function subtractByGroup(
  { heap, words }: Memory,
  vector: number,
  codes: number,
  factors: number,
  values: number,
  rows: number,
): void {
  for (let row = 0; row < rows; row++) heap[vector + row] -= heap[factors + row] * heap[values + words[codes + row]]
}

/** Adds to each group's sum the inner product over its rows, a run of them at a time. */
export function addGroupDots(
  { heap, words }: Memory,
  codes: number,
  left: number,
  right: number,
  sums: number,
  rows: number,
): void {
  let total = 0
  for (let row = 0; row < rows; row++) {
    total += heap[left + row] * heap[right + row]
    if (row + 1 < rows && words[codes + row + 1] === words[codes + row]) continue
    heap[sums + words[codes + row]] += total
    total = 0
  }
}

/** The sum of (x (u - estimate x))^2 over an even number of rows. */
export function sumSquaredScores(
  { heap }: Memory,
  regressor: number,
  residuals: number,
  estimate: number,
  rows: number,
): number {
  const sums = [0, 0]
  for (let row = 0; row < rows; row++) {
    const score = heap[regressor + row] * (heap[residuals + row] - estimate * heap[regressor + row])
    sums[row & 1] += score * score
  }
  return sums[0] + sums[1]
}
