// The linear forms of a batch of draws, and their moments, in the kernels' memory.
import { type Workspace, workspace } from '../../numerics/kernels.ts'
import {
  type Chunking,
  chooseChunking,
  type FormSummer,
  leadOf,
  summerByTables,
  type TablePlaces,
} from './form-tables.ts'
import type { BatchVisitor, FormBlock, Reduction } from './linear-forms.ts'
import { addStraddlingTerms } from './straddling.ts'
import type { WeightPlan } from './weights.ts'

const LARGEST_BATCH = 2048
const BATCH_DOUBLES = 2 ** 22
export const FIRST_SMALL_BATCH = 32
/** Where the tables are kept, a batch is worked through in slices whose forms stay in the fastest cache. */
const SLICE_DOUBLES = 2 ** 12
export const TYPICAL_DRAWS_BEFORE_STOPPING = 120
const SUPPORT_DOUBLES = 16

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
  { products, straddling }: Reduction,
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
  for (let draw = 0; straddling && draw < count; draw++)
    addStraddlingTerms(straddling, heap, formsAt + draw * formsPerDraw, momentsAt + draw * momentsPerDraw)
  return heap.subarray(momentsAt, momentsAt + count * momentsPerDraw)
}

/** Holds the shared workspace until its last batch is done. */
export class FormHeap {
  readonly space: Workspace
  readonly layout: HeapLayout
  readonly #reduction: Reduction
  readonly #plan: WeightPlan
  readonly #sumForms: FormSummer

  constructor(reduction: Reduction, momentsPerDraw: number, plan: WeightPlan, mayStopEarly: boolean) {
    const { blocks } = reduction
    const { support, digits, stride } = plan
    const layout = layOutHeap(blocks, momentsPerDraw, plan, mayStopEarly)
    this.layout = layout
    this.space = workspace(layout.length)
    this.#reduction = reduction
    this.#plan = plan
    writeConstants(this.space.heap, layout, blocks, plan)
    this.#sumForms =
      support && layout.chunking
        ? summerByTables(this.space, layout, blocks, { support, digits, stride }, layout.chunking)
        : summerByProducts(this.space, layout, blocks, stride)
  }

  /** Takes the plan's next draws, at most a batch. Returns true as soon as `visit` does. */
  draw(draws: number, visit: BatchVisitor): boolean {
    const { space, layout } = this
    this.#plan.fill(space, draws)
    for (let first = 0; first < draws; first += layout.slice) {
      const count = Math.min(layout.slice, draws - first)
      space.heap.fill(0, layout.formsAt, layout.formsAt + count * layout.formsPerDraw)
      space.heap.fill(0, layout.momentsAt, layout.momentsAt + count * layout.momentsPerDraw)
      this.#sumForms(first, count)
      if (visit(momentsOfForms(space, layout, this.#reduction, count))) return true
    }
    return false
  }
}
