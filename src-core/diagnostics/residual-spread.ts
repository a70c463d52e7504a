import { cluster, count, type Message, message, percent } from '../contract/message.ts'
import type { Categories } from '../model/categories.ts'
import { largest, sum } from '../numerics/vectors.ts'
import { effectiveCount } from './effective-clusters.ts'
import { FEWEST_CLUSTERS } from './verdict-rules.ts'

/** An outcome whose variance lies in one cluster, or in a few. */
export interface UnevenResiduals {
  readonly inOneCluster: boolean
  readonly reason: Message
}

/** Counts and totals in units of very different size fall below both: their variance lies in a few large units. */
const FEWEST_NOISY = { count: 15, share: 0.15 }
const ADVICE = message`Tests are less accurate with so uneven an outcome; its log or a rate may behave better.`

/** `squares` is each cluster's sum of squared residuals, which does not change with the size of the effect. */
export function unevenResiduals(
  squares: Float64Array,
  rows: Float64Array,
  clusters: Categories,
): UnevenResiduals | undefined {
  const noisiest = squares.indexOf(largest(squares))
  const share = squares[noisiest] / sum(squares)
  if (clusters.count < FEWEST_CLUSTERS || !(share > 0)) return undefined
  const held = message`${cluster(clusters, noisiest)} has ${percent(Math.min(0.99, share))} of it`
  // A cluster that has most of the rows is expected to have most of the variance.
  if (share > Math.max(0.5, (2 * rows[noisiest]) / sum(rows))) {
    return { inOneCluster: true, reason: message`One cluster holds most of the residual variance: ${held}. ${ADVICE}` }
  }
  const noisy = Math.max(effectiveCount(squares), effectiveCount(squares.map((square, g) => square / rows[g])))
  if (noisy >= Math.min(FEWEST_NOISY.count, FEWEST_NOISY.share * clusters.count)) return undefined
  const reason = message`The residual variance lies in about ${Math.round(noisy)} of the ${count(clusters.count)} clusters; ${held}. ${ADVICE}`
  return { inOneCluster: false, reason }
}
