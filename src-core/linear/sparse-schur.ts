// The Schur complement of schur.ts as a sparse matrix, for iteration.
import { inBlocks } from '../numerics/blocks.ts'
import { sortByGroup } from '../numerics/grouping.ts'
import { SparseBuilder, type SparseRows, type SparseSymmetric, transpose } from '../numerics/sparse.ts'
import { type EffectLayout, setOfLevels } from './effect-layout.ts'

/** A main level that meets more levels than these, in all or in the largest other set, is not written out in S. */
const MOST_MET = { inAll: 64, inLargest: 12 }
const MOST_IN_SMALL_SET = 100
/** The dense border of S may have this many entries for each data row. */
const MOST_IN_BORDER = 4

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

/**
 * The columns of S from `first` on, with a row for every level. Most levels meet most levels of a small set, such as
 * years, so those columns are written out. A pair of their levels may be on either side of the diagonal.
 */
interface Border {
  readonly first: number
  readonly size: number
  readonly entries: Float64Array
  /** How many of the other sets lie before it. */
  readonly largeSets: number
}

function emptyBorder({ sets, others, otherLevels, rootWeights }: EffectLayout): Border {
  let largeSets = others.length
  let size = 0
  for (; largeSets > 0; largeSets--) {
    const { count } = sets[largeSets]
    if (count > MOST_IN_SMALL_SET || (size + count) * otherLevels > MOST_IN_BORDER * rootWeights.length) break
    size += count
  }
  return { first: otherLevels - size, size, entries: new Float64Array(otherLevels * size), largeSets }
}

/** Z'Z for one pair of sets. */
function addSharedToBorder(
  { first, size, entries }: Border,
  rows: Int32Array,
  columns: Int32Array,
  roots: Float64Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) entries[rows[i] * size + columns[i] - first] += roots[i] * roots[i]
}

/** Z'D (D'D)⁻¹ D'Z for one main level, whose overlaps from `split` on are in the border. */
function subtractFromBorder(
  { first, size, entries }: Border,
  { columns, values: shares }: SparseRows,
  from: number,
  split: number,
  to: number,
  mainWeight: number,
): void {
  for (let e = from; e < to; e++) {
    const row = columns[e] * size - first
    const weight = shares[e] * mainWeight
    for (let f = Math.max(split, e + 1); f < to; f++) entries[row + columns[f]] -= weight * shares[f]
  }
}

function takeMainLevel(
  { overlaps, mainWeights }: EffectLayout,
  main: number,
  border: Border,
  linking: SparseBuilder,
): void {
  const { starts, columns, values: shares } = overlaps
  let split = starts[main]
  while (split < starts[main + 1] && columns[split] < border.first) split++
  subtractFromBorder(border, overlaps, starts[main], split, starts[main + 1], mainWeights[main])
  if (split - starts[main] < 2) return
  const root = Math.sqrt(mainWeights[main])
  for (let e = starts[main]; e < split; e++) linking.push(columns[e], root * shares[e])
  linking.endRow()
}

/** Fills the border, and gives the overlaps before it of the main levels that link several levels there. */
function fillBorder(layout: EffectLayout, border: Border, isWide: Uint8Array): SparseRows {
  const { others, rootWeights, mainWeights } = layout
  for (let later = border.largeSets; later < others.length; later++)
    for (let set = 0; set < later; set++)
      inBlocks(0, rootWeights.length, (from, to) =>
        addSharedToBorder(border, others[set], others[later], rootWeights, from, to),
      )
  const linking = new SparseBuilder(mainWeights.length)
  for (let main = 0; main < mainWeights.length; main++) if (!isWide[main]) takeMainLevel(layout, main, border, linking)
  return linking.build()
}

/** Z'Z: the weight that some data rows have in each level of a later set. */
function addSharedWeights(upper: SparseBuilder, rows: Int32Array, codes: Int32Array, roots: Float64Array): void {
  for (let i = 0; i < rows.length; i++) upper.addTo(codes[rows[i]], roots[rows[i]] * roots[rows[i]])
}

/** Z'D (D'D)⁻¹ D'Z beyond the diagonal. `meeting` holds the links by other level. */
function subtractLinks(
  upper: SparseBuilder,
  level: number,
  { starts, columns, values }: SparseRows,
  meeting: SparseRows,
): void {
  for (let m = meeting.starts[level], last = meeting.starts[level + 1]; m < last; m++) {
    const link = meeting.columns[m]
    for (let e = starts[link], end = starts[link + 1]; e < end; e++)
      if (columns[e] > level) upper.addTo(columns[e], -meeting.values[m] * values[e])
  }
}

function pushBorderRow(upper: SparseBuilder, level: number, { first, size, entries }: Border): void {
  for (let other = Math.max(0, level + 1 - first); other < size; other++) {
    const mirrored = level < first ? 0 : entries[(first + other) * size + level - first]
    const entry = entries[level * size + other] + mirrored
    if (entry !== 0) upper.push(first + other, entry)
  }
}

/** The part of S above its diagonal, without what the wide levels take off. */
function upperTriangle(layout: EffectLayout, isWide: Uint8Array): SparseRows {
  const { rootWeights, sets, others, otherLevels } = layout
  const border = emptyBorder(layout)
  const links = fillBorder(layout, border, isWide)
  const meeting = transpose(links, otherLevels)
  const upper = new SparseBuilder(links.columns.length + border.entries.length, otherLevels)
  let level = 0
  sets.slice(1).forEach((set, place) => {
    const laterSets = others.slice(place + 1, border.largeSets)
    const sorted = laterSets.length > 0 ? sortByGroup(set) : undefined
    for (let own = 0; own < set.count; own++, level++) {
      const rows = sorted?.order.subarray(sorted.starts[own], sorted.starts[own + 1])
      if (rows) for (const codes of laterSets) addSharedWeights(upper, rows, codes, rootWeights)
      subtractLinks(upper, level, links, meeting)
      pushBorderRow(upper, level, border)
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
