import { message } from '../../contract/message.ts'
import { clusterShares, effectiveClusters } from '../../diagnostics/effective-clusters.ts'
import { estimateRho } from '../../diagnostics/intra-cluster-correlation.ts'
import { ONE_WAY_ONLY } from '../covariance.ts'
import { cv1Covariance } from '../least-squares/sandwich.ts'
import type { Method } from '../method.ts'
import { EFFECTIVE_CLUSTERS } from '../options.ts'
import { waldTest } from './wald.ts'

export const cv1GStar: Method<'leastSquares', typeof EFFECTIVE_CLUSTERS.options> = {
  id: 'cv1-gstar',
  label: 'Clustered t, effective clusters',
  wording: { phrase: 'the clustered t test with effective clusters', short: 'Clustered t (effective clusters)' },
  family: 'analytic',
  explanation:
    'The usual clustered standard error, judged as if there were only G* clusters: the number of equal clusters that would carry the same information. Cautious when clusters are unequal.',
  source: { reference: 'carter2017' },
  needs: ['leastSquares'],
  options: EFFECTIVE_CLUSTERS.options,
  suits: ({ twoWay, restrictions }) => !twoWay && restrictions === 1,
  test({ leastSquares: { fit } }, request, { rho, gStarDf }) {
    const { design } = fit
    if (design.frame.secondCluster) return ONE_WAY_ONLY
    if (design.directions.length > 1)
      return { unavailable: message`G* is defined for one coefficient, not for a joint test.` }
    const shares = clusterShares(design)
    if (!shares.common && rho === 1) {
      return {
        unavailable: message`With cluster fixed effects G* is undefined at rho = 1. Any smaller rho gives the same G*.`,
      }
    }
    const gStar = effectiveClusters(shares, shares.common ? (rho ?? estimateRho(fit) ?? 0) : 0)
    const df = gStarDf === 'itself' ? gStar : gStar - 1
    if (df < 1e-9)
      return { unavailable: message`There is only one effective cluster, which leaves no degrees of freedom.` }
    return waldTest(request, cv1Covariance(fit), df)
  },
}
