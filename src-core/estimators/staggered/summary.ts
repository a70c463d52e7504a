import { type Message, message } from '../../contract/message.ts'
import type { CoreAnalysisResult, CoreCoefficient } from '../../contract/results/analysis.ts'
import { tInterval, tPValue } from '../../inference/analytic/wald.ts'
import { covarianceOf, unitOf } from '../../inference/covariance.ts'
import type { Estimate } from '../../inference/estimate.ts'
import { estimateOf } from '../../inference/least-squares/estimate.ts'
import { type Adoption, withPanelEffects } from '../../model/adoption.ts'
import type { Problem } from '../../model/problem.ts'
import { framedOf } from '../least-squares/fit.ts'
import { splitBy } from '../least-squares/restrictions.ts'
import type { PanelSpec } from './read-panel.ts'

export const K_RULE = message`k counts the terms that the estimate is net of, and the treatment. No standard error depends on it: CV1 has the factor G/(G - 1) alone.`

/** The CV1 standard error, unless it is rounding error. */
function standardErrorOf(estimate: Estimate): number | undefined {
  const influence = estimate.offers.influence?.()
  const variance = influence ? covarianceOf(influence.variance)[0] : 0
  return variance > estimate.varianceFloor() ? Math.sqrt(variance) * unitOf(estimate) : undefined
}

/** The one coefficient. Those of the controls differ from fit to fit, and mean nothing to the user. */
export function coefficientOf(name: Message, estimate: Estimate, alpha: number): CoreCoefficient {
  const [value] = estimate.values
  const se = standardErrorOf(estimate)
  if (se === undefined) return { name, estimate: value }
  const df = estimate.clusters.count - 1
  const statistic = value / se
  const ci = tInterval(value, se, df, alpha, 'symmetric')
  return { name, estimate: value, se, statistic, p: tPValue(statistic, df, 'symmetric'), ci }
}

/** Two-way fixed effects on all rows, to be shown beside the estimate. */
export function twoWayEstimate(
  problem: Problem,
  adoption: Adoption,
  spec: PanelSpec,
): CoreAnalysisResult['leastSquares'] {
  const { sample } = withPanelEffects(problem.sample, adoption)
  const isTwoWay = sample.fixedEffects.length === problem.sample.fixedEffects.length
  const regression = framedOf(isTwoWay ? problem : { ...problem, sample }).regressions[spec.feDof]()
  const [tested] = problem.asked
  if (!regression.kept.includes(tested)) return undefined
  const estimate = estimateOf({ fit: splitBy(regression, [[[tested, 1]]]).fit })
  const se = standardErrorOf(estimate)
  return { estimate: estimate.values[0], ...(se !== undefined && { se }), n: sample.rows.length }
}
