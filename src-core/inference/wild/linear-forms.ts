import { LOOK_UP_SCRATCH } from '../../numerics/kernels-plain.ts'
import { type Workspace, workspace } from '../../numerics/kernels.ts'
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
  /** Adds whatever is not such a product, given the positions of one draw's forms and moments. */
  readonly finish?: (heap: Float64Array, forms: number, moments: number) => void
}

/** Takes the moments of a batch of draws, one draw after another, and returns true to stop. */
export type BatchVisitor = (moments: Float64Array) => boolean

const LARGEST_BATCH = 2048
const BATCH_DOUBLES = 2 ** 22
const FIRST_SMALL_BATCH = 32
/** Below this many draws, filling tables of 256 sums costs more than looking up twice in tables of 16. */
const FEWEST_FOR_FULL_TABLES = 200
const SUPPORT_DOUBLES = 16

export const even = (count: number): number => count + (count & 1)

/** A block's width. The kernels take eight forms in the time of four, so a last group of four or more is filled up. */
export const tiled = (forms: number): number => (forms % 8 > 2 ? 8 * Math.ceil(forms / 8) : even(forms))

/** Where everything lies in the heap, in doubles. A batch's weights come first. */
interface HeapLayout {
  /** The most draws that are held at once. */
  readonly batch: number
  readonly formsPerDraw: number
  readonly momentsPerDraw: number
  /** The points of the weights' distribution, and their squares. */
  readonly supportAt: number
  readonly squaredSupportAt: number
  /** The number 1, which stands for a product's missing run. */
  readonly oneAt: number
  readonly scratchAt: number
  readonly factorsAt: number
  readonly formsAt: number
  readonly momentsAt: number
  readonly length: number
}

/** A chunk is the `digits` consecutive groups whose weights share a code. */
function chunksOf({ firstGroup, groups }: FormBlock, digits: number): number {
  return Math.floor((firstGroup + groups - 1) / digits) - Math.floor(firstGroup / digits) + 1
}

/** A block's factors are padded with zeros to whole chunks. */
function paddedLength(block: FormBlock, digits: number): number {
  return chunksOf(block, digits) * digits * block.width
}

function layOutHeap(blocks: FormBlock[], momentsPerDraw: number, plan: WeightPlan): HeapLayout {
  let formsPerDraw = 0
  let factorCount = 0
  for (const block of blocks) {
    formsPerDraw += block.width
    factorCount += paddedLength(block, plan.digits)
  }
  const weightDoubles = plan.support ? plan.stride / 8 : plan.stride
  const fitting = Math.ceil(BATCH_DOUBLES / (formsPerDraw + weightDoubles + momentsPerDraw))
  const batch = Math.min(plan.total, LARGEST_BATCH, fitting)
  // The codes of a small batch are split, and then take twice the room.
  const supportAt = even(Math.ceil(Math.max(batch, 2 * Math.min(batch, FEWEST_FOR_FULL_TABLES)) * weightDoubles))
  const scratchAt = supportAt + SUPPORT_DOUBLES
  const factorsAt = scratchAt + LOOK_UP_SCRATCH
  const formsAt = factorsAt + factorCount
  const momentsAt = formsAt + batch * formsPerDraw
  return {
    batch,
    formsPerDraw,
    momentsPerDraw,
    supportAt,
    squaredSupportAt: supportAt + SUPPORT_DOUBLES / 2,
    oneAt: scratchAt - 1,
    scratchAt,
    factorsAt,
    formsAt,
    momentsAt,
    length: momentsAt + batch * momentsPerDraw,
  }
}

/** Writes what all batches share. */
function writeConstants(heap: Float64Array, layout: HeapLayout, blocks: FormBlock[], plan: WeightPlan): void {
  plan.support?.forEach((point, i) => {
    heap[layout.supportAt + i] = point
    heap[layout.squaredSupportAt + i] = point * point
  })
  heap[layout.oneAt] = 1
  heap.fill(0, layout.factorsAt, layout.formsAt)
  let blockAt = layout.factorsAt
  for (const block of blocks) {
    heap.set(block.factors, blockAt + (block.firstGroup % plan.digits) * block.width)
    blockAt += paddedLength(block, plan.digits)
  }
}

/** From the weights of `count` draws to their linear forms. */
function sumForms(space: Workspace, layout: HeapLayout, blocks: FormBlock[], plan: WeightPlan, count: number): void {
  const { heap, kernels } = space
  const { support, digits, stride } = plan
  const { formsPerDraw } = layout
  const split = count < FEWEST_FOR_FULL_TABLES && digits % 2 === 0 ? 2 : 1
  if (split === 2) splitCodes(space.bytes, count * stride)
  heap.fill(0, layout.formsAt, layout.formsAt + count * formsPerDraw)
  let factorsAt = layout.factorsAt
  let formsAt = layout.formsAt
  for (const block of blocks) {
    const { firstGroup, width, squared } = block
    const chunks = chunksOf(block, digits)
    if (support) {
      kernels.lookUp(
        split * Math.floor(firstGroup / digits),
        split * stride,
        split * chunks,
        squared ? layout.squaredSupportAt : layout.supportAt,
        support.length,
        digits / split,
        factorsAt,
        width,
        layout.scratchAt,
        formsAt,
        formsPerDraw,
        count,
      )
    } else {
      // The squared block comes last, so the weights can be squared in place.
      if (squared) for (let i = 0; i < count * stride; i++) heap[i] *= heap[i]
      kernels.multiply(firstGroup, stride, chunks, factorsAt, width, formsAt, formsPerDraw, count)
    }
    factorsAt += paddedLength(block, digits)
    formsAt += width
  }
}

/** From the linear forms of `count` draws to their moments. */
function momentsOfForms(
  { heap, kernels }: Workspace,
  layout: HeapLayout,
  { products, finish }: Reduction,
  count: number,
): Float64Array {
  const { formsAt, formsPerDraw, momentsAt, momentsPerDraw, oneAt } = layout
  const moments = heap.subarray(momentsAt, momentsAt + count * momentsPerDraw).fill(0)
  for (const { moment, multiplier, left, right, length } of products) {
    kernels.addProducts(
      left === undefined ? oneAt : formsAt + left,
      left === undefined ? 0 : formsPerDraw,
      right === undefined ? oneAt : formsAt + right,
      right === undefined ? 0 : formsPerDraw,
      length,
      multiplier,
      momentsAt + moment,
      momentsPerDraw,
      count,
    )
  }
  for (let draw = 0; finish && draw < count; draw++)
    finish(heap, formsAt + draw * formsPerDraw, momentsAt + draw * momentsPerDraw)
  return moments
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
  const layout = layOutHeap(reduction.blocks, momentsPerDraw, plan)
  const space = workspace(layout.length)
  writeConstants(space.heap, layout, reduction.blocks, plan)
  for (let done = 0, size = mayStopEarly ? FIRST_SMALL_BATCH : layout.batch; done < plan.total; size *= 2) {
    const count = Math.min(size, layout.batch, plan.total - done)
    plan.fill(space, count)
    sumForms(space, layout, reduction.blocks, plan, count)
    if (visit(momentsOfForms(space, layout, reduction, count))) return
    done += count
  }
}

/** Turns each one-byte code into two, for the first and the second half of its weights. */
function splitCodes(bytes: Uint8Array, count: number): void {
  for (let i = count - 1; i >= 0; i--) {
    bytes[2 * i + 1] = bytes[i] >> 4
    bytes[2 * i] = bytes[i] & 15
  }
}
