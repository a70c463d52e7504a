import type { Tail } from '../../contract/spec.ts'

/** Statistics this close, relatively, are tied: equal weights reproduce t exactly, and rounding must not decide. */
export const TIE = 1e-8

/**
 * Counts the draws that are at least as extreme as the observed statistic. The symmetric and equal-tail p-values are
 * eqs. 9 and 10 of MacKinnon and Webb (2018), with ties counted in and with the factor 2 that eq. 10 lacks in print.
 */
export class TailCount {
  valid = 0
  #above = 0
  #strictlyAbove = 0
  readonly #tail: Tail
  readonly #low: number
  readonly #high: number

  constructor(observed: number, tail: Tail) {
    const centre = tail === 'symmetric' ? Math.abs(observed) : observed
    this.#tail = tail
    this.#low = centre - TIE * Math.abs(centre)
    this.#high = centre + TIE * Math.abs(centre)
  }

  addAll(draws: Float64Array, from: number, to: number): void {
    const symmetric = this.#tail === 'symmetric'
    const low = this.#low
    const high = this.#high
    let above = 0
    let strictlyAbove = 0
    for (let i = from; i < to; i++) {
      const value = symmetric ? Math.abs(draws[i]) : draws[i]
      // As numbers, since a branch on a random draw is mostly guessed wrong.
      above += +(value >= low)
      strictlyAbove += +(value > high)
    }
    this.valid += to - from
    this.#above += above
    this.#strictlyAbove += strictlyAbove
  }

  #extreme(above: number, below: number): number {
    if (this.#tail === 'equal-tail') return 2 * Math.min(above, below)
    return this.#tail === 'lower' ? below : above
  }

  get withoutTies(): number {
    return this.#extreme(this.#strictlyAbove, this.valid - this.#above)
  }

  get p(): number {
    return Math.min(1, this.#extreme(this.#above, this.valid - this.#strictlyAbove) / this.valid)
  }
}
