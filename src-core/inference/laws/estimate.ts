// The capabilities of a law on a panel, from sums by cluster. Whatever those do not give comes from the law's full fit.
import { cv1Parts } from '../../linear/design.ts'
import type { Law } from '../../linear/laws/law.ts'
import { jackknifeScores, leftOutDirection, leftOutResiduals, pivotalClusters } from '../../linear/laws/leave-out.ts'
import { netRegressor } from '../../linear/laws/net-regressor.ts'
import { lazy } from '../../numerics/memo.ts'
import { addScaled, copyOf, zeros } from '../../numerics/vectors.ts'
import { lostWithout } from '../covariance.ts'
import type { Capabilities, ClusterTerms, Estimate, LeastSquares, RowSums, WildCapability } from '../estimate.ts'
import type { Comparison } from '../few-treated/comparison.ts'
import { floorOfSquares } from '../least-squares/sandwich.ts'
import { tracesOfLowRank } from '../least-squares/satterthwaite.ts'
import type { Unavailable } from '../method.ts'
import { donorsOfLaw } from './donors.ts'
import { drawOnLaw } from './wild-draws.ts'

/** A law with the parts that several tests and the verdict share, each worked out when first needed. */
export function examineLaw(law: Law) {
  const leftOut = { residuals: lazy(() => leftOutResiduals(law)), direction: lazy(() => leftOutDirection(law)) }
  return {
    law,
    leftOut,
    pivotal: lazy(() => pivotalClusters(law)),
    traces: lazy(() => {
      const { squares, coordinates } = jackknifeScores(leftOut.direction())
      return tracesOfLowRank(squares, coordinates)
    }),
  }
}

type ExaminedLaw = ReturnType<typeof examineLaw>

/** The capabilities of the law's full fit. */
export type InFull = () => Omit<Capabilities, 'bothStages' | 'reducedForm'>

function rowSumsOf(law: Law): RowSums {
  const { span } = law.panel.regression.model
  const { observations } = span.frame
  return {
    observations,
    df: observations - span.rank - 1,
    residualSquares: () => law.panel.residualSquares - law.coordinate ** 2,
    robustSquares: () => zeros(1).fill(netRegressor(law).squaredScores(law.coordinate / law.length) / law.length ** 2),
  }
}

/** The fall in the estimate's coordinate when each cluster is left out. */
function movesOf({ law, leftOut }: ExaminedLaw): Float64Array {
  const { own } = leftOut.direction()
  return leftOut.residuals().own.map((term, g) => (term - law.coordinate * own[g]) / (1 - own[g]))
}

function wildOn({ law, leftOut, pivotal }: ExaminedLaw, variance: ClusterTerms[], inFull: InFull): WildCapability {
  const { cluster } = law.panel.span.frame
  return (variant) => {
    const { restricted, jackknifed, cv3 } = variant
    if (cv3 || (jackknifed && !restricted)) return inFull().wildJackknife(variant)
    if (jackknifed && pivotal().length > 0) return lostWithout(cluster, pivotal())
    return {
      groups: cluster.count,
      variance,
      drawAt([nullValue], run) {
        const multiple = restricted ? -nullValue * law.length : -law.coordinate
        drawOnLaw(law, { multiple, leftOut: jackknifed ? leftOut : undefined }, variance[0].multiplier, run)
      },
    }
  }
}

function contrastsOn(law: Law, comparisonOf: () => Comparison | Unavailable, floor: number, inFull: InFull) {
  return (corrected: boolean): ReturnType<Capabilities['contrasts']> => {
    const comparison = comparisonOf()
    if ('unavailable' in comparison) return comparison
    const model = donorsOfLaw(law, comparison, corrected, Math.sqrt(floor) / law.length)
    return model ?? inFull().contrasts(corrected)
  }
}

/** Asks for the full fit only when a test reads it. */
class DeferredFit implements LeastSquares {
  readonly #inFull: InFull

  constructor(inFull: InFull) {
    this.#inFull = inFull
  }

  get fit(): LeastSquares['fit'] {
    return this.#inFull().leastSquares.fit
  }
}

/** For p-values and decisions. It has nothing for confidence sets or plots, which no simulation asks for. */
export function estimateOfLaw(
  examined: ExaminedLaw,
  comparison: () => Comparison | Unavailable,
  inFull: InFull,
): Estimate {
  const { law, pivotal, traces } = examined
  const { panel, coordinate, length, squares } = law
  const { span, uncounted } = panel.regression.model
  const { frame } = span
  const [{ multiplier }] = cv1Parts({ frame, k: span.rank + 1 - uncounted })
  const variance = [{ multiplier, terms: [addScaled(copyOf(law.onResiduals), -coordinate, squares)] }]
  const floor = floorOfSquares((panel.residualSquares - coordinate ** 2) / frame.observations, panel.outcomeSquares)
  const wild = wildOn(examined, variance, inFull)
  return {
    values: [coordinate / length],
    scales: [zeros(1).fill(1 / length)],
    clusters: frame.cluster,
    twoWay: false,
    varianceFloor: () => floor,
    offers: {
      influence: () => ({ variance }),
      leaveOut: () => (pivotal().length > 0 ? lostWithout(frame.cluster, pivotal()) : [movesOf(examined)]),
      jackknifeTraces: () => (pivotal().length > 0 ? inFull().jackknifeTraces() : traces()),
      underNull: wild,
      wildResiduals: wild,
      wildJackknife: wild,
      contrasts: contrastsOn(law, comparison, floor, inFull),
      rowSums: () => rowSumsOf(law),
      clusterShares: () => ({ shares: { independent: squares }, rho: () => inFull().clusterShares().rho() }),
      leastSquares: new DeferredFit(inFull),
    },
  }
}
