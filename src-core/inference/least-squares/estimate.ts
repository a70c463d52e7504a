import { clusterShares } from '../../diagnostics/effective-clusters.ts'
import { estimateRho } from '../../diagnostics/intra-cluster-correlation.ts'
import type { Design } from '../../linear/design.ts'
import { jackknifeOf } from '../../linear/jackknife.ts'
import { lazy, perObject } from '../../numerics/memo.ts'
import type { Estimate, LeastSquares, WildCapability } from '../estimate.ts'
import { readComparison } from '../few-treated/comparison.ts'
import { donorModel } from '../few-treated/donor-model.ts'
import { rowSumsOf } from './row-sums.ts'
import { cv1Sandwich, cv3Sandwich, varianceFloor, varianceOf } from './sandwich.ts'
import { TRACES_TOO_SLOW, tracesOf } from './satterthwaite.ts'
import { twoWayJackknife } from './two-way-jackknife.ts'
import { wildSamples } from './wild-samples.ts'

/** Leaving out cluster g changes the rows' weights in the estimate by d_g = -M c_g, so H holds the d_g'd_h. */
export const jackknifeTracesOf = perObject((design: Design) => tracesOf(design, jackknifeOf(design).scores[0]))

/** A least-squares fit offers every capability but those of instruments. `repaired` is the repaired two-way covariance of its coordinates. */
export function estimateOf(leastSquares: LeastSquares, repaired?: Float64Array): Estimate {
  const { fit } = leastSquares
  const { design, residuals } = fit
  const { frame } = design
  const wild: WildCapability = (variant) => wildSamples(fit, variant, frame.drawBy ?? frame.cluster)
  return {
    values: fit.estimates,
    scales: design.scales,
    clusters: frame.cluster,
    twoWay: frame.secondCluster !== undefined,
    varianceFloor: lazy(() => varianceFloor(frame, fit)),
    offers: {
      influence: () => ({ variance: varianceOf(cv1Sandwich(design), residuals), repaired }),
      leaveOut() {
        const sandwich = cv3Sandwich(design)
        return 'unavailable' in sandwich ? sandwich : varianceOf(sandwich, residuals)[0].terms
      },
      leaveOutTwoWay: () => twoWayJackknife(fit),
      jackknifeTraces: () => jackknifeTracesOf(design) ?? TRACES_TOO_SLOW,
      underNull: wild,
      wildResiduals: wild,
      wildJackknife: wild,
      contrasts(corrected) {
        const comparison = readComparison(design)
        return 'unavailable' in comparison ? comparison : donorModel(fit, comparison, corrected)
      },
      rowSums: () => rowSumsOf(leastSquares),
      clusterShares: () => ({ shares: clusterShares(design), rho: () => estimateRho(fit) }),
      leastSquares,
    },
  }
}
