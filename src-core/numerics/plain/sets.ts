import type { Memory } from './memory.ts'

/**
 * Classifies the draws at places `from` to `to` of `order`, each with terms (n0, n1, a, b, c), over all
 * tau = side x / (1 - x) with x from `low` to `high`. A draw is beyond if (n0 + n1 tau)^2 is at least
 * tie tau^2 (a + 2 b tau + c tau^2) throughout, and within if it is at most that: the signs of the quartic's
 * Bernstein coefficients f prove either. `counts` holds three running totals: undecided, beyond and within.
 * Undecided draws move to the front. With `oneSided`, a draw of the other sign is within; with `indefinite`,
 * one whose variance is negative throughout is not counted.
 */
export function sortDraws(
  { heap, words }: Memory,
  terms: number,
  order: number,
  from: number,
  to: number,
  low: number,
  high: number,
  side: number,
  tie: number,
  oneSided: number,
  indefinite: number,
  counts: number,
): void {
  const w0 = 1 - low
  const w1 = 1 - high
  const t0 = tie * low * low
  const t1 = tie * 2 * low * high
  const t2 = tie * high * high
  for (let i = from; i < to; i++) {
    const draw = words[order + i]
    const at = terms + 5 * draw
    const n0 = side * heap[at]
    const n1 = heap[at + 1]
    const a = heap[at + 2]
    const b = side * heap[at + 3]
    const c = heap[at + 4]
    const left = n0 * w0 + n1 * low
    const right = n0 * w1 + n1 * high
    const q0 = a * w0 * w0 + 2 * b * w0 * low + c * low * low
    const q1 = 2 * (a * w0 * w1 + b * (w0 * high + w1 * low) + c * low * high)
    const q2 = a * w1 * w1 + 2 * b * w1 * high + c * high * high
    if (indefinite && Math.max(q0, q1, q2) <= 0) continue
    const m0 = left * w0
    const m1 = left * w1 + right * w0
    const m2 = right * w1
    const f = [
      m0 * m0 - t0 * q0,
      2 * m0 * m1 - t0 * q1 - t1 * q0,
      m1 * m1 + 2 * m0 * m2 - t0 * q2 - t1 * q1 - t2 * q0,
      2 * m1 * m2 - t1 * q2 - t2 * q1,
      m2 * m2 - t2 * q2,
    ]
    const valid = !indefinite || Math.min(q0, q1, q2) >= 0
    if (valid && (!oneSided || Math.min(left, right) >= 0) && Math.min(...f) >= 0) words[counts + 1]++
    else if (valid && ((oneSided && Math.max(left, right) <= 0) || Math.max(...f) <= 0)) words[counts + 2]++
    else {
      words[order + i] = words[order + words[counts]]
      words[order + words[counts]] = draw
      words[counts]++
    }
  }
}

/**
 * Writes an order in which the draws whose squared statistic may pass `reach` at some tau come first, and counts them.
 * By Cauchy and Schwarz it is at most n'V^-1 n, with n = (n0, n1) and V = (a, b; b, c).
 */
export function frontFarDraws(
  { heap, words }: Memory,
  terms: number,
  order: number,
  draws: number,
  reach: number,
): number {
  let front = 0
  for (let draw = 0; draw < draws; draw++) {
    const [n0, n1, a, b, c] = heap.subarray(terms + 5 * draw, terms + 5 * draw + 5)
    const determinant = a * c - b * b
    const isBounded = a > 0 && determinant > 1e-6 * a * c
    const isNear = isBounded && c * n0 * n0 - 2 * b * n0 * n1 + a * n1 * n1 < reach * determinant
    words[order + (isNear ? draws - 1 - (draw - front) : front)] = draw
    if (!isNear) front++
  }
  return front
}
