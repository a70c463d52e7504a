import type { Replication } from '../../estimators/estimator.ts'
import { estimatorById } from '../../estimators/estimators.ts'
import type { EstimatorId } from '../../estimators/info.ts'
import { subsetAt } from '../../numerics/combinatorics.ts'
import { eachAlone } from '../../numerics/grouping.ts'
import type { Random } from '../../numerics/random.ts'
import { wholeZeros } from '../../numerics/vectors.ts'
import type { Scenario } from './scenario.ts'

export interface PlaceboSource {
  readonly kind: 'placebo'
  readonly estimator?: EstimatorId
  /** As the estimator prepared it. */
  readonly data: unknown
  /** The same for all runs on these data, so that a thread prepares them once. */
  readonly dataId: string
  readonly treated: number
  /** The periods in which a law may start. */
  readonly starts: number[]
  readonly commonStart: boolean
  /** Replication i is then the i-th of all possible laws. */
  readonly enumerated: boolean
  /** Data rows in each cluster, before any aggregation. */
  readonly sizes: Float64Array
}

export function startsPerLaw({
  starts,
  commonStart,
  treated,
}: Pick<PlaceboSource, 'starts' | 'commonStart' | 'treated'>): number {
  return starts.length ** (commonStart ? 1 : treated)
}

/** Each cluster's start under one law. */
function drawLaw(source: PlaceboSource, index: number, random: Random): Int32Array {
  const { treated, starts, commonStart, enumerated, sizes } = source
  const law = wholeZeros(sizes.length).fill(-1)
  const timings = startsPerLaw(source)
  const chosen = enumerated
    ? subsetAt(Math.floor(index / timings), sizes.length, treated)
    : random.shuffle(eachAlone(sizes.length).codes, treated).subarray(0, treated)
  chosen.forEach((g, place) => {
    const pick = (): number =>
      enumerated ? Math.floor(index / starts.length ** place) % starts.length : random.below(starts.length)
    law[g] = commonStart && place > 0 ? law[chosen[0]] : starts[pick()]
  })
  return law
}

let latest: { id: string; treat?: (starts: Int32Array) => Replication } | undefined

/** The real outcome with an invented treatment. */
export function placeboScenario(source: PlaceboSource): Scenario {
  const { dataId, data, sizes, treated } = source
  if (latest?.id !== dataId) latest = { id: dataId, treat: estimatorById(source.estimator).placebo?.treat(data) }
  const { treat } = latest
  if (!treat) throw new Error('This estimator has no placebo laws.')
  return (index, random) => {
    const law = drawLaw(source, index, random)
    let rows = 0
    for (let g = 0; g < law.length; g++) if (law[g] >= 0) rows += sizes[g]
    const { draw, drawOnRows } = treat(law)
    return { draw, drawOnRows, treatedSize: rows / treated }
  }
}
