import { workspace } from '../../numerics/kernels.ts'
import type { Random } from '../../numerics/random.ts'
import { wholeZeros, zeros } from '../../numerics/vectors.ts'
import type { GroupContrasts, VarianceFit } from './group-contrasts.ts'

/** One cohort's W for every group under a null, with its fitted variance. */
export interface RestrictedContrasts extends VarianceFit {
  readonly values: Float64Array
}

/** The estimate in the draw whose donors, one for each group, start at `at`. */
export type EstimateOfDonors = (donors: Int32Array, at: number) => number

type Shares = readonly Pick<GroupContrasts, 'shares'>[]

/** Ferman and Pinto, section II.C, step 4a: each call writes a donor for every group, drawn with replacement. */
export function donorDrawer(pools: readonly (readonly number[])[], random: Random) {
  const sizes = wholeZeros(pools.length)
  for (let g = 0; g < pools.length; g++) sizes[g] = pools[g].length
  const everyoneLends = pools.every((pool) => pool.length === pools.length)
  return (donors: Int32Array, at: number): void => {
    random.fillBelow(sizes, donors, at)
    if (!everyoneLends) for (let g = 0; g < pools.length; g++) donors[at + g] = pools[g][donors[at + g]]
  }
}

/** Each group's share times sqrt(V), with a row for each group and an entry for each contrast. */
function writeMultipliers(contrasts: Shares, fits: RestrictedContrasts[], out: Float64Array, at: number): void {
  for (let c = 0; c < contrasts.length; c++) {
    const { shares } = contrasts[c]
    const { variances } = fits[c]
    for (let g = 0; g < shares.length; g++)
      out[at + g * contrasts.length + c] = shares[g] === 0 ? 0 : shares[g] * Math.sqrt(variances[g])
  }
}

/** W / sqrt(V), with a row for each contrast. A group without one is in no pool, and gets zero. */
function writeStandardized(fits: RestrictedContrasts[], out: Float64Array, stride: number): void {
  for (let c = 0; c < fits.length; c++) {
    const { values, variances } = fits[c]
    for (let g = 0; g < values.length; g++)
      out[c * stride + g] = variances[g] > 0 ? values[g] / Math.sqrt(variances[g]) : 0
  }
}

/** The contrasts are added up beforehand, for every pair of a group and a donor. It holds until the next workspace. */
function byTable(contrasts: Shares, fits: RestrictedContrasts[]): EstimateOfDonors {
  const count = contrasts.length
  const groups = contrasts[0].shares.length
  const stride = groups + (groups & 1)
  const tableAt = count * stride
  const multipliersAt = tableAt + groups * stride
  const { heap, kernels } = workspace(multipliersAt + groups * count)
  heap.fill(0, 0, multipliersAt)
  writeStandardized(fits, heap, stride)
  writeMultipliers(contrasts, fits, heap, multipliersAt)
  for (let g = 0, row = multipliersAt; g < groups; g++, row += count) {
    // Many a group has a share in one contrast only.
    let first = 0
    let end = count
    while (first < end && heap[row + first] === 0) first++
    while (first < end && heap[row + end - 1] === 0) end--
    kernels.multiply(row + first, 0, end - first, first * stride, stride, tableAt + g * stride, 0, 1)
  }
  return (donors, at) => {
    let total = 0
    for (let g = 0; g < groups; g++) total += heap[tableAt + g * stride + donors[at + g]]
    return total
  }
}

function byTerms(contrasts: Shares, fits: RestrictedContrasts[]): EstimateOfDonors {
  const count = contrasts.length
  const groups = contrasts[0].shares.length
  const multipliers = zeros(groups * count)
  const standardized = zeros(count * groups)
  writeMultipliers(contrasts, fits, multipliers, 0)
  writeStandardized(fits, standardized, groups)
  const members = contrasts.map(({ shares }) => {
    const sharing: number[] = []
    for (let g = 0; g < groups; g++) if (shares[g] !== 0) sharing.push(g)
    return sharing
  })
  return (donors, at) => {
    let total = 0
    for (let c = 0; c < count; c++) {
      const sharing = members[c]
      for (let i = 0; i < sharing.length; i++) {
        const g = sharing[i]
        total += multipliers[g * count + c] * standardized[c * groups + donors[at + g]]
      }
    }
    return total
  }
}

/** Steps 4b and 4c: group j takes W_d sqrt(V_j / V_d) from its donor d, and these are summed with the groups' shares. */
export function estimateOfDonors(contrasts: Shares, fits: RestrictedContrasts[], asTable: boolean): EstimateOfDonors {
  return (asTable ? byTable : byTerms)(contrasts, fits)
}
