// Steps 4a to 4c of Ferman and Pinto for a simulation, which keeps no donors. Each group draws from a row of values, one
// for each donor in its pool: W / sqrt(V) if it has a share in one contrast, and else the sum over its contrasts.
import { type Workspace, workspace } from '../../numerics/kernels.ts'
import type { Random } from '../../numerics/random.ts'
import type { DonorModel } from '../estimate.ts'
import type { ReferenceDistribution } from '../resampling/reference-distribution.ts'
import type { RestrictedContrasts } from './donor-draws.ts'

const LARGEST_BATCH = 256
/** Beyond this, rows of sums would cost more than the draws that they serve. */
const MOST_DOUBLES = 2 ** 19
/** The heap starts with the stream's state and a batch of estimates. */
const OUT_AT = 2
const PLANS_AT = OUT_AT + LARGEST_BATCH

interface Places {
  readonly groups: number
  readonly contrasts: number
  /** Of a row of values. */
  readonly stride: number
  /** For each group, its shares times sqrt(V). */
  readonly multipliersAt: number
  /** A row for each contrast, and then the rows of sums. */
  readonly valuesAt: number
}

function writeContrast(heap: Float64Array, places: Places, c: number, shares: Float64Array, fit: RestrictedContrasts) {
  const { groups, contrasts, stride, multipliersAt, valuesAt } = places
  const { values, variances } = fit
  for (let g = 0; g < groups; g++) {
    // A group without a variance has no share, and is in no pool.
    if (!(variances[g] > 0)) continue
    const deviation = Math.sqrt(variances[g])
    heap[multipliersAt + g * contrasts + c] = shares[g] * deviation
    heap[valuesAt + c * stride + g] = values[g] / deviation
  }
}

function areEqual(heap: Float64Array, left: number, right: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (heap[left + i] !== heap[right + i]) return false
  return true
}

/** Comparison groups of like size have the same multipliers, and share a row. */
function writePlans({ heap, words, kernels }: Workspace, places: Places, pools: DonorModel['pools']): void {
  const { groups, contrasts, stride, multipliersAt, valuesAt } = places
  let nextRow = valuesAt + contrasts * stride
  let latest = -1
  for (let g = 0, plan = PLANS_AT; g < groups; g++, plan += 2) {
    const own = multipliersAt + g * contrasts
    const pool = pools[g]
    let first = 0
    let last = contrasts - 1
    while (first < last && heap[own + first] === 0) first++
    while (first < last && heap[own + last] === 0) last--
    const isPlain = first === last && pool.length === groups
    const isRepeat =
      !isPlain &&
      latest >= 0 &&
      pool === pools[latest] &&
      areEqual(heap, own, multipliersAt + latest * contrasts, contrasts)
    if (!isPlain && !isRepeat) {
      heap.fill(0, nextRow, nextRow + stride)
      kernels.multiply(own + first, 0, last + 1 - first, valuesAt + first * stride, stride, nextRow, 0, 1)
      // Pools are in ascending order, so a value only moves forward.
      if (pool.length < groups)
        for (let place = 0; place < pool.length; place++) heap[nextRow + place] = heap[nextRow + pool[place]]
      latest = g
      nextRow += stride
    }
    heap[plan] = isPlain ? heap[own + first] : 1
    words[2 * plan + 2] = isPlain ? valuesAt + first * stride : nextRow - stride
    words[2 * plan + 3] = pool.length
  }
}

/** Takes the stream as `drawDonors` would, until the reference has enough draws. False if the groups are too many. */
export function drawInKernel(
  { contrasts, pools }: DonorModel,
  fits: RestrictedContrasts[],
  random: Random,
  reference: ReferenceDistribution,
): boolean {
  const groups = pools.length
  const stride = groups + (groups & 1)
  const multipliersAt = PLANS_AT + 2 * groups
  const valuesAt = multipliersAt + groups * contrasts.length
  const sumsAt = valuesAt + contrasts.length * stride
  const doubles = sumsAt + groups * stride
  if (doubles > MOST_DOUBLES) return false
  const places = { groups, contrasts: contrasts.length, stride, multipliersAt, valuesAt }
  const space = workspace(doubles)
  const { heap, words, kernels } = space
  heap.fill(0, multipliersAt, sumsAt)
  for (let c = 0; c < contrasts.length; c++) writeContrast(heap, places, c, contrasts[c].shares, fits[c])
  writePlans(space, places, pools)
  random.writeState(words, 0)
  for (let needed = reference.surelyNeeded; needed > 0; needed = reference.surelyNeeded) {
    const batch = Math.min(needed, LARGEST_BATCH)
    kernels.sumDonors(0, PLANS_AT, groups, OUT_AT, batch)
    reference.addAll(heap, OUT_AT, batch)
  }
  random.readState(words, 0)
  return true
}
