import { inBlocks } from '../numerics/blocks.ts'
import { groupDots } from '../numerics/group-sums.ts'
import { type Grouping, isNested, sortByGroup } from '../numerics/grouping.ts'
import type { SparseRows } from '../numerics/sparse.ts'
import { zeros } from '../numerics/vectors.ts'

/** Sets of fixed effects, arranged around the one with most levels: the main set. */
export interface EffectLayout {
  readonly rootWeights: Float64Array
  /** The sets that add something, largest first. */
  readonly sets: readonly Grouping[]
  /** Total weight of each level of the main set. */
  readonly mainWeights: Float64Array
  /** The other sets' codes, numbered on from each other. */
  readonly others: Int32Array[]
  readonly otherLevels: number
  /** For each level of the main set, the share of its weight that it has in each level of the others, set by set. */
  readonly overlaps: SparseRows
}

const NO_OVERLAPS: SparseRows = { starts: new Int32Array(1), columns: new Int32Array(0), values: new Float64Array(0) }

/** The entries of the main levels' rows in the making. `places` says where each other level was last written. */
interface OpenOverlaps {
  readonly columns: Int32Array
  readonly values: Float64Array
  readonly places: Int32Array
}

/** Adds one set's levels among some data rows to the row of overlaps that ends at `end`, and gives its new end. */
function addMet(
  open: OpenOverlaps,
  end: number,
  codes: Int32Array,
  roots: Float64Array,
  order: Int32Array,
  from: number,
  to: number,
): number {
  const { columns, values, places } = open
  let next = end
  for (let i = from; i < to; i++) {
    const column = codes[order[i]]
    if (places[column] < end) {
      places[column] = next
      columns[next] = column
      next++
    }
    values[places[column]] += roots[order[i]] * roots[order[i]]
  }
  return next
}

type Unlinked = Omit<EffectLayout, 'overlaps'>

/** Writes one main level's row, from `start` on, and gives its end. */
function writeLevel(
  open: OpenOverlaps,
  start: number,
  layout: Unlinked,
  sorted: ReturnType<typeof sortByGroup>,
  level: number,
): number {
  const { rootWeights, mainWeights, others } = layout
  const { order, starts } = sorted
  let end = start
  for (let set = 0; set < others.length; set++)
    end = addMet(open, end, others[set], rootWeights, order, starts[level], starts[level + 1])
  // Added up in the order of the main weights, so that a level which meets only one other has a share of exactly one.
  for (let e = start; e < end; e++) open.values[e] /= mainWeights[level]
  return end
}

function overlapsOf(main: Grouping, layout: Unlinked): SparseRows {
  const { others, otherLevels } = layout
  const sorted = sortByGroup(main)
  const most = Math.min(main.codes.length * others.length, main.count * otherLevels)
  const open = {
    columns: new Int32Array(most),
    values: new Float64Array(most),
    places: new Int32Array(otherLevels).fill(-1),
  }
  const starts = new Int32Array(main.count + 1)
  for (let level = 0; level < main.count; level++)
    starts[level + 1] = writeLevel(open, starts[level], layout, sorted, level)
  const entries = starts[main.count]
  return { starts, columns: open.columns.subarray(0, entries), values: open.values.subarray(0, entries) }
}

function shift(codes: Int32Array, offset: number, from: number, to: number): void {
  for (let i = from; i < to; i++) codes[i] += offset
}

function shifted(codes: Int32Array, offset: number): Int32Array {
  const moved = codes.slice()
  inBlocks(0, moved.length, (from, to) => shift(moved, offset, from, to))
  return moved
}

/** `main` puts one of the sets first though another is larger. */
export function layOutEffects(rootWeights: Float64Array, given: readonly Grouping[], main?: Grouping): EffectLayout {
  const bySize = given.toSorted((a, b) => +(b === main) - +(a === main) || b.count - a.count)
  const sets = bySize.filter((set, i) => !bySize.slice(0, i).some((finer) => isNested(finer, set)))
  const mainWeights = sets.length > 0 ? groupDots(sets[0], rootWeights, rootWeights) : zeros(0)
  let otherLevels = 0
  const others = sets.slice(1).map(({ codes, count }) => {
    const offset = otherLevels
    otherLevels += count
    return offset === 0 ? codes : shifted(codes, offset)
  })
  const layout = { rootWeights, sets, mainWeights, others, otherLevels }
  return { ...layout, overlaps: others.length > 0 ? overlapsOf(sets[0], layout) : NO_OVERLAPS }
}

/** For each level of the other sets, the place of its set among them. */
export function setOfLevels({ sets, otherLevels }: EffectLayout): Int32Array {
  const owners = new Int32Array(otherLevels)
  let first = 0
  sets.slice(1).forEach(({ count }, set) => {
    owners.fill(set, first, first + count)
    first += count
  })
  return owners
}
