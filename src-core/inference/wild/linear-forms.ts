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

const LARGEST_BATCH = 4096
const BATCH_DOUBLES = 2 ** 22
const FIRST_HURRIED_BATCH = 32
/** Below this many draws, filling tables of 256 sums costs more than looking up twice in tables of 16. */
const FEWEST_FOR_FULL_TABLES = 200
const SUPPORT_DOUBLES = 16

export const even = (count: number): number => count + (count & 1)

/**
 * Evaluates the blocks for each draw, side by side, and hands `visit` the position of the values. Memory is that of
 * one batch, however many draws there are. With `hurry`, batches start small, because `visit` may soon return true to stop.
 */
export function evaluateForms(
  blocks: FormBlock[],
  plan: WeightPlan,
  hurry: boolean,
  visit: (values: Float64Array, at: number) => boolean,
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
  const batch = Math.min(total, LARGEST_BATCH, Math.ceil(BATCH_DOUBLES / (columns + drawDoubles)))
  const supportAt = even(Math.ceil(Math.max(batch, 2 * Math.min(batch, FEWEST_FOR_FULL_TABLES)) * drawDoubles))
  const scratch = supportAt + SUPPORT_DOUBLES
  const factorsAt = scratch + LOOK_UP_SCRATCH
  const out = factorsAt + factorCount
  const space = workspace(out + batch * columns)
  const { heap, kernels } = space

  support?.forEach((point, i) => {
    heap[supportAt + i] = point
    heap[supportAt + SUPPORT_DOUBLES / 2 + i] = point * point
  })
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
    for (let draw = 0; draw < count; draw++) if (visit(heap, out + draw * columns)) return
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
