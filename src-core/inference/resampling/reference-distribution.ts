import type { Tail } from '../../contract/spec.ts'
import { shareError } from '../../numerics/distributions.ts'
import type { Answer, TestRequest } from '../method.ts'
import { histogramOf } from './histogram.ts'
import { TailCount } from './tail-count.ts'
import { drawStatistic, momentCount } from './wald-draw.ts'

/** Progress is reported every 2^7 draws. */
const PROGRESS_BITS = 7

/** Only a report keeps its statistics. Others pass through here, a batch at a time. */
let passing = new Float64Array(2048)

/** Gathers the statistics that a resampling test draws, and sets the observed one against them. */
export class ReferenceDistribution {
  readonly #request: TestRequest
  readonly #observed: number
  readonly #total: number
  readonly #tail: Tail
  readonly #count: TailCount
  readonly #mostExtremeToReject: number
  readonly #statistics?: Float64Array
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
    if (purpose === 'report') this.#statistics = new Float64Array(total)
    if (purpose === 'report' && request.onDraws && request.nullValues.length === 1)
      this.#estimates = new Float64Array(total)
  }

  /** Adds one draw; a statistic that is NaN is dropped. Returns true once no further draw can make the test reject. */
  add(statistic: number, estimate: number): boolean {
    const place = this.#nextPlace
    this.#roomFor(1)[place] = statistic
    if (this.#estimates) this.#estimates[place] = estimate
    return this.#take(1, Number.isNaN(statistic) ? 0 : 1)
  }

  /** Adds a run of statistics, none of them NaN, whose estimates are not wanted. */
  addAll(statistics: Float64Array, from: number, count: number): boolean {
    const room = this.#roomFor(count)
    const place = this.#nextPlace
    for (let i = 0; i < count; i++) room[place + i] = statistics[from + i]
    return this.#take(count, count)
  }

  /** This many more draws are needed, whatever they are, so they may be made together. */
  get surelyNeeded(): number {
    const perDraw = this.#tail === 'equal-tail' ? 2 : 1
    const toStop = Math.floor((this.#mostExtremeToReject - this.#count.withoutTies) / perDraw) + 1
    return Math.min(toStop, this.#total - this.valid - this.#dropped)
  }

  get #nextPlace(): number {
    return this.#statistics ? this.valid : 0
  }

  #roomFor(count: number): Float64Array {
    if (!this.#statistics && passing.length < count) passing = new Float64Array(count)
    return this.#statistics ?? passing
  }

  /** Adds a batch of draws by their moments. A draw's estimate is `centre` plus `unit` times its first numerator. */
  addMoments(moments: Float64Array, size: number, indefinite: boolean, centre: number, unit: number): boolean {
    const stride = momentCount(size)
    const statistics = this.#roomFor(moments.length / stride)
    const estimates = this.#estimates
    let place = this.#nextPlace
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
    return this.#take(moments.length / stride, place - this.#nextPlace)
  }

  #take(offered: number, valid: number): boolean {
    const before = this.valid
    const from = this.#nextPlace
    this.#count.addAll(this.#statistics ?? passing, from, from + valid)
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

  /** The valid draws of a report. */
  get statistics(): Float64Array {
    if (!this.#statistics) throw new Error('Only a report keeps its draws.')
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
