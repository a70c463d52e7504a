import { Absorber } from '../linear/absorber.ts'
import type { Design } from '../linear/design.ts'
import { groupDots, groupSums } from '../numerics/group-sums.ts'
import { isNested, sortByGroup } from '../numerics/grouping.ts'
import { addScaled, zeros } from '../numerics/vectors.ts'

const QUICKLY_INVERTED_LEVELS = 700
const MOST_INVERTED_LEVELS = 1500

/** The diagonal of the projection on the fixed effects; undefined when that needs too large an inverse. */
function rowLeverage(absorber: Absorber): Float64Array | undefined {
  const { main, mainWeights, rootWeights, others, otherLevels, overlaps } = absorber
  if (!main) return zeros(rootWeights.length)
  const factor = otherLevels <= MOST_INVERTED_LEVELS ? absorber.factor : undefined
  if (!factor) return undefined
  const inverse = factor.inverse()
  const { order, starts } = sortByGroup(main)
  const leverage = zeros(rootWeights.length)
  const pulled = zeros(otherLevels)
  for (let level = 0; level < main.count; level++) {
    // A row's dummies, net of the main set, are its own less the level's mean m; their length is taken in S^-.
    const [first, last] = others.length > 0 ? [overlaps.starts[level], overlaps.starts[level + 1]] : [0, 0]
    let meanSquare = 0
    for (let e = first; e < last; e++) {
      let entry = 0
      for (let f = first; f < last; f++)
        entry += inverse[overlaps.columns[e] * otherLevels + overlaps.columns[f]] * overlaps.values[f]
      pulled[overlaps.columns[e]] = entry
      meanSquare += overlaps.values[e] * entry
    }
    for (let place = starts[level]; place < starts[level + 1]; place++) {
      const row = order[place]
      let square = meanSquare + 1 / mainWeights[level]
      for (const left of others) {
        square -= 2 * pulled[left[row]]
        for (const right of others) square += inverse[left[row] * otherLevels + right[row]]
      }
      leverage[row] = rootWeights[row] ** 2 * square
    }
  }
  return leverage
}

/** Whether the leverage needs no inverse that would keep the user waiting. */
export function hasQuickLeverage({ otherLevels }: Absorber): boolean {
  return otherLevels <= QUICKLY_INVERTED_LEVELS || otherLevels > MOST_INVERTED_LEVELS
}

/** tr(X_g'X_g (X'X)^-1) for each cluster, after removing the effects nested in clusters. */
export function clusterLeverage({ span, frame, controls }: Design): Float64Array | undefined {
  const nested = controls.fixedEffects.filter((effect) => isNested(effect, frame.cluster))
  const all = rowLeverage(span.absorber)
  const removed = all && rowLeverage(new Absorber(frame.rootWeights, nested))
  if (!all || !removed) return undefined
  const leverage = groupSums(frame.cluster, addScaled(all, -1, removed))
  for (const column of span.basis) addScaled(leverage, 1, groupDots(frame.cluster, column, column))
  return leverage
}
