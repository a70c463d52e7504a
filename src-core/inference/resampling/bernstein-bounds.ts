import type { Workspace } from '../../numerics/kernels.ts'
import { TIE } from './tail-count.ts'

/** A draw's statistic is (n0 + n1 tau) / sqrt(a + 2 b tau + c tau^2). It is stored as n0, n1, a, b, c. */
export const TERMS = 5
/** Draws classified between looks at whether the rest are needed. */
const STRIDE = 4096

/** One side of tau = 0, and the tail in which draws count as extreme there. */
export interface HalfLine {
  /** The sign of tau. */
  readonly side: number
  /** 1 for the upper tail, -1 for the lower, 0 for a symmetric test. */
  readonly tail: number
}

export interface Classification {
  /** Draws proved extreme over the whole interval. */
  readonly extreme: number
  /** Those, and the draws proved extreme nowhere in it. */
  readonly decided: number
  readonly undecided: number
}

/** The terms, then a word for each draw's place in the search, and three counts. */
export function doublesToClassify(draws: number): number {
  return TERMS * draws + Math.ceil(draws / 2) + 2
}

/**
 * A polynomial lies between its least and greatest Bernstein coefficients on an interval. Their signs thus prove a draw
 * extreme, or not, over all of it. Points are x = |tau| / (1 + |tau|), so that a half line is the interval from 0 to 1.
 */
export class BernsteinBounds {
  readonly count: number
  readonly #space: Workspace
  readonly #orderAt: number
  readonly #indefinite: number

  /** The terms of `count` draws lie at the start of `space`. */
  constructor(space: Workspace, count: number, indefinite: boolean) {
    this.count = count
    this.#space = space
    this.#orderAt = 2 * TERMS * count
    this.#indefinite = +indefinite
  }

  /** Puts first the draws whose statistic may reach this size at some null, and counts them. The search starts here. */
  frontReaching(size: number): number {
    return this.#space.kernels.frontFarDraws(0, this.#orderAt, this.count, 0.999 * size ** 2)
  }

  /**
   * Classifies the first `open` draws for x from `low` to `high`, and moves the undecided ones to the front.
   * Once `enough` are extreme it leaves the rest undecided.
   */
  classify(low: number, high: number, { side, tail }: HalfLine, open: number, enough: number): Classification {
    const { kernels, words } = this.#space
    const undecidedAt = this.#orderAt + this.count
    const beyondAt = undecidedAt + 1
    const withinAt = undecidedAt + 2
    // In the tail that points away from this side, a draw is extreme when it is not beyond tau.
    const opposite = tail === -side
    const tie = opposite ? (1 + TIE) ** 2 : (1 - TIE) ** 2
    const extremeAt = opposite ? withinAt : beyondAt
    const oneSided = Math.abs(tail)
    words.fill(0, undecidedAt, withinAt + 1)
    let done = 0
    while (done < open && words[extremeAt] < enough) {
      const next = Math.min(open, done + STRIDE)
      kernels.sortDraws(0, this.#orderAt, done, next, low, high, side, tie, oneSided, this.#indefinite, undecidedAt)
      done = next
    }
    return {
      extreme: words[extremeAt],
      decided: words[beyondAt] + words[withinAt],
      undecided: words[undecidedAt] + open - done,
    }
  }
}
