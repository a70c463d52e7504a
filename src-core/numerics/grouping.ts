import { everyBlock, inBlocks } from './blocks.ts'
import { wholeZeros, zeros } from './vectors.ts'

/** A partition of rows into the groups 0 to count - 1. */
export interface Grouping {
  readonly codes: Int32Array
  readonly count: number
}

const LARGEST_DIRECT_TABLE = 2 ** 24

export function oneGroup(rows: number): Grouping {
  return { codes: new Int32Array(rows), count: 1 }
}

function countUp(codes: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) codes[i] = i
}

export function eachAlone(rows: number): Grouping {
  const codes = wholeZeros(rows)
  inBlocks(0, rows, (from, to) => countUp(codes, from, to))
  return { codes, count: rows }
}

/** Groups the given rows by value; `values` are the distinct ones, ascending. */
export function groupByValue(
  column: Float64Array | Int32Array,
  rows: Int32Array,
): Grouping & { readonly values: Float64Array } {
  const codes = new Int32Array(rows.length)
  const span = copyWholeNumbers(column, rows, codes)
  if (span && span.high - span.low < Math.min(LARGEST_DIRECT_TABLE, 1024 + 8 * rows.length)) {
    const { count, places } = renumber(codes, span.high - span.low + 1, span.low)
    const values = new Float64Array(count)
    for (let offset = 0; offset < places.length; offset++)
      if (places[offset] >= 0) values[places[offset]] = span.base + span.low + offset
    return { codes, count, values }
  }
  const sorted = new Float64Array(rows.length)
  for (let i = 0; i < rows.length; i++) sorted[i] = column[rows[i]]
  const values = sorted.sort().filter((value, i) => i === 0 || value !== sorted[i - 1])
  for (let i = 0; i < rows.length; i++) codes[i] = positionOf(values, column[rows[i]])
  return { codes, count: values.length, values }
}

interface Offsets {
  readonly base: number
  low: number
  high: number
}

function copyOffsets(
  column: Float64Array | Int32Array,
  rows: Int32Array,
  out: Int32Array,
  range: Offsets,
  from: number,
  to: number,
): boolean {
  const { base } = range
  let { low, high } = range
  for (let i = from; i < to; i++) {
    const offset = (column[rows[i]] - base) | 0
    if (base + offset !== column[rows[i]]) return false
    low = Math.min(low, offset)
    high = Math.max(high, offset)
    out[i] = offset
  }
  range.low = low
  range.high = high
  return true
}

/** Writes the values as offsets from the first, if all are whole numbers near it, and gives the range of the offsets. */
function copyWholeNumbers(column: Float64Array | Int32Array, rows: Int32Array, out: Int32Array): Offsets | undefined {
  const range = { base: column[rows[0]], low: 0, high: 0 }
  if (!Number.isSafeInteger(range.base)) return undefined
  return everyBlock(rows.length, (from, to) => copyOffsets(column, rows, out, range, from, to)) ? range : undefined
}

function mark(codes: Int32Array, low: number, marks: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) marks[codes[i] - low] = 1
}

function translate(codes: Int32Array, low: number, places: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) codes[i] = places[codes[i] - low]
}

/** Numbers the codes from zero without gaps, keeping their order. Each mark becomes its code's new number, or -1. */
function numberMarked(codes: Int32Array, marks: Int32Array, low: number): number {
  let count = 0
  for (let code = 0; code < marks.length; code++) {
    const isUsed = marks[code]
    marks[code] = isUsed ? count : -1
    count += isUsed
  }
  if (count < marks.length || low !== 0) inBlocks(0, codes.length, (from, to) => translate(codes, low, marks, from, to))
  return count
}

/** Closes the gaps between the codes in use, in place. They lie from `low` to `low + limit - 1`. */
export function renumber(codes: Int32Array, limit: number, low = 0): { count: number; places: Int32Array } {
  const places = new Int32Array(limit)
  inBlocks(0, codes.length, (from, to) => mark(codes, low, places, from, to))
  return { count: numberMarked(codes, places, low), places }
}

/** The first position in ascending `values` that holds `value` or more. */
export function positionOf(values: ArrayLike<number>, value: number): number {
  let low = 0
  let high = values.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (values[middle] < value) low = middle + 1
    else high = middle
  }
  return low
}

function markCombinations(
  outer: Int32Array,
  { codes, count }: Grouping,
  out: Int32Array,
  marks: Int32Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    out[i] = outer[i] * count + codes[i]
    marks[out[i]] = 1
  }
}

/** The combinations that occur, ordered by `outer` and then by `inner`. */
export function cross(outer: Grouping, inner: Grouping): Grouping {
  if (inner.count === 1 || inner.codes === outer.codes) return outer
  const rows = outer.codes.length
  const codes = new Int32Array(rows)
  const combinations = outer.count * inner.count
  if (combinations < Math.min(LARGEST_DIRECT_TABLE, 1024 + 8 * rows)) {
    const places = new Int32Array(combinations)
    inBlocks(0, rows, (from, to) => markCombinations(outer.codes, inner, codes, places, from, to))
    return { codes, count: numberMarked(codes, places, 0) }
  }
  const { order } = sortByGroup(outer, sortByGroup(inner).order)
  let count = 0
  for (let i = 0; i < rows; i++) {
    const row = order[i]
    const previous = order[i - 1]
    if (i === 0 || outer.codes[row] !== outer.codes[previous] || inner.codes[row] !== inner.codes[previous]) count++
    codes[row] = count - 1
  }
  return { codes, count }
}

/** In two halves at once, since each count in a run of one code would wait for the one before. */
function countInHalves(codes: Int32Array, counts: Int32Array, from: number, to: number): void {
  const half = codes.length >> 1
  for (let i = from; i < to; i++) {
    counts[codes[i]]++
    counts[codes[half + i]]++
  }
}

function countCodes(codes: Int32Array, counts: Int32Array): void {
  if (codes.length & 1) counts[codes[codes.length - 1]]++
  inBlocks(0, codes.length >> 1, (from, to) => countInHalves(codes, counts, from, to))
}

/** Where each group would start if the rows were sorted by group, and then the number of rows. */
export function groupStarts({ codes, count }: Grouping): Int32Array {
  const starts = new Int32Array(count + 1)
  countCodes(codes, starts.subarray(1))
  for (let g = 0; g < count; g++) starts[g + 1] += starts[g]
  return starts
}

/** A stable counting sort: group g holds `order[starts[g]]` up to `order[starts[g + 1]]`. */
export function sortByGroup(grouping: Grouping, rows?: Int32Array): { order: Int32Array; starts: Int32Array } {
  const { codes } = grouping
  const starts = groupStarts(grouping)
  const order = new Int32Array(codes.length)
  const next = starts.slice()
  inBlocks(0, codes.length, (from, to) => placeRows(codes, rows, next, order, from, to))
  return { order, starts }
}

function placeRows(
  codes: Int32Array,
  rows: Int32Array | undefined,
  next: Int32Array,
  order: Int32Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    const row = rows ? rows[i] : i
    const group = codes[row]
    order[next[group]] = row
    next[group]++
  }
}

function noteParents(fine: Int32Array, coarse: Int32Array, parents: Int32Array, from: number, to: number): boolean {
  for (let i = from; i < to; i++) {
    const parent = parents[fine[i]]
    if (parent === coarse[i]) continue
    if (parent !== -1) return false
    parents[fine[i]] = coarse[i]
  }
  return true
}

/** For each group of `fine`, the group of `coarse` that holds it; undefined if some group straddles two. */
export function parentsIn({ codes, count }: Grouping, coarse: Grouping): Int32Array | undefined {
  const parents = new Int32Array(count).fill(-1)
  return everyBlock(codes.length, (from, to) => noteParents(codes, coarse.codes, parents, from, to))
    ? parents
    : undefined
}

/** Only a yes takes a pass over all the rows, and a simulation asks the same of its frame in every replication. */
const knownNestings = new WeakMap<Grouping, WeakSet<Grouping>>()
const FEWEST_ROWS_TO_REMEMBER = 400

export function isNested(fine: Grouping, coarse: Grouping): boolean {
  if (fine.codes === coarse.codes || knownNestings.get(fine)?.has(coarse)) return true
  if (fine.count < coarse.count || !parentsIn(fine, coarse)) return false
  if (fine.codes.length >= FEWEST_ROWS_TO_REMEMBER)
    knownNestings.set(fine, (knownNestings.get(fine) ?? new WeakSet()).add(coarse))
  return true
}

/** The grouping as it applies to a selection of its rows. */
export function pickRows<T extends Grouping>(grouping: T, rows: Int32Array): T {
  return { ...grouping, codes: pickCodes(grouping.codes, rows) }
}

function pick(codes: Int32Array, rows: Int32Array, out: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) out[i] = codes[rows[i]]
}

export function pickCodes(codes: Int32Array, rows: Int32Array): Int32Array {
  const picked = new Int32Array(rows.length)
  inBlocks(0, rows.length, (from, to) => pick(codes, rows, picked, from, to))
  return picked
}

export function groupSizes(grouping: Grouping): Float64Array {
  const counts = new Int32Array(grouping.count)
  countCodes(grouping.codes, counts)
  const sizes = zeros(grouping.count)
  sizes.set(counts)
  return sizes
}

function meetsEachOnce(
  { codes: outer }: Grouping,
  { codes: inner, count }: Grouping,
  seen: Uint8Array,
  from: number,
  to: number,
): boolean {
  for (let i = from; i < to; i++) {
    const cell = outer[i] * count + inner[i]
    if (seen[cell]) return false
    seen[cell] = 1
  }
  return true
}

const knownApart = new WeakMap<Int32Array, Int32Array>()

/** Whether no two rows share both groups. Where that is not quick to see, it answers false. */
export function tellRowsApart(a: Grouping, b: Grouping): boolean {
  const rows = a.codes.length
  const combinations = a.count * b.count
  if (combinations < rows || combinations > 32 * rows || combinations >= 2 ** 31) return false
  if (knownApart.get(a.codes) === b.codes) return true
  const seen = new Uint8Array(combinations)
  const areApart = everyBlock(rows, (from, to) => meetsEachOnce(a, b, seen, from, to))
  if (areApart) knownApart.set(a.codes, b.codes)
  return areApart
}
