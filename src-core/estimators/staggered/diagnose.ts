import type { CoreDiagnostics } from '../../contract/results/diagnostics.ts'
import { estimateRho } from '../../diagnostics/intra-cluster-correlation.ts'
import { describeTiming } from '../../diagnostics/treatment-timing.ts'
import { readTreatment } from '../../diagnostics/treatment.ts'
import { range } from '../../numerics/vectors.ts'
import { describeGStar, identifyCluster } from '../least-squares/diagnose.ts'
import type { Design } from './design.ts'
import type { NetOutcome } from './estimate.ts'
import { sharesOf } from './facts.ts'
import { canLeaveOut, jackknifeOf, movesOf } from './jackknife.ts'
import { treatmentOn } from './panel.ts'
import { residualFitOf } from './residual-fit.ts'

/** How far the estimate moves without each cluster; NaN where it is lost. */
function movesWithout({ average }: Design, { values }: NetOutcome): Float64Array | undefined {
  if (!canLeaveOut(average)) return undefined
  const moves = movesOf(average, values, average.gather(values))
  for (const g of jackknifeOf(average).pivotal) moves[g] = NaN
  return moves
}

export function diagnose(design: Design, outcome: NetOutcome, estimate: number, chosenRho?: number): CoreDiagnostics {
  const { panel, treated } = design
  const { frame } = panel.data
  const shares = sharesOf(design)
  const rho = estimateRho(residualFitOf(panel))
  const treatment = readTreatment(frame, treatmentOn(panel))
  const moves = movesWithout(design, outcome)
  return {
    ...(rho !== undefined && { rho }),
    gStar: describeGStar(shares, rho, chosenRho),
    treatedClusters: treated.size,
    ...(treatment && { treatment: describeTiming({ design: { frame }, outcome: panel.data.outcome }, treatment) }),
    clusters: range(frame.cluster.count).map((g) => ({
      ...identifyCluster(frame, g),
      treated: (treatment?.start[g] ?? -1) >= 0,
      partialLeverage: shares.independent[g],
      ...(moves && !Number.isNaN(moves[g]) && { estimateWithout: estimate + moves[g] }),
    })),
  }
}
