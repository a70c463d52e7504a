import { ownWorkspace, type Workspace } from '../../numerics/kernels.ts'
import { FARTHEST, type TestSettings } from '../method.ts'
import { TIE } from './draws.ts'
import { intersect, type Inversion, inversionOf, type TauSet } from './intervals.ts'

/*
 * With the null imposed, a draw's statistic is (n0 + n1 tau) / sqrt(a + 2 b tau + c tau^2), while the observed one is tau.
 * So a draw is extreme where a quartic is positive. The confidence set is found by halving intervals of tau:
 * the quartic's Bernstein coefficients prove most draws extreme, or not, over a whole interval, and only the rest are
 * carried into its halves. No piece of the set can be missed, and no starting bracket is needed.
 */

const TERMS = 5
const PRECISION = 1e-13
const MOST_CURVE_DRAWS = 5000
/** Draws judged between looks at whether the rest are needed. */
const STRIDE = 4096

/** Replaces each draw's five terms by its numerator and variance at `tau`, packed at the front. */
export function momentsAt(terms: Float64Array, tau: number): Float64Array {
  let next = 0
  for (let at = 0; at < terms.length; at += TERMS) {
    const variance = terms[at + 2] + tau * (2 * terms[at + 3] + tau * terms[at + 4])
    terms[next++] = terms[at] + terms[at + 1] * tau
    terms[next++] = variance
  }
  return terms.subarray(0, next)
}

/** Under equal weights the variance does not move with the null; rounding error must not say otherwise. */
export function settleConstantVariances(terms: Float64Array): Float64Array {
  for (let at = 0; at < terms.length; at += TERMS) {
    if (Math.abs(terms[at + 4]) < 1e-14 * terms[at + 1] * terms[at + 1]) terms[at + 3] = terms[at + 4] = 0
  }
  return terms
}

/** The five terms of each draw, one draw after another. */
export class NullDependentDraws {
  readonly #space: Workspace
  /** Two-way variances can be negative; such a draw is left out at that null. */
  readonly #indefinite: boolean
  #count = 0

  constructor(total: number, indefinite = false) {
    // The terms, then a word for each draw's place in the search, and three counts.
    this.#space = ownWorkspace(TERMS * total + Math.ceil(total / 2) + 2)
    this.#indefinite = indefinite
  }

  keep(terms: Float64Array): Float64Array {
    this.#space.heap.set(terms, TERMS * this.#count)
    this.#count += terms.length / TERMS
    return terms
  }

  invert(estimate: number, unit: number, { alpha, tail }: TestSettings, enumerated: boolean): Inversion {
    const judge = new Judge(this.#space, this.#count, this.#indefinite)
    const tails = { symmetric: [0], upper: [1], lower: [-1], 'equal-tail': [1, -1] }[tail]
    const sets = tails.map((towards) => {
      const [below, above] = [-1, 1].map((side) => acceptedOnHalfLine(judge, side, towards, alpha / tails.length))
      return join(below.map(([low, high]): [number, number] => [-high, -low]).reverse(), above)
    })
    const used = enumerated ? this.#count : Math.min(this.#count, MOST_CURVE_DRAWS)
    judge.restoreOrder(used)
    return inversionOf(sets.reduce(intersect), estimate, unit, (tau) => {
      const x = Math.abs(tau) / (1 + Math.abs(tau))
      const shares = tails.map((towards) => {
        const { extreme, decided } = judge.sort(x, x, tau < 0 ? -1 : 1, towards, used, Infinity)
        return decided > 0 ? extreme / decided : 1
      })
      return Math.min(1, tails.length * Math.min(...shares))
    })
  }
}

/** Counts the draws that are extreme, or not, over a whole interval. Points are x = |tau| / (1 + |tau|). */
class Judge {
  readonly count: number
  readonly #space: Workspace
  readonly #order: number
  readonly #indefinite: number

  constructor(space: Workspace, count: number, indefinite: boolean) {
    this.count = count
    this.#space = space
    this.#order = 2 * TERMS * count
    this.#indefinite = +indefinite
    this.restoreOrder(count)
  }

  restoreOrder(count: number): void {
    const [{ words }, order] = [this.#space, this.#order]
    for (let i = 0; i < count; i++) words[order + i] = i
  }

  /**
   * Judges the first `open` draws for the tail `towards` (0 for symmetric), and moves the undecided ones to the front.
   * Once `enough` are extreme it leaves the rest unjudged.
   */
  sort(
    low: number,
    high: number,
    side: number,
    towards: number,
    open: number,
    enough: number,
  ): { extreme: number; decided: number; undecided: number } {
    const { kernels, words } = this.#space
    const counts = this.#order + this.count
    // In the tail that points away from this side, a draw is extreme when it is not beyond tau.
    const opposite = towards === -side
    const [tie, extreme] = opposite ? [(1 + TIE) ** 2, counts + 2] : [(1 - TIE) ** 2, counts + 1]
    words.fill(0, counts, counts + 3)
    let judged = 0
    while (judged < open && words[extreme] < enough) {
      const next = Math.min(open, judged + STRIDE)
      kernels.sortDraws(0, this.#order, judged, next, low, high, side, tie, Math.abs(towards), this.#indefinite, counts)
      judged = next
    }
    return {
      extreme: words[extreme],
      decided: words[counts + 1] + words[counts + 2],
      undecided: words[counts] + open - judged,
    }
  }
}

/** The values of |tau| on one side of zero at which p exceeds alpha. */
function acceptedOnHalfLine(judge: Judge, side: number, towards: number, alpha: number): TauSet {
  let accepted: TauSet = []
  // A draw scores 1 - alpha if extreme and -alpha if not, so p > alpha where the total is positive.
  const visit = (low: number, high: number, open: number, score: number): void => {
    const middle = (low + high) / 2
    const atLimit = high - low <= PRECISION * high * (1 - high) + 2e-16 || 1 - low < 1 / FARTHEST
    const [from, to] = atLimit ? [middle, middle] : [low, high]
    const { extreme, decided, undecided } = judge.sort(from, to, side, towards, open, alpha * open - score + 1)
    const settled = score + extreme - alpha * decided
    if (settled - alpha * undecided > 1e-7) accepted = join(accepted, [[low / (1 - low), high / (1 - high)]])
    else if (!atLimit && settled + (1 - alpha) * undecided > 1e-7) {
      visit(low, middle, undecided, settled)
      visit(middle, high, undecided, settled)
    }
  }
  // Up to tau = 1.5 a part of the draws usually proves acceptance; beyond it one pass settles most of them.
  visit(0, 0.6, judge.count, 0)
  visit(0.6, 1, judge.count, 0)
  return accepted
}

/** Appends later intervals, closing gaps that are only the tolerance for ties. */
function join(earlier: TauSet, later: TauSet): TauSet {
  const [last, first] = [earlier.at(-1), later.at(0)]
  if (!last || !first || first[0] - last[1] > 10 * TIE * Math.max(1, Math.abs(first[0]))) return [...earlier, ...later]
  return [...earlier.slice(0, -1), [last[0], first[1]], ...later.slice(1)]
}
