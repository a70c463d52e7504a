import { plainWorkspace } from '../../numerics/kernels.ts'
import type { WeightPlan } from './weights.ts'

export function bytesPerDraw({ support, stride }: WeightPlan): number {
  return support ? stride : 8 * stride
}

/** Takes all the draws of a plan, so that they can be run more than once. Each call gives them from the start. */
export function storedWeights(plan: WeightPlan): () => WeightPlan {
  const width = bytesPerDraw(plan)
  const store = plainWorkspace(Math.ceil((plan.total * width) / 8))
  plan.fill(store, plan.total)
  return () => {
    let next = 0
    return {
      ...plan,
      stream: undefined,
      fill({ bytes }, count) {
        bytes.set(store.bytes.subarray(next, next + count * width))
        next += count * width
      },
    }
  }
}
