import { cluster, count, type Message, message, percent } from '../contract/message.ts'
import type { Method } from '../inference/method.ts'
import type { Cells } from '../linear/aggregate.ts'
import type { Categories } from '../model/categories.ts'
import { groupDots, groupSums } from '../numerics/group-sums.ts'
import { largest, norm, sum } from '../numerics/vectors.ts'
import { effectiveCount } from './effective-clusters.ts'
import type { DesignFacts } from './facts.ts'
import { ENOUGH_CONTROLS, FEWEST_CLUSTERS } from './verdict-rules.ts'

/** An outcome whose variance lies in one cluster, or in a few. */
export interface UnevenResiduals {
  readonly inOneCluster: boolean
  /** Most clusters' residuals point the same way, against those few. */
  readonly lopsided: boolean
  readonly reason: Message
}

/** Counts and totals in units of very different size fall below both: their variance lies in a few large units. */
const FEWEST_NOISY = { count: 15, share: 0.15 }
/** On real panels the wild bootstrap held its level up to about 0.3, and rejected 11-16% from 0.44. */
const MOST_ALIGNMENT = 0.4
/** With this many treated clusters, their sum is close enough to normal however skewed each is. */
const ENOUGH_FOR_SKEW = 30
const ADVICE = message`Tests are less accurate with so uneven an outcome; its log or a rate may behave better.`

/**
 * The length of the mean of the clusters' residual paths, each scaled to length one (Rayleigh's statistic).
 * It is near zero if a path and its opposite are equally likely, as the wild bootstrap assumes.
 */
export function alignmentOf(cells: Pick<Cells, 'cluster' | 'period'>, means: Float64Array, clusters: number): number {
  const squares = groupDots({ codes: cells.cluster, count: clusters }, means, means)
  const units = means.map((mean, cell) => mean / Math.sqrt(squares[cells.cluster[cell]]) || 0)
  return norm(groupSums({ codes: cells.period, count: largest(cells.period) + 1 }, units)) / clusters
}

/** `squares` is each cluster's sum of squared residuals, which does not change with the size of the effect. */
export function unevenResiduals(
  squares: Float64Array,
  rows: Float64Array,
  clusters: Categories,
  alignment: () => number = () => 0,
): UnevenResiduals | undefined {
  const noisiest = squares.indexOf(largest(squares))
  const share = squares[noisiest] / sum(squares)
  if (clusters.count < FEWEST_CLUSTERS || !(share > 0)) return undefined
  const held = message`${cluster(clusters, noisiest)} has ${percent(Math.min(0.99, share))} of it`
  const isLopsided = (): boolean => alignment() > Math.max(MOST_ALIGNMENT, 2 / Math.sqrt(clusters.count))
  // A cluster that has most of the rows is expected to have most of the variance.
  if (share > Math.max(0.5, (2 * rows[noisiest]) / sum(rows))) {
    return {
      inOneCluster: true,
      lopsided: isLopsided(),
      reason: message`One cluster holds most of the residual variance: ${held}. ${ADVICE}`,
    }
  }
  const noisy = Math.max(effectiveCount(squares), effectiveCount(squares.map((square, g) => square / rows[g])))
  if (noisy >= Math.min(FEWEST_NOISY.count, FEWEST_NOISY.share * clusters.count)) return undefined
  const reason = message`The residual variance lies in about ${Math.round(noisy)} of the ${count(clusters.count)} clusters; ${held}. ${ADVICE}`
  return { inOneCluster: false, lopsided: isLopsided(), reason }
}

/** Why such residuals leave a test with no promise at all; undefined if they do not. */
export function refutation(
  uneven: UnevenResiduals,
  { needs, family }: Method,
  facts: DesignFacts,
): Message | undefined {
  const { minority, sizesUnknown } = facts
  if (!minority) return undefined
  if (needs.includes('contrasts')) {
    // Among many groups of one size, an outlier is merely the most extreme donor.
    const isAbsorbed = sizesUnknown && minority.others >= ENOUGH_CONTROLS
    const reason = message`This test takes clusters of one size to be equally noisy, which these are not.`
    return uneven.inOneCluster && !isAbsorbed ? reason : undefined
  }
  // Where the two sides are about equal in number, their skews cancel.
  const isSkewed = uneven.lopsided && minority.count < Math.min(ENOUGH_FOR_SKEW, minority.others / 2)
  if (family !== 'bootstrap' || !isSkewed) return undefined
  return message`The residuals are also lopsided: most clusters lean one way and a few lean far the other. The wild bootstrap takes them to be symmetric, and can find false effects three times too often.`
}
