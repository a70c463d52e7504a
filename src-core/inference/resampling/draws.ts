import type { Histogram } from '../../contract/result.ts'
import type { Tail } from '../../contract/spec.ts'
import { shareError } from '../../numerics/distributions.ts'
import { zeros } from '../../numerics/vectors.ts'
import type { Answer, TestRequest } from '../method.ts'
import { drawStatistic, momentCount } from './wald-draw.ts'

/** Statistics this close, relatively, are tied: equal weights reproduce t exactly, and rounding must not decide. */
export const TIE = 1e-8
const BINS = 60
/** Progress is reported every 2^7 draws. */
const PROGRESS_BITS = 7

/** Counts the draws that are at least as extreme as the observed statistic. */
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
      above += value >= low ? 1 : 0
      strictlyAbove += value > high ? 1 : 0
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

/** Takes the draws of one test and turns them into its answer. */
export class Draws {
  readonly #request: TestRequest
  readonly #observed: number
  readonly #total: number
  readonly #tail: Tail
  readonly #count: TailCount
  readonly #settledAbove: number
  readonly #statistics: Float64Array
  readonly #estimates?: Float64Array
  #dropped = 0

  constructor(request: TestRequest, observed: number, total: number) {
    const { purpose, alpha, tail } = request.settings
    this.#request = request
    this.#observed = observed
    this.#total = total
    this.#tail = request.nullValues.length > 1 ? 'upper' : tail
    this.#count = new TailCount(observed, this.#tail)
    this.#settledAbove = purpose === 'decision' ? alpha * total + 1e-9 : Infinity
    this.#statistics = zeros(total)
    if (purpose === 'report' && request.onDraws && request.nullValues.length === 1)
      this.#estimates = new Float64Array(total)
  }

  /** Adds one draw; a statistic that is NaN is dropped. Returns true once no further draw can make the test reject. */
  add(statistic: number, estimate: number): boolean {
    const place = this.valid
    this.#statistics[place] = statistic
    if (this.#estimates) this.#estimates[place] = estimate
    return this.#take(1, Number.isNaN(statistic) ? 0 : 1)
  }

  /** Adds a batch of draws by their moments. A draw's estimate is `centre` plus `unit` times its first numerator. */
  addMoments(moments: Float64Array, size: number, indefinite: boolean, centre: number, unit: number): boolean {
    const [statistics, estimates, stride] = [this.#statistics, this.#estimates, momentCount(size)]
    let place = this.valid
    for (let at = 0; at < moments.length; at += stride) {
      if (estimates) estimates[place] = centre + unit * moments[at]
      if (size === 1 && moments[at + 1] > 0) statistics[place++] = moments[at] / Math.sqrt(moments[at + 1])
      else if (!Number.isNaN((statistics[place] = drawStatistic(moments, at, size, indefinite)))) place++
    }
    return this.#take(moments.length / stride, place - this.valid)
  }

  #take(offered: number, valid: number): boolean {
    const before = this.valid
    this.#count.addAll(this.#statistics, before, before + valid)
    this.#dropped += offered - valid
    if (before >> PROGRESS_BITS !== this.valid >> PROGRESS_BITS) this.#request.onProgress?.(this.valid / this.#total)
    return this.#count.withoutTies > this.#settledAbove
  }

  get dropped(): number {
    return this.#dropped
  }

  get valid(): number {
    return this.#count.valid
  }

  /** The valid draws. */
  get statistics(): Float64Array {
    return this.#statistics.subarray(0, this.valid)
  }

  answer(enumerated: boolean): Answer {
    const { p, valid, withoutTies } = this.#count
    const [statistic, pLower] = [this.#observed, Math.min(1, withoutTies / valid)]
    if (this.#request.settings.purpose !== 'report') return { statistic, p, pLower }
    this.#request.onDraws?.({ statistic: this.statistics, estimate: this.#estimates?.subarray(0, valid) })
    const restrictions = this.#request.nullValues.length
    const pSe = this.#tail === 'equal-tail' ? 2 * shareError(p / 2, valid) : shareError(p, valid)
    return {
      statistic,
      ...(restrictions > 1 && { restrictions }),
      p,
      pLower,
      ...(!enumerated && { pSe }),
      draws: valid,
      enumerated,
      histogram: histogramOf(this.statistics),
    }
  }
}

/** Spans the central 99.8% of the draws, so that a few wild ones do not squeeze the rest into one bin. */
function histogramOf(draws: Float64Array): Histogram {
  const step = Math.ceil(draws.length / 4000)
  const sample = zeros(Math.floor(draws.length / step))
  for (let i = 0; i < sample.length; i++) sample[i] = draws[i * step + (i % step)]
  const finite = sample.filter(Number.isFinite).sort()
  const cut = Math.floor(finite.length / 1000)
  const [low, high] = [finite[cut] ?? 0, finite[finite.length - 1 - cut] ?? 0]
  const width = (high - low) / (BINS - 1) || 1
  const start = low - width / 2
  const counts = new Int32Array(BINS)
  let outside = 0
  for (let i = 0; i < draws.length; i++) {
    const bin = (draws[i] - start) / width
    if (bin >= 0 && bin < BINS) counts[bin | 0]++
    else outside++
  }
  return { start, width, counts: [...counts], outside }
}
