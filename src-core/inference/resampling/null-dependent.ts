import { eachAlone } from '../../numerics/grouping.ts'
import { FARTHEST, type TestSettings } from '../method.ts'
import { TailCount, TIE } from './draws.ts'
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

/** The five terms of each draw, one draw after another. */
export class NullDependentDraws {
  readonly #terms: Float64Array
  /** Two-way variances can be negative; such a draw is left out at that null. */
  readonly #indefinite: boolean
  #count = 0

  constructor(total: number, indefinite = false) {
    this.#terms = new Float64Array(TERMS * total)
    this.#indefinite = indefinite
  }

  /** Stores a draw and returns its statistic at `tau`. */
  add(n0: number, n1: number, a: number, b: number, c: number, tau: number): number {
    const at = TERMS * this.#count++
    // Under equal weights the variance does not move with the null; rounding error must not say otherwise.
    const constant = Math.abs(c) < 1e-14 * n1 * n1
    const terms = this.#terms
    terms[at] = n0
    terms[at + 1] = n1
    terms[at + 2] = a
    terms[at + 3] = constant ? 0 : b
    terms[at + 4] = constant ? 0 : c
    return this.#statistic(at, tau)
  }

  #statistic(at: number, tau: number): number {
    const terms = this.#terms
    const variance = terms[at + 2] + tau * (2 * terms[at + 3] + tau * terms[at + 4])
    return ratio(terms[at] + terms[at + 1] * tau, variance, this.#indefinite)
  }

  invert(estimate: number, unit: number, { alpha, tail }: TestSettings, enumerated: boolean): Inversion {
    const sides = (level: number, towards: number): TauSet =>
      join(
        this.#halfLine(-1, towards, level)
          .map(([low, high]): [number, number] => [-high, -low])
          .reverse(),
        this.#halfLine(1, towards, level),
      )
    const set =
      tail === 'equal-tail'
        ? intersect(sides(alpha / 2, 1), sides(alpha / 2, -1))
        : sides(alpha, { symmetric: 0, upper: 1, lower: -1 }[tail])
    const used = enumerated ? this.#count : Math.min(this.#count, MOST_CURVE_DRAWS)
    return inversionOf(set, estimate, unit, (tau) => {
      const count = new TailCount(tau, tail)
      for (let draw = 0; draw < used; draw++) {
        const statistic = this.#statistic(TERMS * draw, tau)
        if (!Number.isNaN(statistic)) count.add(statistic)
      }
      return count.valid > 0 ? count.p : 1
    })
  }

  /** The accepted values of |tau| on one side of zero, for the tail `towards` (0 for symmetric). */
  #halfLine(side: number, towards: number, alpha: number): TauSet {
    const search = new HalfLineSearch(this.#terms, this.#count, this.#indefinite, side, towards, alpha)
    let accepted: TauSet = []
    // Points are x = tau / (1 + tau), so that the half line is [0, 1].
    const visit = (low: number, high: number, open: number, score: number): void => {
      const middle = (low + high) / 2
      const atLimit = high - low <= PRECISION * high * (1 - high) + 2e-16 || 1 - low < 1 / FARTHEST
      const sorted = atLimit ? search.sort(middle, middle, open, score) : search.sort(low, high, open, score)
      const settled = score + sorted.score
      if (settled - alpha * sorted.open > 1e-7) accepted = join(accepted, [[low / (1 - low), high / (1 - high)]])
      else if (!atLimit && settled + (1 - alpha) * sorted.open > 1e-7) {
        visit(low, middle, sorted.open, settled)
        visit(middle, high, sorted.open, settled)
      }
    }
    // Up to tau = 1.5 a part of the draws usually proves acceptance; beyond it one pass settles most of them.
    visit(0, 0.6, this.#count, 0)
    visit(0.6, 1, this.#count, 0)
    return accepted
  }
}

/** numerator / sqrt(variance); NaN marks a draw to leave out. */
export function ratio(numerator: number, variance: number, indefinite: boolean): number {
  if (variance > 0) return numerator / Math.sqrt(variance)
  return indefinite ? NaN : numerator < 0 ? -Infinity : Infinity
}

/** Appends later intervals, closing gaps that are only the tolerance for ties. */
function join(earlier: TauSet, later: TauSet): TauSet {
  const [last, first] = [earlier.at(-1), later.at(0)]
  if (!last || !first || first[0] - last[1] > 10 * TIE * Math.max(1, Math.abs(first[0]))) return [...earlier, ...later]
  return [...earlier.slice(0, -1), [last[0], first[1]], ...later.slice(1)]
}

class HalfLineSearch {
  readonly #order: Int32Array
  readonly #terms: Float64Array
  readonly #indefinite: boolean
  readonly #side: number
  readonly #oneSided: boolean
  /** In the tail that points away from this side, a draw counts when it is not beyond tau. */
  readonly #opposite: boolean
  readonly #alpha: number

  constructor(terms: Float64Array, count: number, indefinite: boolean, side: number, towards: number, alpha: number) {
    this.#order = eachAlone(count).codes
    this.#terms = terms
    this.#indefinite = indefinite
    this.#side = side
    this.#oneSided = towards !== 0
    this.#opposite = towards === -side
    this.#alpha = alpha
  }

  /**
   * Of the first `open` draws, moves those that are undecided over [low, high] to the front. The decided ones
   * score 1 - alpha if extreme and -alpha if not, so that p > alpha when the total is positive.
   * It stops early, leaving the rest open, once enough are extreme for that given the `score` so far.
   */
  sort(low: number, high: number, open: number, score: number): { open: number; score: number } {
    const order = this.#order
    const terms = this.#terms
    const side = this.#side
    const [w0, w1] = [1 - low, 1 - high]
    const tie = (1 + (this.#opposite ? TIE : -TIE)) ** 2
    const [t0, t1, t2] = [tie * low * low, tie * 2 * low * high, tie * high * high]
    const enough = this.#alpha * open - score + 1
    const [indefinite, oneSided, opposite] = [this.#indefinite, this.#oneSided, this.#opposite]
    let undecided = 0
    let beyond = 0
    let within = 0
    let i = 0
    for (; i < open && (opposite ? within : beyond) < enough; i++) {
      const draw = order[i]
      const at = TERMS * draw
      const a = terms[at + 2]
      const b = side * terms[at + 3]
      const c = terms[at + 4]
      const left = side * terms[at] * w0 + terms[at + 1] * low
      const right = side * terms[at] * w1 + terms[at + 1] * high
      const q0 = a * w0 * w0 + 2 * b * w0 * low + c * low * low
      const q1 = 2 * (a * w0 * w1 + b * (w0 * high + w1 * low) + c * low * high)
      const q2 = a * w1 * w1 + 2 * b * w1 * high + c * high * high
      if (indefinite && q0 <= 0 && q1 <= 0 && q2 <= 0) continue
      const m0 = left * w0
      const m1 = left * w1 + right * w0
      const m2 = right * w1
      const f0 = m0 * m0 - t0 * q0
      const f1 = 2 * m0 * m1 - t0 * q1 - t1 * q0
      const f2 = m1 * m1 + 2 * m0 * m2 - t0 * q2 - t1 * q1 - t2 * q0
      const f3 = 2 * m1 * m2 - t1 * q2 - t2 * q1
      const f4 = m2 * m2 - t2 * q2
      const valid = !indefinite || (q0 >= 0 && q1 >= 0 && q2 >= 0)
      const rightSign = !oneSided || (left >= 0 && right >= 0)
      const wrongSign = oneSided && left <= 0 && right <= 0
      if (valid && rightSign && f0 >= 0 && f1 >= 0 && f2 >= 0 && f3 >= 0 && f4 >= 0) beyond++
      else if (valid && (wrongSign || (f0 <= 0 && f1 <= 0 && f2 <= 0 && f3 <= 0 && f4 <= 0))) within++
      else {
        order[i] = order[undecided]
        order[undecided++] = draw
      }
    }
    return { open: undecided + open - i, score: (opposite ? within : beyond) - this.#alpha * (beyond + within) }
  }
}
