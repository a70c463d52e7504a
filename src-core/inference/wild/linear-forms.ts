import { LOOK_UP_SCRATCH } from '../../numerics/kernels-plain.ts'
import { workspace } from '../../numerics/kernels.ts'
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
const FIRST_HURRIED_BATCH = 32
/** Below this many draws, filling tables of 256 sums costs more than looking up twice in tables of 16. */
const FEWEST_FOR_FULL_TABLES = 200
const SUPPORT_DOUBLES = 16

export const even = (count: number): number => count + (count & 1)

/**
 * Memory is that of one batch, however many draws there are. With `hurry`, batches start small, because `visit` may
 * soon stop them.
 */
export function evaluateForms(
  { blocks, products, finish }: Reduction,
  momentCount: number,
  plan: WeightPlan,
  hurry: boolean,
  visit: BatchVisitor,
): void {
  const { support, digits, stride, total } = plan
  const chunkOf = (group: number): number => Math.floor(group / digits)
  const chunksOf = ({ firstGroup, groups }: FormBlock): number =>
    chunkOf(firstGroup + groups - 1) - chunkOf(firstGroup) + 1
  let [columns, factorCount] = [0, 0]
  for (const block of blocks) {
    columns += block.width
    factorCount += chunksOf(block) * digits * block.width
  }
  const drawDoubles = support ? stride / 8 : stride
  const batch = Math.min(total, LARGEST_BATCH, Math.ceil(BATCH_DOUBLES / (columns + drawDoubles + momentCount)))
  const supportAt = even(Math.ceil(Math.max(batch, 2 * Math.min(batch, FEWEST_FOR_FULL_TABLES)) * drawDoubles))
  const scratch = supportAt + SUPPORT_DOUBLES
  const factorsAt = scratch + LOOK_UP_SCRATCH
  const out = factorsAt + factorCount
  const moments = out + batch * columns
  const space = workspace(moments + batch * momentCount)
  const { heap, kernels } = space

  support?.forEach((point, i) => {
    heap[supportAt + i] = point
    heap[supportAt + SUPPORT_DOUBLES / 2 + i] = point * point
  })
  const one = scratch - 1
  heap[one] = 1
  heap.fill(0, factorsAt, out)
  let next = factorsAt
  for (const block of blocks) {
    heap.set(block.factors, next + (block.firstGroup % digits) * block.width)
    next += chunksOf(block) * digits * block.width
  }

  for (let done = 0, size = hurry ? FIRST_HURRIED_BATCH : batch; done < total; size *= 2) {
    const count = Math.min(size, batch, total - done)
    plan.fill(space, count)
    const split = count < FEWEST_FOR_FULL_TABLES && digits % 2 === 0 ? 2 : 1
    if (split === 2) splitCodes(space.bytes, count * stride)
    heap.fill(0, out, out + count * columns)
    let [factors, target] = [factorsAt, out]
    for (const block of blocks) {
      const { firstGroup, width, squared } = block
      const chunks = chunksOf(block)
      if (support) {
        const points = squared ? supportAt + SUPPORT_DOUBLES / 2 : supportAt
        kernels.lookUp(
          split * chunkOf(firstGroup),
          split * stride,
          split * chunks,
          points,
          support.length,
          digits / split,
          factors,
          width,
          scratch,
          target,
          columns,
          count,
        )
      } else {
        // The squared block comes last, so the weights can be squared in place.
        if (squared) for (let i = 0; i < count * stride; i++) heap[i] *= heap[i]
        kernels.multiply(firstGroup, stride, chunks, factors, width, target, columns, count)
      }
      factors += chunks * digits * width
      target += width
    }
    heap.fill(0, moments, moments + count * momentCount)
    for (const { moment, multiplier, left, right, length } of products) {
      const [leftAt, leftStride] = left === undefined ? [one, 0] : [out + left, columns]
      const [rightAt, rightStride] = right === undefined ? [one, 0] : [out + right, columns]
      kernels.addProducts(
        leftAt,
        leftStride,
        rightAt,
        rightStride,
        length,
        multiplier,
        moments + moment,
        momentCount,
        count,
      )
    }
    for (let draw = 0; finish && draw < count; draw++) finish(heap, out + draw * columns, moments + draw * momentCount)
    if (visit(heap.subarray(moments, moments + count * momentCount))) return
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
