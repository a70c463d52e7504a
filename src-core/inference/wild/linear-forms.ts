import { inParts, repaysHelpers, shared, type Work } from '../../numerics/shared-work.ts'
import { sum } from '../../numerics/vectors.ts'
import { FIRST_SMALL_BATCH, FormHeap } from './form-heap.ts'
import { planFrom, seekerIn, type SharedPlan, sharedPlan } from './shared-weights.ts'
import type { Straddling } from './straddling.ts'
import type { WeightPlan } from './weights.ts'

/** Linear forms in the weights of a run of consecutive groups. */
export interface FormBlock {
  readonly firstGroup: number
  readonly groups: number
  /** Even, as the kernels add two forms at a time. */
  readonly width: number
  /** One row of `width` factors for each group. */
  readonly factors: Float64Array
  /** The forms are in the squares of the weights. */
  readonly squared?: boolean
}

/** One term of a moment: the multiplier times the inner product of two runs of forms. A missing run is the number 1. */
export interface Product {
  readonly moment: number
  readonly multiplier: number
  readonly left?: number
  readonly right?: number
  readonly length: number
}

/** How each draw's moments (the numerators, then the lower triangle of their covariance) come from linear forms. */
export interface Reduction {
  readonly blocks: FormBlock[]
  readonly products: Product[]
  /** Cluster terms that are no such products. */
  readonly straddling?: Straddling
}

/** Takes the moments of a batch of draws, one draw after another, and returns true to stop. */
export type BatchVisitor = (moments: Float64Array) => boolean

export const even = (count: number): number => count + (count & 1)

/** A block's width. The kernels take eight forms in the time of four, so a last group of four or more is filled up. */
export const tiled = (forms: number): number => (forms % 8 > 2 ? 8 * Math.ceil(forms / 8) : even(forms))

/** A part is one batch. */
function batchesOf(heap: FormHeap, plan: WeightPlan) {
  const { batch, momentsPerDraw } = heap.layout
  const seek = seekerIn(plan, batch)
  const run = (part: number): Float64Array => {
    const count = Math.min(batch, plan.total - part * batch)
    const moments = new Float64Array(count * momentsPerDraw)
    let filled = 0
    seek(heap.space, part * batch, count)
    heap.draw(count, (slice) => {
      moments.set(slice, filled)
      filled += slice.length
      return false
    })
    return moments
  }
  return { run, seek }
}

interface SharedForms {
  readonly reduction: Reduction
  readonly momentsPerDraw: number
  readonly plan: SharedPlan
}

export const formsWork: Work<SharedForms, Float64Array> = ({ reduction, momentsPerDraw, plan }) => {
  const weights = planFrom(plan)
  return batchesOf(new FormHeap(reduction, momentsPerDraw, weights, false), weights).run
}

/** One look-up takes about as long as one multiplication. */
function lookUpsIn({ blocks }: Reduction, { total, digits }: WeightPlan): number {
  return (total * sum(blocks.map(({ factors }) => factors.length))) / digits
}

function evaluateWithHelpers(heap: FormHeap, forms: SharedForms, plan: WeightPlan, visit: BatchVisitor): void {
  const { run, seek } = batchesOf(heap, plan)
  const { reduction } = forms
  const offer = () => {
    const blocks = reduction.blocks.map((block) => ({ ...block, factors: shared(block.factors) }))
    return {
      data: { ...forms, reduction: { ...reduction, blocks } },
      bytes: 8 * heap.layout.length,
    }
  }
  for (const moments of inParts('forms', Math.ceil(plan.total / heap.layout.batch), run, offer))
    if (visit(moments)) return
  seek(heap.space, plan.total, 0)
}

/**
 * Memory is that of one batch, however many draws there are. With `mayStopEarly`, batches start small and double,
 * because `visit` may soon stop them.
 */
export function evaluateForms(
  reduction: Reduction,
  momentsPerDraw: number,
  plan: WeightPlan,
  mayStopEarly: boolean,
  visit: BatchVisitor,
): void {
  const heap = new FormHeap(reduction, momentsPerDraw, plan, mayStopEarly)
  const { batch } = heap.layout
  const weights = !mayStopEarly && repaysHelpers(lookUpsIn(reduction, plan)) && sharedPlan(plan)
  if (weights) return evaluateWithHelpers(heap, { reduction, momentsPerDraw, plan: weights }, plan, visit)
  for (let done = 0, size = mayStopEarly ? FIRST_SMALL_BATCH : batch; done < plan.total; size *= 2) {
    const count = Math.min(size, batch, plan.total - done)
    if (heap.draw(count, visit)) return
    done += count
  }
}
