import type { Design } from '../model/design.ts'
import type { FixedEffect } from '../model/frame.ts'
import { cross, type Grouping, groupDots, isNested } from '../numerics/grouping.ts'
import { treatmentOf } from './treatment.ts'

/** Treatment is assigned by the groups of a fixed effect that the clusters do not contain (Pitfalls, section 6). */
export interface CoarserAssignment {
  readonly name: string
  readonly groups: number
  /** True when clusters lie inside those groups; false when a cluster id recurs in several of them. */
  readonly nested: boolean
}

function isConstantWithin(grouping: Grouping, regressor: Float64Array, rootWeights: Float64Array): boolean {
  const [sums, squares, weights] = [
    groupDots(grouping, regressor, rootWeights),
    groupDots(grouping, regressor, regressor),
    groupDots(grouping, rootWeights, rootWeights),
  ]
  return squares.every((square, g) => square - sums[g] ** 2 / weights[g] <= 1e-12 * square)
}

export function findCoarserAssignment(design: Design): CoarserAssignment | undefined {
  const { frame, regressor, controls } = design
  if (!regressor || !treatmentOf(design)) return undefined
  const clusterings = [frame.cluster, ...(frame.secondCluster ? [frame.secondCluster] : [])]
  const uncovered = controls.fixedEffects.filter(
    (effect) => !clusterings.some((clusters) => isNested(effect, clusters)),
  )
  const isTime = (effect: Grouping): boolean => !!frame.period && isNested(effect, frame.period)
  const assigns = (effect: FixedEffect): boolean =>
    (frame.period ? [frame.period] : controls.fixedEffects.filter((other) => other !== effect)).some((time) => {
      const cells = cross(effect, time)
      // With one cluster to a cell, constancy would say nothing about the level of assignment.
      const shared = isNested(frame.cluster, effect) || cross(cells, frame.cluster).count > cells.count
      return shared && isConstantWithin(cells, regressor, frame.rootWeights)
    })
  // Periods pass the same test as the groups do. The groups are the set that holds whole clusters, or else the larger one.
  const rank = (effect: FixedEffect): number => effect.count + (isNested(frame.cluster, effect) ? frame.length : 0)
  const found = uncovered.toSorted((a, b) => rank(b) - rank(a)).find((effect) => !isTime(effect) && assigns(effect))
  return found && { name: found.name, groups: found.count, nested: isNested(frame.cluster, found) }
}
