import { UserError } from '../../contract/errors.ts'
import type { LabSpec } from '../../contract/spec.ts'
import { range, sum } from '../../numerics/vectors.ts'

/** Rows out of 2,000 in proportion to the 50 US states' populations in the 2010 census. */
const STATE_SIZES = [
  4, 4, 4, 5, 5, 6, 6, 7, 9, 9, 9, 10, 12, 12, 13, 18, 18, 19, 19, 19, 20, 23, 24, 25, 28, 29, 30, 31, 33, 34, 37, 37,
  39, 41, 41, 42, 43, 44, 52, 57, 62, 63, 64, 75, 82, 83, 122, 126, 163, 242,
]
const DEFAULT_ROWS_PER_CLUSTER = 40

/** Fixed sizes, or the range from which they are drawn anew in each replication. */
export type Sizes = { readonly fixed: number[] } | { readonly low: number; readonly high: number }

/** Whole numbers that add up to `rows`, by largest remainder. */
function apportion(shares: number[], rows: number): number[] {
  const total = sum(shares)
  const exact = shares.map((share) => (rows * share) / total)
  const sizes = exact.map(Math.floor)
  const byRemainder = range(sizes.length).sort((a, b) => exact[b] - sizes[b] - (exact[a] - sizes[a]) || b - a)
  for (const g of byRemainder.slice(0, rows - sum(sizes))) sizes[g]++
  return sizes
}

/** MacKinnon and Webb, eq. A.9. */
function exponentialSizes(gamma: number, clusters: number, rows: number): number[] {
  const shares = range(clusters).map((g) => Math.exp((gamma * (g + 1)) / clusters))
  const total = sum(shares)
  const sizes = shares.slice(0, -1).map((share) => Math.floor((rows * share) / total + 1e-9))
  return [...sizes, rows - sum(sizes)]
}

function fixedSizes(kind: string, numbers: number[], clusters: number, rows: number): number[] | undefined {
  if (kind === 'equal' && numbers.length === 0) return apportion(Array<number>(clusters).fill(1), rows)
  if (kind === 'states' && numbers.length === 0) {
    return apportion(
      range(clusters).map((g) => STATE_SIZES[Math.floor(((g + 0.5) * STATE_SIZES.length) / clusters)]),
      rows,
    )
  }
  if (kind === 'gamma' && numbers.length === 1 && Math.abs(numbers[0]) <= 50)
    return exponentialSizes(numbers[0], clusters, rows)
  return kind === 'list' && numbers.length === clusters && numbers.every(Number.isInteger) ? numbers : undefined
}

export function parseSizes({ sizes: text, clusters, rows = DEFAULT_ROWS_PER_CLUSTER * clusters }: LabSpec): Sizes {
  const [kind, values] = text.replaceAll(' ', '').split('=')
  const numbers = values === undefined ? [] : values.split(/[:,]/).map((value) => Number(value || NaN))
  const [low, high] = numbers
  if (
    kind === 'uniform' &&
    numbers.length === 2 &&
    numbers.every(Number.isInteger) &&
    low >= 1 &&
    low <= high &&
    high <= 1e6
  )
    return { low, high }
  const fixed = fixedSizes(kind, numbers, clusters, rows)
  if (!fixed) {
    throw new UserError(
      `The cluster sizes "${text}" are not understood.`,
      'Use equal, states, gamma=2, uniform=50:200, or list= with one whole number for each cluster.',
    )
  }
  if (fixed.every((size) => size >= 1)) return { fixed }
  throw new UserError(
    `With sizes "${text}" and ${sum(fixed)} rows, some of the ${clusters} clusters would be empty.`,
    'Use more rows, or less unequal sizes.',
  )
}
