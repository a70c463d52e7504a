import { zeros } from './vectors.ts'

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
  const codes = new Int32Array(rows)
  for (let i = 0; i < rows; i++) codes[i] = i
  return { codes, count: rows }
}

/** Groups the given rows by value; `values` are the distinct ones, ascending. */
export function groupByValue(
  column: Float64Array | Int32Array,
  rows: Int32Array,
): Grouping & { readonly values: Float64Array } {
  const codes = new Int32Array(rows.length)
  let low = Infinity
  let high = -Infinity
  let whole = true
  for (let i = 0; i < rows.length; i++) {
    const value = column[rows[i]]
    if (value < low) low = value
    if (value > high) high = value
    if (value !== Math.floor(value)) whole = false
  }
  if (whole && high - low >= 0 && high - low < Math.min(LARGEST_DIRECT_TABLE, 1024 + 8 * rows.length)) {
    for (let i = 0; i < rows.length; i++) codes[i] = column[rows[i]] - low
    const used = renumber(codes, high - low + 1)
    return { codes, count: used.length, values: Float64Array.from(used, (offset) => offset + low) }
  }
  const sorted = new Float64Array(rows.length)
  for (let i = 0; i < rows.length; i++) sorted[i] = column[rows[i]]
  const values = sorted.sort().filter((value, i) => i === 0 || value !== sorted[i - 1])
  for (let i = 0; i < rows.length; i++) codes[i] = positionOf(values, column[rows[i]])
  return { codes, count: values.length, values }
}

/** Closes the gaps between codes below `limit`, keeping their order, and returns the codes that were in use. */
function renumber(codes: Int32Array, limit: number): number[] {
  const position = new Int32Array(limit)
  for (let i = 0; i < codes.length; i++) position[codes[i]] = 1
  const used: number[] = []
  for (let code = 0; code < limit; code++) {
    if (!position[code]) continue
    position[code] = used.length
    used.push(code)
  }
  if (used.length < limit) for (let i = 0; i < codes.length; i++) codes[i] = position[codes[i]]
  return used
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

/** The combinations that occur, ordered by `outer` and then by `inner`. */
export function cross(outer: Grouping, inner: Grouping): Grouping {
  if (inner.count === 1 || inner === outer) return outer
  const rows = outer.codes.length
  const codes = new Int32Array(rows)
  const combinations = outer.count * inner.count
  if (combinations < Math.min(LARGEST_DIRECT_TABLE, 1024 + 8 * rows)) {
    for (let i = 0; i < rows; i++) codes[i] = outer.codes[i] * inner.count + inner.codes[i]
    return { codes, count: renumber(codes, combinations).length }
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

/** A stable counting sort: group g holds `order[starts[g]]` up to `order[starts[g + 1]]`. */
export function sortByGroup({ codes, count }: Grouping, rows?: Int32Array): { order: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(count + 1)
  for (let i = 0; i < codes.length; i++) starts[codes[i] + 1]++
  for (let g = 0; g < count; g++) starts[g + 1] += starts[g]
  const next = starts.slice()
  const order = new Int32Array(codes.length)
  for (let i = 0; i < codes.length; i++) {
    const row = rows ? rows[i] : i
    const group = codes[row]
    order[next[group]] = row
    next[group]++
  }
  return { order, starts }
}

/** For each group of `fine`, the group of `coarse` that holds it; undefined if some group straddles two. */
export function parentsIn(fine: Grouping, coarse: Grouping): Int32Array | undefined {
  const parents = new Int32Array(fine.count).fill(-1)
  for (let i = 0; i < fine.codes.length; i++) {
    const group = fine.codes[i]
    if (parents[group] === -1) parents[group] = coarse.codes[i]
    else if (parents[group] !== coarse.codes[i]) return undefined
  }
  return parents
}

export function isNested(fine: Grouping, coarse: Grouping): boolean {
  return fine === coarse || (fine.count >= coarse.count && parentsIn(fine, coarse) !== undefined)
}

/** The grouping as it applies to a selection of its rows. */
export function pickRows<T extends Grouping>(grouping: T, rows: Int32Array): T {
  const codes = new Int32Array(rows.length)
  for (let i = 0; i < rows.length; i++) codes[i] = grouping.codes[rows[i]]
  return { ...grouping, codes }
}

export function groupSizes({ codes, count }: Grouping): Float64Array {
  const sizes = zeros(count)
  for (let i = 0; i < codes.length; i++) sizes[codes[i]]++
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
  for (let i = 0; i < codes.length; i++) sums[codes[i]] += a[i] * b[i]
  return sums
}

/** The number of sets of groups that rows link together across two groupings. */
export function countComponents(a: Grouping, b: Grouping): number {
  const root = eachAlone(a.count + b.count).codes
  const find = (start: number): number => {
    let node = start
    while (root[node] !== node) {
      root[node] = root[root[node]]
      node = root[node]
    }
    return node
  }
  let components = root.length
  for (let i = 0; i < a.codes.length; i++) {
    const left = find(a.codes[i])
    const right = find(a.count + b.codes[i])
    if (left === right) continue
    root[left] = right
    components--
  }
  return components
}
