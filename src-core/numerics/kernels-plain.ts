import { dotAt } from './vectors.ts'

/** Doubles that `lookUp` may use for its tables. */
export const LOOK_UP_SCRATCH = 8 * 256 * 8

/** Three views of one block of memory. */
interface Memory {
  readonly heap: Float64Array
  readonly words: Int32Array
  readonly bytes: Uint8Array
}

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
function multiply(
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

/** `multiply` for coded weights: a table per chunk of `digits` groups holds its sum under every code. */
function lookUp(
  { heap, bytes }: Memory,
  codes: number,
  codeStride: number,
  chunks: number,
  support: number,
  base: number,
  digits: number,
  factors: number,
  width: number,
  scratch: number,
  out: number,
  outStride: number,
  draws: number,
): void {
  for (let chunk = 0; chunk < chunks; chunk++) {
    for (let j = 0; j < width; j++) {
      heap[scratch] = 0
      for (let digit = 0, filled = 1; digit < digits; digit++, filled *= base) {
        for (let point = base - 1; point >= 0; point--) {
          const step = heap[support + point] * heap[factors + (chunk * digits + digit) * width + j]
          for (let e = 0; e < filled; e++) heap[scratch + point * filled + e] = heap[scratch + e] + step
        }
      }
      for (let draw = 0; draw < draws; draw++) {
        heap[out + draw * outStride + j] += heap[scratch + bytes[codes + draw * codeStride + chunk]]
      }
    }
  }
}

/** For each draw, out += multiplier times the inner product of two runs of `length` values. */
function addProducts(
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
 * Classifies the draws at places `from` to `to` of `order`, each with terms (n0, n1, a, b, c), over all
 * tau = side x / (1 - x) with x from `low` to `high`. A draw is beyond if (n0 + n1 tau)^2 is at least
 * tie tau^2 (a + 2 b tau + c tau^2) throughout, and within if it is at most that: the signs of the quartic's
 * Bernstein coefficients f prove either. `counts` holds three running totals: undecided, beyond and within.
 * Undecided draws move to the front. With `oneSided`, a draw of the other sign is within; with `indefinite`,
 * one whose variance is negative throughout is not counted.
 */
function sortDraws(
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

/** Folds a column-major block (rows a multiple of 4) into an upper triangle by Householder reflections. */
function reflect(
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
 * Row by row, sets the row's target slot to the sum of its factors times its source slots. A slot holds 2 or 8 lanes.
 * Later rows see what earlier ones wrote, so this is a sparse product or a triangular solve as the slots are chosen.
 */
function recur(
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
function dotLanes({ heap }: Memory, left: number, right: number, length: number, lanes: number, out: number): void {
  heap.fill(0, out, out + lanes)
  for (let i = 0; i < length * lanes; i++) heap[out + (i % lanes)] += heap[left + i] * heap[right + i]
}

/** out = left + factor times right over runs of slots, with a factor for each lane. */
function addLanes(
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

/**
 * The inner loops, on one block of memory. Positions count doubles, except `codes` (bytes) and whole
 * numbers (words). Widths are even. The WebAssembly versions in assembly/kernels.ts give the same bits.
 */
export function plainKernels(buffer: ArrayBuffer) {
  const memory = { heap: new Float64Array(buffer), words: new Int32Array(buffer), bytes: new Uint8Array(buffer) }
  return {
    multiply: multiply.bind(undefined, memory),
    lookUp: lookUp.bind(undefined, memory),
    addProducts: addProducts.bind(undefined, memory),
    sortDraws: sortDraws.bind(undefined, memory),
    reflect: reflect.bind(undefined, memory),
    recur: recur.bind(undefined, memory),
    dotLanes: dotLanes.bind(undefined, memory),
    addLanes: addLanes.bind(undefined, memory),
  }
}

export type Kernels = ReturnType<typeof plainKernels>
