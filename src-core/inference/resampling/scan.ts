import { range } from '../../numerics/vectors.ts'
import { type Inversion, inversionOf, type TauSet } from './intervals.ts'

const NEAR = range(24).map((i) => (i + 1) / 4)
const FAR = range(14)
  .map((i) => 7 * 1.25 ** i)
  .concat(300, 1e3, 1e4, 1e6)
const OUTWARD = [...NEAR, ...FAR]
const GRID = [...OUTWARD.map((tau) => -tau).reverse(), 0, ...OUTWARD]
const HALVINGS = 22

/**
 * Inverts a test whose p-value has no closed form in the null: scans outward, in quarters of a standard error and then
 * in growing steps, and halves each step in which the decision changes.
 */
export function invertByScanning(
  pAt: (tau: number) => number,
  estimate: number,
  unit: number,
  alpha: number,
): Inversion {
  const accepted = GRID.map((tau) => pAt(tau) > alpha)
  const edge = (inside: number, outside: number | undefined): number => {
    if (outside === undefined) return inside * Infinity
    let [kept, lost] = [inside, outside]
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (kept + lost) / 2
      if (pAt(middle) > alpha) kept = middle
      else lost = middle
    }
    return kept
  }
  const set: TauSet = []
  GRID.forEach((tau, i) => {
    if (accepted[i] && !accepted[i - 1]) set.push([edge(tau, GRID[i - 1]), tau])
    if (accepted[i] && !accepted[i + 1]) set[set.length - 1][1] = edge(tau, GRID[i + 1])
  })
  return inversionOf(set, estimate, unit, pAt)
}
