// Each thread that shares a bootstrap runs the whole stream of weights, and uses those of its own parts.
import type { Workspace } from '../../numerics/kernels.ts'
import { Random } from '../../numerics/random.ts'
import { planWeights, type WeightPlan } from './weights.ts'

/** A plan as plain data. */
export type SharedPlan = Pick<WeightPlan, 'distribution' | 'groups' | 'total'> & { readonly state: Int32Array }

/** The draws that a plan has still to give. Undefined unless they come straight from its stream. */
export function sharedPlan({ distribution, groups, total, stream }: WeightPlan): SharedPlan | undefined {
  const state = new Int32Array(4)
  stream?.writeState(state, 0)
  return stream && { distribution, groups, total, state }
}

export function planFrom({ distribution, groups, total, state }: SharedPlan): WeightPlan {
  const random = new Random()
  random.readState(state, 0)
  return planWeights(distribution, groups, total, () => random)
}

/**
 * Gives a function that readies the plan for `count` draws from draw `first` on, which its caller must then take.
 * Those before are thrown away, `step` at a time.
 */
export function seekerIn(plan: WeightPlan, step: number) {
  const start = sharedPlan(plan)
  let next = 0
  return (space: Workspace, first: number, count: number): void => {
    if (first < next && start) {
      plan.stream?.readState(start.state, 0)
      next = 0
    }
    for (; next < first; next += Math.min(step, first - next)) plan.fill(space, Math.min(step, first - next))
    next = first + count
  }
}
