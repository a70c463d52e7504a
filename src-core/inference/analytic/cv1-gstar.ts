import { message } from '../../contract/message.ts'
import { effectiveClusters } from '../../diagnostics/effective-clusters.ts'
import { covarianceOf, ONE_WAY_ONLY } from '../covariance.ts'
import type { Method } from '../method.ts'
import { EFFECTIVE_CLUSTERS } from '../options.ts'
import { waldTest } from './wald.ts'

export const cv1GStar: Method<'influence' | 'clusterShares', typeof EFFECTIVE_CLUSTERS.options> = {
  id: 'cv1-gstar',
  label: 'Clustered t, effective clusters',
  wording: { phrase: 'the clustered t test with effective clusters', short: 'Clustered t (effective clusters)' },
  family: 'analytic',
  explanation:
    'The usual clustered standard error, judged as if there were only G* clusters: the number of equal clusters that would carry the same information. Cautious when clusters are unequal.',
  source: { reference: 'carter2017' },
  needs: ['influence', 'clusterShares'],
  options: EFFECTIVE_CLUSTERS.options,
  suits: ({ twoWay, restrictions }) => !twoWay && restrictions === 1,
  test(from, request, { rho, gStarDf }) {
    if (request.estimate.twoWay) return ONE_WAY_ONLY
    if (request.nullValues.length > 1)
      return { unavailable: message`G* is defined for one coefficient, not for a joint test.` }
    const { shares, rho: estimatedRho } = from.clusterShares()
    if (!shares.common && rho === 1) {
      return {
        unavailable: message`With cluster fixed effects G* is undefined at rho = 1. Any smaller rho gives the same G*.`,
      }
    }
    const gStar = effectiveClusters(shares, shares.common ? (rho ?? estimatedRho() ?? 0) : 0)
    const df = gStarDf === 'itself' ? gStar : gStar - 1
    if (df < 1e-9)
      return { unavailable: message`There is only one effective cluster, which leaves no degrees of freedom.` }
    return waldTest(request, covarianceOf(from.influence().variance), df)
  },
}
