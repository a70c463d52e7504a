import type { CoreAnalysisResult } from '../../contract/results/analysis.ts'
import type { KeptDraws } from '../../inference/method.ts'
import { METHOD_INFO } from '../../inference/methods.ts'
import type { ReportSpec } from '../spec.ts'
import { type Disclosed, inFull } from './disclosed.ts'

/** To a power of ten between a tenth and a hundredth of the range: about as fine as the histogram of the draws. */
function coarsened(values: Float64Array): Float64Array {
  const finite = values.filter(Number.isFinite)
  const range = finite.reduce((a, b) => Math.max(a, b), -Infinity) - finite.reduce((a, b) => Math.min(a, b), Infinity)
  if (!(range > 0)) return values
  const step = 10 ** Math.floor(Math.log10(range) - 1)
  return values.map((value) => Number((Math.round(value / step) * step).toPrecision(12)))
}

function ascending({ statistic, estimate }: KeptDraws): KeptDraws {
  if (!estimate) return { statistic: statistic.toSorted() }
  const order = Uint32Array.from(statistic.keys()).sort(
    (a, b) => statistic[a] - statistic[b] || estimate[a] - estimate[b],
  )
  return {
    statistic: Float64Array.from(order, (draw) => statistic[draw]),
    estimate: Float64Array.from(order, (draw) => estimate[draw]),
  }
}

/**
 * Draws are made over the clusters in the order of their names, which the seed or an enumeration lets a reader retrace,
 * so confidential ones are sorted. In a test for few treated clusters a draw can be one cluster's own figure.
 */
export function discloseDraws(
  draws: KeptDraws,
  methodId: string,
  { exposure }: Pick<CoreAnalysisResult, 'exposure'>,
  spec: Pick<ReportSpec, 'confidential' | 'minClusterSize'>,
): Disclosed<KeptDraws> {
  if (!spec.confidential) return inFull(draws, spec)
  const mixesClusters = METHOD_INFO.find(({ id }) => id === methodId)?.family === 'bootstrap'
  const isExact = mixesClusters || (exposure !== undefined && exposure.smallestCluster >= spec.minClusterSize)
  const { statistic, estimate } = draws
  const shown = isExact ? draws : { statistic: coarsened(statistic), estimate: estimate && coarsened(estimate) }
  return ascending(shown) as Disclosed<KeptDraws>
}
