// Sums of vectors within groups.
import { BLOCK, inBlocks } from './blocks.ts'
import type { Grouping } from './grouping.ts'
import { type Destination, zeros } from './vectors.ts'

export function groupSums({ codes, count }: Grouping, values: Float64Array): Float64Array {
  const sums = zeros(count)
  for (let i = 0; i < codes.length; i++) sums[codes[i]] += values[i]
  return sums
}

/** The inner product of `a` and `b` within each group. */
export function groupDots({ codes, count }: Grouping, a: Float64Array, b: Float64Array): Float64Array {
  const sums = zeros(count)
  addGroupDots(codes, a, b, sums)
  return sums
}

const PROBED_ROWS = 256

/** Whether the groups change so often that watching for it would cost more than it saves. */
function hasShortRuns(codes: Int32Array, from: number, to: number): boolean {
  if (to - from < 16 * PROBED_ROWS) return false
  let changes = 0
  for (let i = (from + to) >> 1, end = i + PROBED_ROWS; i < end; i++) changes += +(codes[i] !== codes[i + 1])
  return 16 * changes > PROBED_ROWS
}

function scatterProducts(
  codes: Int32Array,
  a: Float64Array,
  b: Float64Array,
  sums: Float64Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) sums[codes[i]] += a[i] * b[i]
}

/** Rows mostly come in runs of one group, so the running sum is stored only when the group changes. */
function addByRuns(
  codes: Int32Array,
  a: Float64Array,
  b: Float64Array,
  sums: Float64Array,
  from: number,
  to: number,
): void {
  let group = codes[from]
  let total = sums[group]
  for (let i = from; i < to; i++) {
    if (codes[i] !== group) {
      sums[group] = total
      group = codes[i]
      total = sums[group]
    }
    total += a[i] * b[i]
  }
  sums[group] = total
}

export function addGroupDots(
  codes: Int32Array,
  a: Float64Array,
  b: Float64Array,
  sums: Float64Array,
  from = 0,
  to = codes.length,
): void {
  if (from === to) return
  const add = hasShortRuns(codes, from, to) ? scatterProducts : addByRuns
  if (to - from <= BLOCK) add(codes, a, b, sums, from, to)
  else inBlocks(from, to, add.bind(null, codes, a, b, sums))
}

/** The same into a column of a matrix with one row for each group. */
export function addGroupDotsToColumn(codes: Int32Array, a: Float64Array, b: Float64Array, column: Destination): void {
  const { out, at, stride } = column
  let total = 0
  for (let i = 0; i < codes.length; i++) {
    total += a[i] * b[i]
    if (i + 1 < codes.length && codes[i + 1] === codes[i]) continue
    out[at + codes[i] * stride] += total
    total = 0
  }
}

function subtractBlock(
  vector: Float64Array,
  codes: Int32Array,
  factors: Float64Array,
  values: Float64Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) vector[i] -= factors[i] * values[codes[i]]
}

/** Takes from each row its factor times its group's value. */
export function subtractByGroup(
  vector: Float64Array,
  codes: Int32Array,
  factors: Float64Array,
  values: Float64Array,
  from = 0,
  to = codes.length,
): void {
  if (to - from <= BLOCK) subtractBlock(vector, codes, factors, values, from, to)
  else inBlocks(from, to, subtractBlock.bind(null, vector, codes, factors, values))
}
