import { message, type Text } from '../contract/message.ts'
import type { CoreRateResult, CoreSimulationRun } from '../contract/results/simulation.ts'
import { recommend } from '../analysis/recommend.ts'
import type { DesignFacts } from '../diagnostics/facts.ts'
import type { UnevenResiduals } from '../diagnostics/residual-spread.ts'
import { labelsOf } from '../inference/methods.ts'
import type { Categories } from '../model/categories.ts'
import { shareError } from '../numerics/distributions.ts'
import { positionOf } from '../numerics/grouping.ts'
import { range, sum } from '../numerics/vectors.ts'
import { estimatorOf, type SimulationTask, type Tally } from './tasks.ts'

/** Replications kept one by one; beyond these only counts are. */
const MOST_KEPT = 1_000_000
const SIZE_BINS = 10

interface Counts {
  applied: number
  rejected: number
  rejectedWithoutTies: number
  reason?: Text
}

/** The replications of one run, taken in the order of their blocks. */
export class RunRecord {
  readonly tasks: SimulationTask[]
  reps = 0
  readonly #kept: Tally[] = []
  readonly #waiting = new Map<number, Tally>()
  readonly #counts = new Map<string, Counts>()

  constructor(tasks: SimulationTask[]) {
    this.tasks = tasks
  }

  get done(): boolean {
    const last = this.tasks[this.tasks.length - 1]
    return this.reps === last.first + last.reps
  }

  add(task: SimulationTask, tally: Tally): void {
    this.#waiting.set(task.first, tally)
    for (let next = this.#waiting.get(this.reps); next; next = this.#waiting.get(this.reps)) {
      this.#waiting.delete(this.reps)
      if (this.reps < MOST_KEPT) this.#kept.push(next)
      this.reps += next.estimates.length
      for (const [id, { p, pLower, reason }] of Object.entries(next.methods)) {
        const counts = this.#counts.get(id) ?? { applied: 0, rejected: 0, rejectedWithoutTies: 0 }
        for (let i = 0; i < p.length; i++) this.#count(counts, p[i], pLower[i])
        this.#counts.set(id, { ...counts, reason: counts.reason ?? reason })
      }
    }
  }

  #count(counts: Counts, p: number, pLower: number): void {
    const { alpha } = this.tasks[0].settings
    counts.applied += +!Number.isNaN(p)
    counts.rejected += +(p <= alpha)
    counts.rejectedWithoutTies += +(pLower <= alpha)
  }

  /** One quantity over the kept replications. */
  series(pick: (tally: Tally) => Float64Array): Float64Array {
    const all = new Float64Array(sum(this.#kept.map(({ estimates }) => estimates.length)))
    this.#kept.forEach((tally, block) => all.set(pick(tally), this.tasks[block].first))
    return all
  }

  #rateOf(id: string, { applied, rejected, rejectedWithoutTies, reason }: Counts, reps: number): CoreRateResult {
    if (applied === 0) return { ...labelsOf(id), unavailable: reason ?? message`It applied in no replication.` }
    const rate = rejected / applied
    return {
      ...labelsOf(id),
      rate,
      se: shareError(rate, applied),
      ...(rejectedWithoutTies > rejected && { rateLower: rejectedWithoutTies / applied }),
      ...(applied < reps && { skipped: reps - applied }),
    }
  }

  rates(): Record<string, CoreRateResult> {
    return Object.fromEntries([...this.#counts].map(([id, counts]) => [id, this.#rateOf(id, counts, this.reps)]))
  }

  /** Rejection by quantile of the treated clusters' mean size. Equal sizes share a bin. */
  bySize(bins = SIZE_BINS): CoreSimulationRun['bySize'] {
    const sizes = this.series(({ treatedSizes }) => treatedSizes)
    const sorted = sizes.toSorted()
    if (!(sorted[0] < sorted[sorted.length - 1])) return undefined
    const tops = [...new Set(range(bins).map((bin) => sorted[Math.ceil(((bin + 1) * sorted.length) / bins) - 1]))]
    const groups = tops.map((): { total: number; reps: number; rates: Record<string, CoreRateResult> } => ({
      total: 0,
      reps: 0,
      rates: {},
    }))
    const binOf = sizes.map((size) => positionOf(tops, size))
    binOf.forEach((bin, rep) => {
      groups[bin].total += sizes[rep]
      groups[bin].reps++
    })
    for (const [id, { reason }] of this.#counts) {
      const counts = tops.map(() => ({ applied: 0, rejected: 0, rejectedWithoutTies: 0, reason }))
      const p = this.series(({ methods }) => methods[id].p)
      const pLower = this.series(({ methods }) => methods[id].pLower)
      binOf.forEach((bin, rep) => this.#count(counts[bin], p[rep], pLower[rep]))
      for (const [bin, group] of groups.entries()) group.rates[id] = this.#rateOf(id, counts[bin], group.reps)
    }
    return groups.map(({ total, reps, rates }) => ({ size: total / reps, reps, rates }))
  }

  /** The facts behind the verdict: the most frequent grade, and within it the most frequent method. */
  typicalFacts(): DesignFacts | undefined {
    const estimator = estimatorOf(this.tasks[0].source)
    const judged = this.#kept.flatMap(({ facts }) => facts).map((facts) => ({ facts, ...estimator.choose(facts) }))
    const commonest = (items: typeof judged, key: 'grade' | 'method'): typeof judged =>
      [...new Set(items.map((item) => item[key]))]
        .map((value) => items.filter((item) => item[key] === value))
        .reduce((best, next) => (next.length > best.length ? next : best), [])
    return commonest(commonest(judged, 'grade'), 'method').at(0)?.facts
  }

  /** Undefined until some replication has identified the effect. */
  summary(clusters: Categories, unevenResiduals?: UnevenResiduals): CoreSimulationRun | undefined {
    const facts = this.typicalFacts()
    if (!facts) return undefined
    const verdict = recommend(estimatorOf(this.tasks[0].source), facts, clusters, unevenResiduals)
    const bySize = this.bySize()
    return { reps: this.reps, rates: this.rates(), verdict, ...(bySize && { bySize }) }
  }
}
