// S = Z'Z - Z'D (D'D)⁻¹ D'Z, with D the main set's dummies, whose D'D is diagonal, and Z those of the other sets.
import { Cholesky } from '../numerics/cholesky.ts'
import { sortByGroup } from '../numerics/grouping.ts'
import { SparseBuilder, type SparseRows, type SparseSymmetric, transpose } from '../numerics/sparse.ts'
import { sum, zeros } from '../numerics/vectors.ts'
import { type EffectLayout, setOfLevels } from './effect-layout.ts'

/** A main level that meets more levels than these, in all or in the largest other set, is not written out in S. */
const MOST_MET = { inAll: 64, inLargest: 12 }
const MOST_IN_SMALL_SET = 100

/** Multiplications in writing S out in full. */
export function formingCost({ overlaps: { starts } }: EffectLayout): number {
  let work = 0
  for (let level = 0; level + 1 < starts.length; level++) work += (starts[level + 1] - starts[level]) ** 2
  return work
}

/** The pivoted factor of the dense S, which also gives its exact rank. */
export function factorSchur({ rootWeights, mainWeights, others, otherLevels: size, overlaps }: EffectLayout): Cholesky {
  const { starts, columns, values: shares } = overlaps
  const schur = zeros(size * size)
  for (const left of others) {
    for (const right of others) {
      for (let i = 0; i < left.length; i++) schur[left[i] * size + right[i]] += rootWeights[i] * rootWeights[i]
    }
  }
  const weights = zeros(size).map((_, level) => schur[level * size + level])
  for (let level = 0; level + 1 < starts.length; level++) {
    for (let e = starts[level]; e < starts[level + 1]; e++) {
      const row = columns[e] * size
      const weight = shares[e] * mainWeights[level]
      for (let f = starts[level]; f < starts[level + 1]; f++) schur[row + columns[f]] -= weight * shares[f]
    }
  }
  return new Cholesky(schur, size, weights)
}

export interface SparseSchur extends SparseSymmetric {
  /** The diagonal with the low-rank part taken off. */
  readonly wholeDiagonal: Float64Array
  /** 1 for the main levels that make up the low-rank part. */
  readonly isWide: Uint8Array
}

function wideLevels({ sets, overlaps: { starts, columns } }: EffectLayout): Uint8Array {
  return new Uint8Array(starts.length - 1).map((_, level) => {
    const met = starts[level + 1] - starts[level]
    const beyond = starts[level] + MOST_MET.inLargest
    return +(met > MOST_MET.inAll || (met > MOST_MET.inLargest && columns[beyond] < sets[1].count))
  })
}

/** One row of S in the making: its entries by column, and the columns that may have one. */
interface OpenRow {
  readonly entries: Float64Array
  readonly touched: number[]
}

/** Z'Z: the weight that the given data rows have in each level of a later set. */
function addSharedWeights(
  { entries, touched }: OpenRow,
  rows: Int32Array,
  codes: Int32Array,
  roots: Float64Array,
): void {
  for (let i = 0; i < rows.length; i++) {
    const column = codes[rows[i]]
    if (entries[column] === 0) touched.push(column)
    entries[column] += roots[rows[i]] * roots[rows[i]]
  }
}

/** Z'D (D'D)⁻¹ D'Z beyond the diagonal. `meeting` holds the overlaps by other level, and wide levels weigh zero. */
function subtractOverlaps(
  { entries, touched }: OpenRow,
  level: number,
  { starts, columns, values: shares }: SparseRows,
  meeting: SparseRows,
  mainWeights: Float64Array,
): void {
  for (let m = meeting.starts[level], last = meeting.starts[level + 1]; m < last; m++) {
    const main = meeting.columns[m]
    const weight = meeting.values[m] * mainWeights[main]
    if (weight === 0) continue
    for (let e = starts[main], end = starts[main + 1]; e < end; e++) {
      const column = columns[e]
      if (column <= level) continue
      const entry = entries[column]
      if (entry === 0) touched.push(column)
      entries[column] = entry - weight * shares[e]
    }
  }
}

/** The same among the levels from `first` on, written out. */
interface Corner {
  readonly first: number
  readonly size: number
  readonly entries: Float64Array
}

/** Most main levels meet most levels of a small set, such as years, so one pass serves all the rows of those sets. */
function cornerOf({ sets, otherLevels, overlaps }: EffectLayout, mainWeights: Float64Array): Corner {
  const { starts, columns, values: shares } = overlaps
  const size = sum(sets.slice(1).map(({ count }) => (count <= MOST_IN_SMALL_SET ? count : 0)))
  const first = otherLevels - size
  const entries = new Float64Array(size * size)
  for (let main = 0; main < mainWeights.length; main++) {
    if (mainWeights[main] === 0) continue
    for (let e = starts[main], end = starts[main + 1]; e < end; e++) {
      if (columns[e] < first) continue
      const row = (columns[e] - first) * size - first
      const weight = shares[e] * mainWeights[main]
      for (let f = e + 1; f < end; f++) entries[row + columns[f]] += weight * shares[f]
    }
  }
  return { first, size, entries }
}

/** Each pair of levels is on one side of the corner's diagonal or the other, as they came. */
function subtractCornerRow({ entries, touched }: OpenRow, level: number, corner: Corner): void {
  const { first, size } = corner
  const own = level - first
  for (let other = own + 1; other < size; other++) {
    touched.push(first + other)
    entries[first + other] -= corner.entries[own * size + other] + corner.entries[other * size + own]
  }
}

/** The part of S above its diagonal, without what the wide levels take off. */
function upperTriangle(layout: EffectLayout, isWide: Uint8Array): SparseRows {
  const { rootWeights, mainWeights, sets, others, otherLevels, overlaps } = layout
  const meeting = transpose(overlaps, otherLevels)
  const narrowWeights = mainWeights.map((weight, main) => (isWide[main] ? 0 : weight))
  const upper = new SparseBuilder(overlaps.columns.length >> 1)
  const corner = cornerOf(layout, narrowWeights)
  const entries = new Float64Array(otherLevels)
  let level = 0
  sets.slice(1).forEach((set, place) => {
    const laterSets = others.slice(place + 1)
    const sorted = laterSets.length > 0 ? sortByGroup(set) : undefined
    for (let own = 0; own < set.count; own++, level++) {
      const row: OpenRow = { entries, touched: [] }
      const rows = sorted?.order.subarray(sorted.starts[own], sorted.starts[own + 1])
      if (rows) for (const codes of laterSets) addSharedWeights(row, rows, codes, rootWeights)
      if (level < corner.first) subtractOverlaps(row, level, overlaps, meeting, narrowWeights)
      else subtractCornerRow(row, level, corner)
      for (const column of row.touched) {
        if (entries[column] !== 0) upper.push(column, entries[column])
        entries[column] = 0
      }
      upper.endRow()
    }
  })
  return upper.build()
}

/**
 * Each set's block has rows that add up to zero. Taking the diagonal from that keeps rounding from giving S tiny
 * eigenvalues where it has none, on which an iteration would stall.
 */
function balancingDiagonal(layout: EffectLayout, { starts, columns, values }: SparseRows): Float64Array {
  const owners = setOfLevels(layout)
  const diagonal = new Float64Array(layout.otherLevels)
  for (let level = 0; level < diagonal.length; level++) {
    for (let e = starts[level]; e < starts[level + 1]; e++) {
      if (owners[columns[e]] !== owners[level]) continue
      diagonal[level] -= values[e]
      diagonal[columns[e]] -= values[e]
    }
  }
  return diagonal
}

export function sparseSchur(layout: EffectLayout): SparseSchur {
  const { starts, columns, values: shares } = layout.overlaps
  const isWide = wideLevels(layout)
  const upper = upperTriangle(layout, isWide)
  const diagonal = balancingDiagonal(layout, upper)
  const wholeDiagonal = diagonal.slice()
  const lowRank = new SparseBuilder(0)
  for (let level = 0; level < isWide.length; level++) {
    if (!isWide[level]) continue
    const weight = layout.mainWeights[level]
    for (let e = starts[level]; e < starts[level + 1]; e++) {
      diagonal[columns[e]] += weight * shares[e]
      // In this form a level that no one enters or leaves gets exactly zero.
      wholeDiagonal[columns[e]] += weight * shares[e] * (1 - shares[e])
      lowRank.push(columns[e], Math.sqrt(weight) * shares[e])
    }
    lowRank.endRow()
  }
  return { diagonal, wholeDiagonal, isWide, upper, lowRank: lowRank.build() }
}
