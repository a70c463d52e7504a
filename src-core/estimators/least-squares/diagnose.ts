import { valuesIn } from '../../contract/option.ts'
import type { ClusterDiagnostics } from '../../contract/result.ts'
import type { CoreDiagnostics } from '../../contract/results/diagnostics.ts'
import { type ClusterShares, clusterShares, effectiveClusters } from '../../diagnostics/effective-clusters.ts'
import { estimateRho } from '../../diagnostics/intra-cluster-correlation.ts'
import { clusterLeverage, hasQuickLeverage } from '../../diagnostics/leverage.ts'
import { describeTiming } from '../../diagnostics/treatment-timing.ts'
import { type Treatment, treatmentOf } from '../../diagnostics/treatment.ts'
import { EFFECTIVE_CLUSTERS } from '../../inference/options.ts'
import { type Fit, influenceNorm } from '../../linear/design.ts'
import type { Frame } from '../../linear/frame.ts'
import { canLeaveOut, jackknifeOf, leavesOutQuickly } from '../../linear/jackknife.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { range } from '../../numerics/vectors.ts'

const RHO_GRID = [0, 0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]

function estimatesWithout({ design, residuals, estimates }: Fit): Float64Array | undefined {
  if (estimates.length > 1 || !canLeaveOut(design.span)) return undefined
  const { scores, pivotal } = jackknifeOf(design)
  const without = groupDots(design.frame.cluster, scores[0], residuals).map(
    (fall) => estimates[0] - influenceNorm(design) * fall,
  )
  for (const g of pivotal) without[g] = NaN
  return without
}

/** A 0/1 trait of individuals that occurs in every cluster singles none out, so it is not shown as a treatment. */
function markedTreatment({ design }: Fit): Treatment | undefined {
  const treatment = treatmentOf(design)
  const isTrait = treatment?.kind === 'within-cluster' && treatment.switches.every((mixed) => mixed === 1)
  return isTrait ? undefined : treatment
}

export function identifyCluster({ cluster, sizes }: Frame, g: number): ClusterDiagnostics {
  const id = cluster.id(g)
  const label = cluster.label(g)
  return { id, ...(label !== String(id) && { label }), size: sizes[g] }
}

function describeClusters(fit: Fit, isFull: boolean): ClusterDiagnostics[] {
  const { design } = fit
  const { frame } = design
  const leverage = isFull ? clusterLeverage(design) : undefined
  const without = isFull ? estimatesWithout(fit) : undefined
  const treatment = markedTreatment(fit)
  const { independent } = clusterShares(design)
  return range(frame.cluster.count).map((g) => ({
    ...identifyCluster(frame, g),
    ...(treatment && { treated: treatment.start[g] >= 0 }),
    ...(leverage && { leverage: leverage[g] }),
    partialLeverage: independent[g],
    ...(without && !Number.isNaN(without[g]) && { estimateWithout: without[g] }),
  }))
}

export function describeGStar(shares: ClusterShares, rho?: number, chosenRho?: number): CoreDiagnostics['gStar'] {
  const isDefinedAt = (value: number): boolean => value < 1 || shares.common !== undefined
  return {
    rho0: effectiveClusters(shares, 0),
    ...(isDefinedAt(1) && { rho1: effectiveClusters(shares, 1) }),
    rhoHat: effectiveClusters(shares, rho ?? 0),
    ...(chosenRho !== undefined && isDefinedAt(chosenRho) && { chosen: effectiveClusters(shares, chosenRho) }),
    curve: RHO_GRID.filter(isDefinedAt).map((value): [number, number] => [value, effectiveClusters(shares, value)]),
  }
}

export interface DiagnosticsRequest {
  readonly chosenRho?: number
  readonly perCluster: boolean
  /** A large model then does without the figures that would take longer than its fit. */
  readonly brief?: boolean
}

export function requestOf(perCluster: boolean, testOptions: object, brief?: boolean): DiagnosticsRequest {
  return { chosenRho: valuesIn(EFFECTIVE_CLUSTERS.options, testOptions).rho, perCluster, brief }
}

export function showsAllFigures({ design: { span } }: Fit, { brief }: DiagnosticsRequest): boolean {
  return !brief || (hasQuickLeverage(span.absorber) && leavesOutQuickly(span))
}

export function diagnose(fit: Fit, request: DiagnosticsRequest): CoreDiagnostics {
  const { design } = fit
  const { chosenRho, perCluster } = request
  const isFull = showsAllFigures(fit, request)
  const rho = isFull ? estimateRho(fit) : undefined
  const shares = clusterShares(design)
  const gStar = design.directions.length === 1 ? describeGStar(shares, rho, chosenRho) : undefined
  if (!isFull && shares.common) delete gStar?.rhoHat
  const treatment = markedTreatment(fit)
  return {
    ...(rho !== undefined && { rho }),
    ...(gStar && { gStar }),
    ...(treatment && { treatedClusters: treatment.treatedClusters }),
    ...(treatment && perCluster && { treatment: describeTiming(fit, treatment) }),
    clusters: perCluster ? describeClusters(fit, isFull) : [],
  }
}
