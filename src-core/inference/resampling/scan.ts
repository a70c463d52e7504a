import { shareError } from '../../numerics/distributions.ts'
import { range } from '../../numerics/vectors.ts'
import { type Inversion, inversionOf, type TauSet } from './intervals.ts'

const NEAR = range(24).map((i) => (i + 1) / 4)
const FAR = range(14)
  .map((i) => 7 * 1.25 ** i)
  .concat(300, 1e3, 1e4, 1e6)
const OUTWARD = [...NEAR, ...FAR]
const GRID = [...OUTWARD.map((tau) => -tau).reverse(), 0, ...OUTWARD]
const HALVINGS = 18
/** Where this many draws put p seven standard errors from alpha, the rest cannot change the decision. */
const ROUGH_DRAWS = 10_000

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
  const roughP = (tau: number): number => pFrom(tau, ROUGH_DRAWS)
  const accepts = (tau: number): boolean => {
    const rough = roughP(tau)
    const isClear = Math.abs(rough - alpha) > 7 * shareError(alpha, ROUGH_DRAWS)
    return (isClear ? rough : pFrom(tau, Infinity)) > alpha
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
  return inversionOf(set, estimate, unit, roughP)
}
