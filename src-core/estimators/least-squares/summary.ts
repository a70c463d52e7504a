// What every estimator that rests on a regression reports in the same way.
import { count, type Message, message } from '../../contract/message.ts'
import type { CoreDiagnostics } from '../../contract/results/diagnostics.ts'
import type { Regression } from '../../linear/regression.ts'
import type { Sample } from '../../model/sample.ts'
import type { Restrictions } from '../estimator.ts'
import { collinearNames } from './warnings.ts'

function describeK({ model: { span, uncounted, fixedEffects } }: Regression): Message {
  const rank = count(span.rank)
  if (fixedEffects.length === 0) return message`k counts the ${rank} coefficients.`
  if (uncounted === 0) return message`k counts all ${rank} coefficients and fixed effects, as regress and areg do.`
  return message`k is the ${rank} coefficients and fixed effects less ${count(uncounted)} for effects nested in the clusters, as in reghdfe and fixest.`
}

export function summaryOf(sample: Sample, regression: Regression) {
  const { frame } = regression.data
  return {
    n: frame.observations,
    clusters: frame.cluster.count,
    k: regression.model.span.rank - regression.model.uncounted,
    kRule: describeK(regression),
    clusterings: [frame.cluster, frame.secondCluster ?? []].flat().map(({ name, count }) => ({ name, count })),
    collinear: collinearNames({ sample, regression }),
  }
}

/** Asking again for the same restrictions reuses the work. */
export function rememberingLatest<T>(examine: (restrictions: Restrictions) => T): (restrictions: Restrictions) => T {
  let latest: { key: string; examined: T } | undefined
  return (restrictions) => {
    const key = JSON.stringify(restrictions)
    if (latest?.key !== key) latest = { key, examined: examine(restrictions) }
    return latest.examined
  }
}

/** The diagnostics with an estimator's own estimate without each cluster, where that is not NaN. */
export function withRefittedEstimates(diagnostics: CoreDiagnostics, without: (g: number) => number): CoreDiagnostics {
  const clusters = diagnostics.clusters.map(({ estimateWithout: _, ...cluster }, g) => {
    const estimateWithout = without(g)
    return Number.isNaN(estimateWithout) ? cluster : { ...cluster, estimateWithout }
  })
  return { ...diagnostics, clusters }
}
