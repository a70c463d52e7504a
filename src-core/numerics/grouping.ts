import { type Destination, wholeZeros, zeros } from './vectors.ts'

/** A partition of rows into the groups 0 to count - 1. */
export interface Grouping {
  readonly codes: Int32Array
  readonly count: number
}

const LARGEST_DIRECT_TABLE = 2 ** 24

export function oneGroup(rows: number): Grouping {
  return { codes: new Int32Array(rows), count: 1 }
}

export function eachAlone(rows: number): Grouping {
  const codes = wholeZeros(rows)
  for (let i = 0; i < rows; i++) codes[i] = i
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

/** Writes the values as offsets from the first, if all are whole numbers near it, and gives the range of the offsets. */
function copyWholeNumbers(column: Float64Array | Int32Array, rows: Int32Array, out: Int32Array) {
  const base = column[rows[0]]
  if (!Number.isSafeInteger(base)) return undefined
  let low = 0
  let high = 0
  for (let i = 0; i < rows.length; i++) {
    const offset = (column[rows[i]] - base) | 0
    if (base + offset !== column[rows[i]]) return undefined
    if (offset < low) low = offset
    if (offset > high) high = offset
    out[i] = offset
  }
  return { base, low, high }
}

function mark(codes: Int32Array, low: number, marks: Int32Array): void {
  for (let i = 0; i < codes.length; i++) marks[codes[i] - low] = 1
}

function translate(codes: Int32Array, low: number, places: Int32Array): void {
  for (let i = 0; i < codes.length; i++) codes[i] = places[codes[i] - low]
}

/** Numbers the codes from zero without gaps, keeping their order. Each mark becomes its code's new number, or -1. */
function numberMarked(codes: Int32Array, marks: Int32Array, low: number): number {
  let count = 0
  for (let code = 0; code < marks.length; code++) {
    const isUsed = marks[code]
    marks[code] = isUsed ? count : -1
    count += isUsed
  }
  if (count < marks.length || low !== 0) translate(codes, low, marks)
  return count
}

function renumber(codes: Int32Array, limit: number, low = 0): { count: number; places: Int32Array } {
  const places = new Int32Array(limit)
  mark(codes, low, places)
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

function markCombinations(outer: Int32Array, { codes, count }: Grouping, out: Int32Array, marks: Int32Array): void {
  for (let i = 0; i < out.length; i++) {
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
    markCombinations(outer.codes, inner, codes, places)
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
function countCodes(codes: Int32Array, counts: Int32Array): void {
  const half = codes.length >> 1
  if (codes.length & 1) counts[codes[codes.length - 1]]++
  for (let i = 0; i < half; i++) {
    counts[codes[i]]++
    counts[codes[half + i]]++
  }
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
  placeRows(codes, rows, starts.slice(), order)
  return { order, starts }
}

function placeRows(codes: Int32Array, rows: Int32Array | undefined, next: Int32Array, order: Int32Array): void {
  for (let i = 0; i < codes.length; i++) {
    const row = rows ? rows[i] : i
    const group = codes[row]
    order[next[group]] = row
    next[group]++
  }
}

/** For each group of `fine`, the group of `coarse` that holds it; undefined if some group straddles two. */
export function parentsIn(fine: Grouping, coarse: Grouping): Int32Array | undefined {
  const parents = new Int32Array(fine.count).fill(-1)
  const fineCodes = fine.codes
  const coarseCodes = coarse.codes
  for (let i = 0; i < fineCodes.length; i++) {
    const parent = parents[fineCodes[i]]
    if (parent === coarseCodes[i]) continue
    if (parent !== -1) return undefined
    parents[fineCodes[i]] = coarseCodes[i]
  }
  return parents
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

export function pickCodes(codes: Int32Array, rows: Int32Array): Int32Array {
  const picked = new Int32Array(rows.length)
  for (let i = 0; i < rows.length; i++) picked[i] = codes[rows[i]]
  return picked
}

export function groupSizes(grouping: Grouping): Float64Array {
  const counts = new Int32Array(grouping.count)
  countCodes(grouping.codes, counts)
  const sizes = zeros(grouping.count)
  sizes.set(counts)
  return sizes
}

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
export function addGroupDots(
  codes: Int32Array,
  a: Float64Array,
  b: Float64Array,
  sums: Float64Array,
  from = 0,
  to = codes.length,
): void {
  if (from === to) return
  if (hasShortRuns(codes, from, to)) return scatterProducts(codes, a, b, sums, from, to)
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

/** Takes from each row its factor times its group's value. */
export function subtractByGroup(
  vector: Float64Array,
  codes: Int32Array,
  factors: Float64Array,
  values: Float64Array,
  from = 0,
  to = codes.length,
): void {
  for (let i = from; i < to; i++) vector[i] -= factors[i] * values[codes[i]]
}

function meetsEachOnce({ codes: outer }: Grouping, { codes: inner, count }: Grouping, seen: Uint8Array): boolean {
  for (let i = 0; i < outer.length; i++) {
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
  const areApart = meetsEachOnce(a, b, new Uint8Array(combinations))
  if (areApart) knownApart.set(a.codes, b.codes)
  return areApart
}

/** Items that are joined pair by pair into connected parts (union-find). */
export class Links {
  readonly #root: Int32Array

  constructor(items: number) {
    this.#root = eachAlone(items).codes
  }

  #find(item: number): number {
    const root = this.#root
    let node = item
    while (root[node] !== node) {
      root[node] = root[root[node]]
      node = root[node]
    }
    return node
  }

  join(a: number, b: number): void {
    this.#root[this.#find(b)] = this.#find(a)
  }

  parts(): Grouping {
    const codes = this.#root.map((_, item) => this.#find(item))
    return { codes, count: renumber(codes, codes.length).count }
  }
}

/** The number of sets of groups that rows link together across two groupings. */
export function countComponents(a: Grouping, b: Grouping): number {
  const links = new Links(a.count + b.count)
  for (let i = 0; i < a.codes.length; i++) links.join(a.count + b.codes[i], a.codes[i])
  return links.parts().count
}
