import { range } from '../../numerics/vectors.ts'
import { type Inversion, inversionOf, MOST_CURVE_DRAWS, type TauSet } from './intervals.ts'

const NEAR = range(24).map((i) => (i + 1) / 4)
const FAR = range(14)
  .map((i) => 7 * 1.25 ** i)
  .concat(300, 1e3, 1e4, 1e6)
const OUTWARD = [...NEAR, ...FAR]
const GRID = [...OUTWARD.map((tau) => -tau).reverse(), 0, ...OUTWARD]
const HALVINGS = 18
/** The first draws settle a null whose p is far from alpha. */
const SCREENS = [1000, 10_000]
/** The chance that they settle one wrongly is below e to the minus this, by Chernoff's bound. */
const LEAST_EVIDENCE = 25

/** Kullback and Leibler's divergence of a share from alpha. */
function divergence(share: number, alpha: number): number {
  const term = (seen: number, expected: number): number => (seen > 0 ? seen * Math.log(seen / expected) : 0)
  return term(share, alpha) + term(1 - share, 1 - alpha)
}

/**
 * Inverts a test whose p-value has no closed form in the null: scans outward, in quarters of a standard error and then
 * in growing steps, and halves each step in which the decision changes.
 */
export function invertByScanning(
  pFrom: (tau: number, mostDraws: number) => number,
  estimate: number,
  unit: number,
  alpha: number,
): Inversion {
  const accepts = (tau: number): boolean => {
    for (const draws of SCREENS) {
      const rough = pFrom(tau, draws)
      // An equal-tail p is twice a share.
      const evidence = draws * Math.min(divergence(rough, alpha), divergence(rough / 2, alpha / 2))
      if (evidence > LEAST_EVIDENCE) return rough > alpha
    }
    return pFrom(tau, Infinity) > alpha
  }
  const accepted = GRID.map(accepts)
  const edge = (inside: number, outside: number | undefined): number => {
    if (outside === undefined) return inside * Infinity
    let lastAccepted = inside
    let firstRejected = outside
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (lastAccepted + firstRejected) / 2
      if (pFrom(middle, Infinity) > alpha) lastAccepted = middle
      else firstRejected = middle
    }
    return lastAccepted
  }
  const set: TauSet = []
  GRID.forEach((tau, i) => {
    if (accepted[i] && !accepted[i - 1]) set.push([edge(tau, GRID[i - 1]), tau])
    if (accepted[i] && !accepted[i + 1]) set[set.length - 1][1] = edge(tau, GRID[i + 1])
  })
  return inversionOf(set, estimate, unit, (tau) => pFrom(tau, MOST_CURVE_DRAWS))
}
