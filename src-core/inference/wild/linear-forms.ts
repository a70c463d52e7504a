import { type Workspace, workspace } from '../../numerics/kernels.ts'
import {
  type Chunking,
  chooseChunking,
  type FormSummer,
  leadOf,
  summerByTables,
  type TablePlaces,
} from './form-tables.ts'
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
/** Where the tables are kept, a batch is worked through in slices whose forms stay in the fastest cache. */
const SLICE_DOUBLES = 2 ** 12
export const TYPICAL_DRAWS_BEFORE_STOPPING = 120
const SUPPORT_DOUBLES = 16

export const even = (count: number): number => count + (count & 1)

/** A block's width. The kernels take eight forms in the time of four, so a last group of four or more is filled up. */
export const tiled = (forms: number): number => (forms % 8 > 2 ? 8 * Math.ceil(forms / 8) : even(forms))

/** Where everything lies in the heap, in doubles. A batch's weights come first. */
interface HeapLayout extends TablePlaces {
  /** The most draws whose weights are held at once, and the most whose forms are. */
  readonly batch: number
  readonly slice: number
  readonly momentsPerDraw: number
  /** Absent for weights that have no codes. */
  readonly chunking?: Chunking
  /** The number 1, which stands for a product's missing run. */
  readonly oneAt: number
  readonly momentsAt: number
  readonly length: number
}

/** Kernels read whole cache lines fastest. */
const aligned = (doubles: number): number => 8 * Math.ceil(doubles / 8)

function layOutHeap(blocks: FormBlock[], momentsPerDraw: number, plan: WeightPlan, mayStopEarly: boolean): HeapLayout {
  const { support, digits, stride, total } = plan
  let formsPerDraw = 0
  let factorCount = 0
  for (const block of blocks) {
    formsPerDraw += block.width
    factorCount += (leadOf(block, digits) + block.groups) * block.width
  }
  const weightDoubles = support ? stride / 8 : stride
  const fitting = Math.ceil(BATCH_DOUBLES / (formsPerDraw + weightDoubles + momentsPerDraw))
  const batch = Math.min(total, LARGEST_BATCH, fitting)
  const draws = mayStopEarly ? Math.min(total, TYPICAL_DRAWS_BEFORE_STOPPING) : total
  const chunking =
    support && chooseChunking(blocks, { support, digits, stride }, draws, mayStopEarly ? draws / 2 : batch)
  const sliced = mayStopEarly
    ? FIRST_SMALL_BATCH
    : Math.max(FIRST_SMALL_BATCH, Math.floor(SLICE_DOUBLES / formsPerDraw))
  const slice = chunking?.isKept ? Math.min(batch, sliced) : batch
  const supportAt = aligned(batch * weightDoubles)
  const tablesAt = supportAt + SUPPORT_DOUBLES
  const factorsAt = aligned(tablesAt + (chunking?.doubles ?? 0))
  const formsAt = aligned(factorsAt + factorCount)
  const momentsAt = formsAt + slice * formsPerDraw
  return {
    batch,
    slice,
    formsPerDraw,
    momentsPerDraw,
    chunking,
    supportAt,
    squaredSupportAt: supportAt + SUPPORT_DOUBLES / 2,
    oneAt: tablesAt - 1,
    tablesAt,
    factorsAt,
    formsAt,
    momentsAt,
    length: momentsAt + slice * momentsPerDraw,
  }
}

/** Writes what all batches share. */
function writeConstants(heap: Float64Array, layout: HeapLayout, blocks: FormBlock[], plan: WeightPlan): void {
  plan.support?.forEach((point, i) => {
    heap[layout.supportAt + i] = point
    heap[layout.squaredSupportAt + i] = point * point
  })
  heap[layout.oneAt] = 1
  let blockAt = layout.factorsAt
  for (const block of blocks) {
    const lead = leadOf(block, plan.digits) * block.width
    if (lead > 0) heap.fill(0, blockAt, blockAt + lead)
    heap.set(block.factors, blockAt + lead)
    blockAt += lead + block.groups * block.width
  }
}

/** For weights that are written as doubles. Such a batch is one slice. */
function summerByProducts(
  { heap, kernels }: Workspace,
  layout: HeapLayout,
  blocks: FormBlock[],
  stride: number,
): FormSummer {
  return (_, count) => {
    let { factorsAt, formsAt } = layout
    for (const { firstGroup, groups, width, squared } of blocks) {
      // The squared block comes last, so the weights can be squared in place.
      if (squared) for (let i = 0; i < count * stride; i++) heap[i] *= heap[i]
      kernels.multiply(firstGroup, stride, groups, factorsAt, width, formsAt, layout.formsPerDraw, count)
      factorsAt += groups * width
      formsAt += width
    }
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
  return heap.subarray(momentsAt, momentsAt + count * momentsPerDraw)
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
  const { blocks } = reduction
  const { support, digits, stride } = plan
  const layout = layOutHeap(blocks, momentsPerDraw, plan, mayStopEarly)
  const space = workspace(layout.length)
  writeConstants(space.heap, layout, blocks, plan)
  const sumForms =
    support && layout.chunking
      ? summerByTables(space, layout, blocks, { support, digits, stride }, layout.chunking)
      : summerByProducts(space, layout, blocks, stride)
  for (let done = 0, size = mayStopEarly ? FIRST_SMALL_BATCH : layout.batch; done < plan.total; size *= 2) {
    const batch = Math.min(size, layout.batch, plan.total - done)
    plan.fill(space, batch)
    for (let first = 0; first < batch; first += layout.slice) {
      const count = Math.min(layout.slice, batch - first)
      space.heap.fill(0, layout.formsAt, layout.formsAt + count * layout.formsPerDraw)
      space.heap.fill(0, layout.momentsAt, layout.momentsAt + count * momentsPerDraw)
      sumForms(first, count)
      if (visit(momentsOfForms(space, layout, reduction, count))) return
    }
    done += batch
  }
}
