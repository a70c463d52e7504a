import type { Random } from '../../numerics/random.ts'
import { range, zeros } from '../../numerics/vectors.ts'
import type { GroupContrasts, VarianceFit } from './group-contrasts.ts'

/** One cohort's W for every group under a null, with its fitted variance. */
export interface RestrictedContrasts extends VarianceFit {
  readonly values: Float64Array
}

/** The estimate in the draw whose donors, one for each group, start at `at`. */
export type EstimateOfDonors = (donors: Int32Array, at: number) => number

/** Ferman and Pinto, section II.C, step 4a: every group gets a donor, with replacement. */
export function drawDonors(
  pools: readonly (readonly number[])[],
  random: Random,
  donors: Int32Array,
  at: number,
): void {
  for (let g = 0; g < pools.length; g++) donors[at + g] = pools[g][random.below(pools[g].length)]
}

/**
 * Steps 4b and 4c: group j takes W_d sqrt(V_j / V_d) from its donor d, and these are summed with the groups' shares.
 * With `asTable`, the cohorts are added up beforehand for every pair of a group and a donor.
 */
export function estimateOfDonors(
  contrasts: readonly Pick<GroupContrasts, 'shares'>[],
  fits: RestrictedContrasts[],
  asTable: boolean,
): EstimateOfDonors {
  const groups = contrasts[0].shares.length
  const multipliers = contrasts.map(({ shares }, c) =>
    shares.map((share, g) => (share === 0 ? 0 : share * Math.sqrt(fits[c].variances[g]))),
  )
  const standardized = fits.map(({ values, variances }) => values.map((value, g) => value / Math.sqrt(variances[g])))
  const members = contrasts.map(({ shares }) => range(groups).filter((g) => shares[g] !== 0))
  if (!asTable) {
    return (donors, at) => {
      let total = 0
      for (let c = 0; c < multipliers.length; c++) {
        const ofGroups = multipliers[c]
        const ofDonors = standardized[c]
        for (const g of members[c]) total += ofGroups[g] * ofDonors[donors[at + g]]
      }
      return total
    }
  }
  const table = zeros(groups * groups)
  members.forEach((ofContrast, c) => {
    for (const g of ofContrast)
      for (let donor = 0; donor < groups; donor++)
        table[g * groups + donor] += multipliers[c][g] * standardized[c][donor]
  })
  return (donors, at) => {
    let total = 0
    for (let g = 0; g < groups; g++) total += table[g * groups + donors[at + g]]
    return total
  }
}
