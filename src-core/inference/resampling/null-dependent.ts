import { ownWorkspace, type Workspace } from '../../numerics/kernels.ts'
import { FARTHEST, type TestSettings } from '../method.ts'
import { BernsteinBounds, doublesToClassify, type HalfLine, TERMS } from './bernstein-bounds.ts'
import { intersect, type Inversion, inversionOf, type TauSet } from './intervals.ts'
import { TIE } from './tail-count.ts'

/*
 * With the null imposed, a draw's statistic is (n0 + n1 tau) / sqrt(a + 2 b tau + c tau^2), while the observed one is tau.
 * So a draw is extreme where a quartic is positive. The confidence set is found by halving intervals of tau:
 * the quartic's Bernstein coefficients prove most draws extreme, or not, over a whole interval, and only the rest are
 * carried into its halves. No piece of the set can be missed, and no starting bracket is needed.
 */

const PRECISION = 1e-13
const MOST_CURVE_DRAWS = 5000

/** Replaces each draw's five terms by its numerator and variance at `tau`, packed at the front. */
export function momentsAt(terms: Float64Array, tau: number): Float64Array {
  let next = 0
  for (let at = 0; at < terms.length; at += TERMS) {
    const variance = terms[at + 2] + tau * (2 * terms[at + 3] + tau * terms[at + 4])
    terms[next] = terms[at] + terms[at + 1] * tau
    terms[next + 1] = variance
    next += 2
  }
  return terms.subarray(0, next)
}

/** Under equal weights the variance does not move with the null; rounding error must not say otherwise. */
export function settleConstantVariances(terms: Float64Array): Float64Array {
  for (let at = 0; at < terms.length; at += TERMS) {
    if (Math.abs(terms[at + 4]) < 1e-14 * terms[at + 1] * terms[at + 1]) {
      terms[at + 3] = 0
      terms[at + 4] = 0
    }
  }
  return terms
}

/** The five terms of each draw, one draw after another. */
export class NullDependentStatistics {
  readonly #space: Workspace
  /** Two-way variances can be negative; such a draw is left out at that null. */
  readonly #indefinite: boolean
  #count = 0

  constructor(total: number, indefinite = false) {
    this.#space = ownWorkspace(doublesToClassify(total))
    this.#indefinite = indefinite
  }

  keep(terms: Float64Array): Float64Array {
    this.#space.heap.set(terms, TERMS * this.#count)
    this.#count += terms.length / TERMS
    return terms
  }

  invert(estimate: number, unit: number, settings: TestSettings, enumerated: boolean): Inversion {
    const bounds = new BernsteinBounds(this.#space, this.#count, this.#indefinite)
    const tails = { symmetric: [0], upper: [1], lower: [-1], 'equal-tail': [1, -1] }[settings.tail]
    const alpha = settings.alpha / tails.length
    const sets = tails.map((tail) => {
      const below = acceptedOnHalfLine(bounds, { side: -1, tail }, alpha)
      const above = acceptedOnHalfLine(bounds, { side: 1, tail }, alpha)
      return join(below.map(([low, high]): [number, number] => [-high, -low]).reverse(), above)
    })
    const used = enumerated ? this.#count : Math.min(this.#count, MOST_CURVE_DRAWS)
    bounds.restoreOrder(used)
    return inversionOf(sets.reduce(intersect), estimate, unit, (tau) => {
      const x = Math.abs(tau) / (1 + Math.abs(tau))
      const shares = tails.map((tail) => {
        const { extreme, decided } = bounds.classify(x, x, { side: tau < 0 ? -1 : 1, tail }, used, Infinity)
        return decided > 0 ? extreme / decided : 1
      })
      return Math.min(1, tails.length * Math.min(...shares))
    })
  }
}

/** The values of |tau| on one side of zero at which p exceeds alpha. */
function acceptedOnHalfLine(bounds: BernsteinBounds, halfLine: HalfLine, alpha: number): TauSet {
  let accepted: TauSet = []
  // A draw scores 1 - alpha if extreme and -alpha if not, so p > alpha where the total is positive.
  const visit = (low: number, high: number, open: number, score: number): void => {
    const middle = (low + high) / 2
    const atLimit = high - low <= PRECISION * high * (1 - high) + 2e-16 || 1 - low < 1 / FARTHEST
    const from = atLimit ? middle : low
    const to = atLimit ? middle : high
    const { extreme, decided, undecided } = bounds.classify(from, to, halfLine, open, alpha * open - score + 1)
    const settled = score + extreme - alpha * decided
    if (settled - alpha * undecided > 1e-7) accepted = join(accepted, [[low / (1 - low), high / (1 - high)]])
    else if (!atLimit && settled + (1 - alpha) * undecided > 1e-7) {
      visit(low, middle, undecided, settled)
      visit(middle, high, undecided, settled)
    }
  }
  // Up to tau = 1.5 a part of the draws usually proves acceptance; beyond it one pass settles most of them.
  visit(0, 0.6, bounds.count, 0)
  visit(0.6, 1, bounds.count, 0)
  return accepted
}

/** Appends later intervals, closing gaps that are only the tolerance for ties. */
function join(earlier: TauSet, later: TauSet): TauSet {
  const last = earlier.at(-1)
  const first = later.at(0)
  if (!last || !first || first[0] - last[1] > 10 * TIE * Math.max(1, Math.abs(first[0]))) return [...earlier, ...later]
  return [...earlier.slice(0, -1), [last[0], first[1]], ...later.slice(1)]
}
