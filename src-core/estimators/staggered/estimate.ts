import { message } from '../../contract/message.ts'
import { lostWithout } from '../../inference/covariance.ts'
import type { ClusterTerms, DrawRun, Estimate, Unavailable, WildSamples } from '../../inference/estimate.ts'
import { ownDonorModel } from '../../inference/few-treated/own-contrasts.ts'
import { canDrawScores, drawScores } from '../../inference/wild/from-influence.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { lazy, perObject } from '../../numerics/memo.ts'
import { addScaled, copyOf, dot, dotAt, scale } from '../../numerics/vectors.ts'
import type { Average } from './average.ts'
import type { Design } from './design.ts'
import { canLeaveOut, jackknifeOf, movesOf, tracesOf } from './jackknife.ts'

const TOO_SLOW: Unavailable = {
  unavailable: message`With so many clusters beside so many periods, controls or fixed effects, it would take too long.`,
}

/** The outcome less the nuisance terms. No estimate depends on those, and sums of what is left round least. */
export interface NetOutcome {
  readonly values: Float64Array
  /** The variance of a row below which only rounding error is left. */
  readonly floor: number
}

export function netOutcome({ nuisance }: Design, outcome: Float64Array): NetOutcome {
  const values = nuisance.residual(outcome)
  return { values, floor: (1e-14 * dot(values, values)) / nuisance.frame.observations + 1e-28 * dot(outcome, outcome) }
}

const loadingsOf = perObject((average: Average) => average.loadings())

/** Loadings on the sums themselves, so that a bootstrap need not solve for each cluster's. */
const solvedLoadingsOf = perObject((average: Average) => {
  const loadings = copyOf(loadingsOf(average))
  for (let at = 0; at < loadings.length; at += average.width) average.solve(loadings.subarray(at, at + average.width))
  return loadings
})

const multiplierOf = ({ frame: { cluster } }: Average): number => cluster.count / (cluster.count - 1)

function scoresOf(average: Average, outcome: Float64Array, sums: Float64Array): ClusterTerms[] {
  const { width, frame, weights } = average
  const solved = average.solve(copyOf(sums))
  const scores = groupDots(frame.cluster, weights, outcome).map(
    (own, g) => own + dotAt(loadingsOf(average), g * width, solved, 0, width),
  )
  return [{ multiplier: multiplierOf(average), terms: [scores] }]
}

function whyNoJackknife(average: Average): Unavailable | undefined {
  if (!canLeaveOut(average)) return TOO_SLOW
  const { pivotal } = jackknifeOf(average)
  return pivotal.length > 0 ? lostWithout(average.frame.cluster, pivotal) : undefined
}

/** Any average of cells has the clustered and the jackknife t tests. */
export function partialEstimate(average: Average, { values, floor }: NetOutcome): Estimate {
  const { weights, frame } = average
  const sums = lazy(() => average.gather(values))
  return {
    values: [dot(weights, values)],
    scales: [Float64Array.of(1)],
    clusters: frame.cluster,
    twoWay: false,
    varianceFloor: () => floor * dot(weights, weights),
    offers: {
      influence: lazy(() => ({ variance: scoresOf(average, values, sums()) })),
      leaveOut: lazy(() => whyNoJackknife(average) ?? [movesOf(average, values, sums())]),
      jackknifeTraces: () => whyNoJackknife(average) ?? tracesOf(average),
    },
  }
}

/** The estimate and its CV1 variance, made again on v_g times the residuals under the null. */
function wildSamples({ average, slope }: Design, estimate: Estimate, outcome: Float64Array): WildSamples | Unavailable {
  const { frame, weights, width } = average
  if (!canDrawScores(frame.cluster.count, width)) return TOO_SLOW
  const under = (nullValue: number): Float64Array => addScaled(copyOf(outcome), -nullValue, slope())
  const draw = (allResiduals: Float64Array[], run: DrawRun): void => {
    const series = allResiduals.map((residuals) => ({
      own: groupDots(frame.cluster, weights, residuals),
      sums: average.gather(residuals, true),
    }))
    drawScores({ width, loadings: solvedLoadingsOf(average), multiplier: multiplierOf(average), series }, run)
  }
  return {
    groups: frame.cluster.count,
    variance: estimate.offers.influence?.().variance ?? [],
    drawAt: ([nullValue], run) => draw([under(nullValue)], run),
    drawAlongNull: (se, run) => draw([under(estimate.values[0]), scale(copyOf(slope()), se)], run),
  }
}

/** The overall effect also has the tests that impose the null, which is one effect for every treated row. */
export function overallEstimate(design: Design, outcome: NetOutcome): Estimate {
  const estimate = partialEstimate(design.average, outcome)
  const [value] = estimate.values
  return {
    ...estimate,
    offers: {
      ...estimate.offers,
      underNull: () => wildSamples(design, estimate, outcome.values),
      contrasts(corrected) {
        const contrasts = design.contrasts()
        if ('unavailable' in contrasts) return contrasts
        const slope = design.slope()
        const atEstimate = addScaled(copyOf(outcome.values), -value, slope)
        const residuals = { estimate: value, atEstimate, slope, floor: Math.sqrt(estimate.varianceFloor()) }
        return ownDonorModel(contrasts, residuals, design.treated, corrected)
      },
    },
  }
}
