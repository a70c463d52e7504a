import type { Text } from '../../contract/message.ts'
import { satterthwaiteDf } from '../../inference/analytic/wald.ts'
import type { Traces } from '../../inference/estimate.ts'
import { jackknifeTracesOf } from '../../inference/least-squares/estimate.ts'
import { groupSizesOf, sizesAreUnknown } from '../../inference/few-treated/cell-sizes.ts'
import { readComparison } from '../../inference/few-treated/comparison.ts'
import type { Design } from '../../linear/design.ts'
import { clusterWeights, type Frame } from '../../linear/frame.ts'
import { canLeaveOut, jackknifeOf, leavesOutQuickly } from '../../linear/jackknife.ts'
import { groupSums } from '../../numerics/group-sums.ts'
import { lazy, perObject } from '../../numerics/memo.ts'
import { largest, sum, zeros } from '../../numerics/vectors.ts'
import {
  type ClusterShares,
  clusterShares,
  effectiveCount,
  varianceShares,
} from '../../diagnostics/effective-clusters.ts'
import type { ClusterShare, DesignFacts, Minority } from '../../diagnostics/facts.ts'
import { readTreatment, treatmentOf, type Uptake } from '../../diagnostics/treatment.ts'
import { ENOUGH_FOR_USUAL_TEST, FEW_TREATED } from '../../diagnostics/verdict-rules.ts'
import { slowBootstrapOf } from './slow-bootstrap.ts'

/** Not 1: there G* would rest on whatever sliver of the variance a nearly balanced panel leaves to cluster shocks. */
const STRONG_CORRELATION = 0.5
/** From this G* on, the degrees of freedom are far above any that the verdict asks for, and are not worked out. */
export const PLENTY = 40
/** Where the jackknife is slow, the verdict does without it from this G* on, unless some cluster has this share. */
const WELL_SPREAD = { gStar: 20, share: 0.2 }

function among(values: Float64Array, groups: readonly number[]): Float64Array {
  const picked = zeros(groups.length)
  for (let i = 0; i < groups.length; i++) picked[i] = values[groups[i]]
  return picked
}

/** Of equal amounts the first, even where rounding has put a later one ahead. */
function largestShare(amounts: Float64Array): ClusterShare {
  let cluster = 0
  for (let g = 1; g < amounts.length; g++) if (amounts[g] > (1 + 1e-10) * amounts[cluster]) cluster = g
  return { cluster, share: amounts[cluster] / sum(amounts) }
}

export function minorityOf(frame: Frame, treatment: Uptake): Minority | undefined {
  const clusters = frame.cluster.count
  const { start, switches, kind, coding } = treatment
  const timed = kind !== 'cluster-level' && kind !== 'within-cluster'
  const treated: number[] = []
  const untreated: number[] = []
  for (let g = 0; g < clusters; g++) {
    // Over time, a cluster that is treated throughout changes no more than one that never is.
    if (timed ? switches[g] === 1 : start[g] >= 0) treated.push(g)
    else untreated.push(g)
  }
  // Where starts are staggered, or treatment varies within clusters or by dose, treated clusters are each other's controls.
  const needsUntreated = coding !== 'dose' && (kind === 'cluster-level' || kind === 'common-start')
  const side = needsUntreated && 2 * treated.length > clusters ? 'untreated' : 'treated'
  const members = side === 'treated' ? treated : untreated
  const rest = side === 'treated' ? untreated : treated
  if (members.length === 0) return undefined
  const exposures = among(side === 'untreated' ? clusterWeights(frame) : treatment.exposure, members)
  const sizes = groupSizesOf(frame)
  const meanSize = (groups: number[]): number => sum(among(sizes, groups)) / groups.length
  const most = largestShare(exposures)
  return {
    side,
    count: members.length,
    others: rest.length,
    effective: effectiveCount(exposures),
    sizeRatio: rest.length > 0 ? meanSize(members) / meanSize(rest) : 1,
    largest: { cluster: members[most.cluster], share: most.share },
  }
}

/** The frame as the second dimension of a two-way clustering sees it. Its rows are not sorted by that dimension. */
const secondDimensionOf = perObject((frame: Frame): Frame | undefined => {
  const cluster = frame.secondCluster
  return cluster && { ...frame, cluster, secondCluster: undefined, sizes: groupSums(cluster, frame.counts) }
})

export type Concentration = Pick<
  DesignFacts,
  'gStar' | 'dominant' | 'minority' | 'treatedClusters' | 'thinCoefficients'
>

/** How evenly the clusters share the variance of an estimate. */
export function spreadOf(shares: ClusterShares): Pick<DesignFacts, 'gStar' | 'dominant'> {
  const correlated = varianceShares(shares, STRONG_CORRELATION)
  const alone = largestShare(shares.independent)
  const together = shares.common ? largestShare(correlated) : alone
  return {
    gStar: { independent: effectiveCount(shares.independent), correlated: effectiveCount(correlated) },
    dominant: together.share > alone.share ? together : alone,
  }
}

function concentrationOf(design: Design, tested: readonly Float64Array[]): Concentration {
  const { frame } = design
  const treatments = design.regressor
    ? [treatmentOf(design)]
    : tested.map((regressor) => readTreatment(frame, regressor))
  const minorities = treatments
    .flatMap((treatment) => (treatment && minorityOf(frame, treatment)) ?? [])
    .sort((a, b) => a.count - b.count)
  const thin = minorities.filter(({ side, count }) => side === 'treated' && count <= FEW_TREATED)
  // A few thin coefficients in a joint test are named by themselves, and the design is judged by the rest.
  const standApart = design.directions.length > 1 && thin.length > 0 && 2 * thin.length <= minorities.length
  return {
    ...spreadOf(clusterShares(design)),
    treatedClusters: treatments[0]?.treatedClusters,
    minority: minorities.find((minority) => !standApart || !thin.includes(minority)),
    ...(standApart && { thinCoefficients: { count: thin.length, most: thin[thin.length - 1].count } }),
  }
}

/** Two-way clustering is as weak as its weaker dimension. */
function weakerOf(first: Concentration, second: Concentration, secondClusters: number): Concentration {
  const scarcer = second.minority && second.minority.count < (first.minority?.count ?? Infinity) && second.minority
  return {
    ...first,
    gStar: {
      independent: Math.min(first.gStar.independent, second.gStar.independent),
      correlated: Math.min(first.gStar.correlated, second.gStar.correlated),
    },
    ...(scarcer && { minority: { ...scarcer, largest: undefined, others: secondClusters - scarcer.count } }),
  }
}

/** False where so many clusters share every tested direction that the jackknife could not move the verdict. */
function mayRestOnFew(design: Design): boolean {
  const { independent } = clusterShares(design)
  const mostOfOneDirection = design.directions.length * largest(independent)
  return effectiveCount(independent) < WELL_SPREAD.gStar || mostOfOneDirection > WELL_SPREAD.share
}

/** Whether the verdict looks at the estimate without each cluster: where that is quick, or could change it. */
export function verdictLeavesOut(design: Design): boolean {
  return canLeaveOut(design.span) && (leavesOutQuickly(design.span) || mayRestOnFew(design))
}

function objectionToFermanPinto(design: Design): Text | undefined {
  const comparison = readComparison(design)
  return 'unavailable' in comparison ? comparison.unavailable : undefined
}

/**
 * `tested` are the regressors of a joint test or a combination; the scarcest treatment among them counts.
 * `bootstrapWork` is that of another estimator's bootstrap, as a multiple of that of least squares.
 */
export function designFacts(design: Design, tested: readonly Float64Array[] = [], bootstrapWork = 1): DesignFacts {
  const { frame } = design
  const first = concentrationOf(design, tested)
  const second = secondDimensionOf(frame)
  const concentration = second
    ? weakerOf(first, concentrationOf({ ...design, frame: second }, tested), second.cluster.count)
    : first
  const leavesOut = !second && canLeaveOut(design.span)
  const isExamined = lazy(() => !second && verdictLeavesOut(design))
  const hasPivotalCluster = (): boolean => isExamined() && jackknifeOf(design).pivotal.length > 0
  const slowBootstrap =
    concentration.gStar.independent >= ENOUGH_FOR_USUAL_TEST &&
    slowBootstrapOf(design, leavesOut && !hasPivotalCluster(), bootstrapWork)
  const restrictions = design.directions.length
  return factsFrom(
    frame,
    {
      ...concentration,
      restrictions,
      ...(slowBootstrap && { slowBootstrap }),
      noComparison: objectionToFermanPinto(design),
    },
    { leavesOut, hasPivotalCluster, traces: () => isExamined() && restrictions === 1 && jackknifeTracesOf(design) },
  )
}

/** What leaving out each cluster shows. */
interface JackknifeFacts {
  readonly leavesOut: boolean
  hasPivotalCluster(): boolean
  traces(): Traces | undefined | false
}

type KnownFacts = Concentration & Pick<DesignFacts, 'restrictions' | 'slowBootstrap' | 'noComparison'>

/** A simulation mostly needs only the choice of test, which seldom asks for the jackknife or its traces. */
export function factsFrom(frame: Frame, known: KnownFacts, jackknife: JackknifeFacts): DesignFacts {
  const { independent } = known.gStar
  return {
    ...known,
    clusters: frame.cluster.count,
    twoWay: frame.secondCluster !== undefined,
    get df() {
      if (jackknife.hasPivotalCluster()) return 0
      const traces = independent < PLENTY && jackknife.traces()
      return traces ? satterthwaiteDf(traces) : independent - 1
    },
    get canJackknife() {
      return jackknife.leavesOut && !jackknife.hasPivotalCluster()
    },
    get hasPivotalCluster() {
      return jackknife.hasPivotalCluster()
    },
    get sizesUnknown() {
      return sizesAreUnknown(frame)
    },
  }
}
