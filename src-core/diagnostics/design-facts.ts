import { cellsOf } from '../model/aggregate.ts'
import type { Design } from '../model/design.ts'
import { clusterWeights } from '../model/frame.ts'
import { canLeaveOut, jackknifeOf } from '../model/jackknife.ts'
import { groupDots } from '../numerics/grouping.ts'
import { largest, range, sum } from '../numerics/vectors.ts'
import { type CoarserAssignment, findCoarserAssignment } from './assignment-level.ts'
import { comparisonOf } from '../inference/few-treated/comparison.ts'
import { clusterShares, effectiveClusters, varianceShares } from './effective-clusters.ts'
import { readTreatment, type Treatment, treatmentOf } from './treatment.ts'

/** The smaller side of a treatment: the treated clusters, or the untreated ones when those are what is scarce. */
export interface Minority {
  readonly side: 'treated' | 'untreated'
  readonly count: number
  readonly others: number
  /** How many equal clusters the minority, and the rest, are worth by their weight. */
  readonly effective: number
  readonly effectiveOthers: number
  /** Mean weight of a minority cluster over that of the rest. */
  readonly sizeRatio: number
  /** The minority cluster with most treated rows (or most rows, if untreated), and its share of them. */
  readonly largest: { readonly cluster: number; readonly share: number }
}

/** All that the verdict knows. Nothing here depends on the outcome. */
export interface DesignFacts {
  readonly rows: number
  readonly clusters: number
  readonly restrictions: number
  readonly twoWay: boolean
  /** G* with independent errors, and with strongly correlated ones. */
  readonly gStar: readonly [independent: number, correlated: number]
  /** The cluster with the largest share of the estimate's variance under either. */
  readonly dominant: { readonly cluster: number; readonly share: number }
  /** Largest over smallest cluster weight. */
  readonly sizeRange: number
  readonly treatedClusters?: number
  readonly minority?: Minority
  readonly canJackknife: boolean
  /** Whether the effect is lost without some cluster. */
  readonly hasPivotalCluster: boolean
  /** Why Ferman-Pinto does not apply, if it does not. */
  readonly noComparison?: string
  readonly coarserAssignment?: CoarserAssignment
}

/** Not 1: there G* would rest on whatever sliver of the variance a nearly balanced panel leaves to cluster shocks. */
const STRONG_CORRELATION = 0.5

const effectiveCount = (weights: number[]): number => sum(weights) ** 2 / sum(weights.map((weight) => weight * weight))

function minorityOf({ frame }: Design, treatment: Treatment, weights: Float64Array): Minority | undefined {
  const clusters = frame.cluster.count
  const { start, switches, kind } = treatment
  const timed = kind !== 'cluster-level' && kind !== 'within-cluster'
  // Over time, a cluster that is treated throughout changes no more than one that never is.
  const isTreated = (g: number): boolean => (timed ? switches[g] === 1 : start[g] >= 0)
  const treated = range(clusters).filter(isTreated)
  // Where starts are staggered, or treatment varies within clusters, treated clusters are each other's controls.
  const side =
    2 * treated.length > clusters && (kind === 'cluster-level' || kind === 'common-start') ? 'untreated' : 'treated'
  const untreated = range(clusters).filter((g) => !isTreated(g))
  const [members, rest] = side === 'treated' ? [treated, untreated] : [untreated, treated]
  if (members.length === 0) return undefined
  const cells = cellsOf(frame)
  const exposure =
    side === 'untreated' ? weights : groupDots({ codes: cells.cluster, count: clusters }, cells.weight, treatment.share)
  const own = members.map((g) => exposure[g])
  const others = rest.map((g) => weights[g])
  return {
    side,
    count: members.length,
    others: rest.length,
    effective: effectiveCount(own),
    effectiveOthers: rest.length > 0 ? effectiveCount(others) : 0,
    sizeRatio: rest.length > 0 ? sum(members.map((g) => weights[g])) / members.length / (sum(others) / rest.length) : 1,
    largest: { cluster: members[own.indexOf(largest(own))], share: largest(own) / sum(own) },
  }
}

/** `tested` are the regressors of a joint test or a combination; the scarcest treatment among them counts. */
export function designFacts(design: Design, tested: readonly Float64Array[] = []): DesignFacts {
  const { frame } = design
  const shares = clusterShares(design)
  const weights = clusterWeights(frame)
  const treatments = design.regressor
    ? [treatmentOf(design)]
    : tested.map((regressor) => readTreatment(frame, regressor))
  const minorities = treatments.flatMap((treatment) => (treatment && minorityOf(design, treatment, weights)) ?? [])
  const [dominant] = [shares.independent, varianceShares(shares, STRONG_CORRELATION)]
    .map((part) => ({ cluster: part.indexOf(largest(part)), share: largest(part) / sum(part) }))
    .sort((a, b) => b.share - a.share)
  const leavesOut = !frame.secondCluster && canLeaveOut(design.span)
  const hasPivotalCluster = leavesOut && jackknifeOf(design).pivotal.length > 0
  const comparison = minorities.length > 0 ? comparisonOf(design) : 'The regressor does not mark a treatment.'
  return {
    rows: frame.observations,
    clusters: frame.cluster.count,
    restrictions: design.directions.length,
    twoWay: frame.secondCluster !== undefined,
    gStar: [effectiveClusters(shares, 0), effectiveClusters(shares, STRONG_CORRELATION)],
    dominant,
    sizeRange: largest(weights) / weights.reduce((a, b) => Math.min(a, b)),
    treatedClusters: treatments[0]?.treatedClusters,
    minority: minorities.sort((a, b) => a.count - b.count)[0],
    canJackknife: leavesOut && !hasPivotalCluster,
    hasPivotalCluster,
    noComparison: typeof comparison === 'string' ? comparison : undefined,
    coarserAssignment: findCoarserAssignment(design),
  }
}
