import { type Grouping, groupDots, isNested, sortByGroup } from '../numerics/grouping.ts'
import { SparseBuilder, type SparseRows } from '../numerics/sparse.ts'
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

function overlapsOf(main: Grouping, layout: Omit<EffectLayout, 'overlaps'>): SparseRows {
  const { rootWeights, mainWeights, others, otherLevels } = layout
  const { order, starts } = sortByGroup(main)
  const rows = new SparseBuilder(Math.min(order.length * others.length, main.count * otherLevels), otherLevels)
  for (let level = 0; level < main.count; level++) {
    for (const codes of others) {
      for (let i = starts[level]; i < starts[level + 1]; i++) {
        const root = rootWeights[order[i]]
        rows.addTo(codes[order[i]], root * root)
      }
    }
    rows.endRow()
  }
  const overlaps = rows.build()
  // Added up in the order of the main weights, so that a level which meets only one other has a share of exactly one.
  for (let level = 0; level < main.count; level++) {
    for (let e = overlaps.starts[level]; e < overlaps.starts[level + 1]; e++) overlaps.values[e] /= mainWeights[level]
  }
  return overlaps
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
    if (offset === 0) return codes
    const shifted = new Int32Array(codes.length)
    for (let i = 0; i < codes.length; i++) shifted[i] = codes[i] + offset
    return shifted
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
