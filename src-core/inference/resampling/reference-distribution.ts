import type { Tail } from '../../contract/spec.ts'
import { shareError } from '../../numerics/distributions.ts'
import { zeros } from '../../numerics/vectors.ts'
import type { Answer, TestRequest } from '../method.ts'
import { histogramOf } from './histogram.ts'
import { TailCount } from './tail-count.ts'
import { drawStatistic, momentCount } from './wald-draw.ts'

/** Progress is reported every 2^7 draws. */
const PROGRESS_BITS = 7

/** Gathers the statistics that a resampling test draws, and sets the observed one against them. */
export class ReferenceDistribution {
  readonly #request: TestRequest
  readonly #observed: number
  readonly #total: number
  readonly #tail: Tail
  readonly #count: TailCount
  readonly #mostExtremeToReject: number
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
    this.#mostExtremeToReject = purpose === 'decision' ? alpha * total + 1e-9 : Infinity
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
    const statistics = this.#statistics
    const estimates = this.#estimates
    const stride = momentCount(size)
    let place = this.valid
    for (let at = 0; at < moments.length; at += stride) {
      if (estimates) estimates[place] = centre + unit * moments[at]
      // The usual case is spelt out, as this loop runs once for every draw of every wild bootstrap.
      if (size === 1 && moments[at + 1] > 0) {
        statistics[place] = moments[at] / Math.sqrt(moments[at + 1])
        place++
      } else {
        statistics[place] = drawStatistic(moments, at, size, indefinite)
        if (!Number.isNaN(statistics[place])) place++
      }
    }
    return this.#take(moments.length / stride, place - this.valid)
  }

  #take(offered: number, valid: number): boolean {
    const before = this.valid
    this.#count.addAll(this.#statistics, before, before + valid)
    this.#dropped += offered - valid
    if (before >> PROGRESS_BITS !== this.valid >> PROGRESS_BITS) this.#request.onProgress?.(this.valid / this.#total)
    return this.#count.withoutTies > this.#mostExtremeToReject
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
    const statistic = this.#observed
    const pLower = Math.min(1, withoutTies / valid)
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
