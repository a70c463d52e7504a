import { ownWorkspace, type Workspace } from '../../numerics/kernels.ts'
import { lazy } from '../../numerics/memo.ts'
import { FARTHEST, type TestSettings } from '../method.ts'
import { BernsteinBounds, doublesToClassify, type HalfLine, TERMS } from './bernstein-bounds.ts'
import { intersect, type Inversion, inversionOf, MOST_CURVE_DRAWS, type TauSet } from './intervals.ts'
import { TIE } from './tail-count.ts'

/*
 * With the null imposed, a draw's statistic is (n0 + n1 tau) / sqrt(a + 2 b tau + c tau^2), while the observed one is tau.
 * So a draw is extreme where a quartic is positive. The confidence set is found by halving intervals of tau:
 * the quartic's Bernstein coefficients prove most draws extreme, or not, over a whole interval, and only the rest are
 * carried into its halves. No piece of the set can be missed, and no starting bracket is needed.
 */

const PRECISION = 1e-13
/** Where the search is first divided: at tau = 1.5. */
const SPLIT = 0.6

/** Fresh memory costs as much as the draws that fill it, so this much is kept from one set to the next. */
const KEPT_DOUBLES = 2 ** 20
const keptSpace = lazy(() => ownWorkspace(KEPT_DOUBLES))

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

/** The five terms of each draw, one draw after another. They hold until another of these is made. */
export class NullDependentStatistics {
  readonly #space: Workspace
  /** Two-way variances can be negative; such a draw is left out at that null. */
  readonly #indefinite: boolean
  #count = 0

  constructor(total: number, indefinite = false) {
    const doubles = doublesToClassify(total)
    this.#space = doubles <= KEPT_DOUBLES ? keptSpace() : ownWorkspace(doubles)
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
    const halfLines = tails.map((tail) => [-1, 1].map((side) => ({ side, tail })))
    // Beyond the split most draws are never extreme. Within it, a part of the others usually proves acceptance.
    const far = bounds.frontReaching(SPLIT / (1 - SPLIT))
    const near = bounds.count - far
    const outer = halfLines.map((sides) =>
      sides.map((halfLine) => {
        const score = (+(halfLine.tail === -halfLine.side) - alpha) * near
        return acceptedIn(bounds, halfLine, alpha, { low: SPLIT, high: 1, open: far, score })
      }),
    )
    const sets = halfLines.map((sides, tail) => {
      const inner = { low: 0, high: SPLIT, open: bounds.count, score: 0 }
      const [below, above] = sides.map((halfLine, side) =>
        join(acceptedIn(bounds, halfLine, alpha, inner), outer[tail][side]),
      )
      return join(below.map(([low, high]): [number, number] => [-high, -low]).reverse(), above)
    })
    const terms = this.#space.heap.subarray(
      0,
      TERMS * (enumerated ? this.#count : Math.min(this.#count, MOST_CURVE_DRAWS)),
    )
    return inversionOf(sets.reduce(intersect), estimate, unit, (tau) => {
      const shares = tails.map((tail) => shareExtreme(terms, tau, tail, this.#indefinite))
      return Math.min(1, tails.length * Math.min(...shares))
    })
  }
}

/** Of the draws at one null, in a tail as `HalfLine` names it. Signed squares spare the roots. */
function shareExtreme(terms: Float64Array, tau: number, tail: number, indefinite: boolean): number {
  const observed = tail === 0 ? Math.abs(tau) : tail * tau
  const least = observed - TIE * Math.abs(observed)
  const bound = least * Math.abs(least)
  let extreme = 0
  let valid = 0
  for (let at = 0; at < terms.length; at += TERMS) {
    const variance = terms[at + 2] + tau * (2 * terms[at + 3] + tau * terms[at + 4])
    if (indefinite && variance <= 0) continue
    const numerator = terms[at] + terms[at + 1] * tau
    const square = tail === 0 ? numerator * numerator : tail * numerator * Math.abs(numerator)
    extreme += +(square >= bound * variance)
    valid++
  }
  return valid > 0 ? extreme / valid : 1
}

/** An interval of x, with the number of draws that are undecided in it, and the score of the rest. */
interface Search {
  readonly low: number
  readonly high: number
  readonly open: number
  readonly score: number
}

/** The values of |tau| on one side of zero at which p exceeds alpha. */
function acceptedIn(bounds: BernsteinBounds, halfLine: HalfLine, alpha: number, whole: Search): TauSet {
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
  visit(whole.low, whole.high, whole.open, whole.score)
  return accepted
}

/** Appends later intervals, closing gaps that are only the tolerance for ties. */
function join(earlier: TauSet, later: TauSet): TauSet {
  const last = earlier.at(-1)
  const first = later.at(0)
  if (!last || !first || first[0] - last[1] > 10 * TIE * Math.max(1, Math.abs(first[0]))) return [...earlier, ...later]
  return [...earlier.slice(0, -1), [last[0], first[1]], ...later.slice(1)]
}
