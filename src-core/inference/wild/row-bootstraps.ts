import { eachAlone } from '../../numerics/grouping.ts'
import type { LeastSquares } from '../estimate.ts'
import { estimateOf } from '../least-squares/estimate.ts'
import { wildSamples } from '../least-squares/wild-samples.ts'
import type { Method, TestAnswer, TestRequest } from '../method.ts'
import { planWeights } from './weights.ts'
import { wildTest } from './wild-test.ts'

function rowBootstrap(
  { fit: compressed, fitOnRows }: LeastSquares,
  request: TestRequest,
  restricted: boolean,
): TestAnswer {
  const fit = fitOnRows?.() ?? compressed
  const { wildWeights, draws } = request.settings
  const rows = fit.design.frame.length
  const samples = wildSamples(fit, { restricted }, eachAlone(rows))
  if ('unavailable' in samples) return samples
  const plan = planWeights(wildWeights === 'auto' ? 'rademacher' : wildWeights, rows, draws, request.random)
  return wildTest({ ...request, estimate: estimateOf({ fit }) }, { restricted }, samples, plan)
}

export const wr: Method<'leastSquares'> = {
  id: 'wr',
  label: 'Ordinary wild (WR)',
  wording: { phrase: 'the ordinary wild bootstrap', abbreviation: 'WR' },
  family: 'bootstrap',
  explanation:
    'Gives every row its own random weight while keeping the clustered t. It can work with very few treated clusters, provided that clusters are alike in size and in their errors.',
  source: { reference: 'mackinnonWebb2018' },
  needs: ['leastSquares'],
  reads: 'rows',
  test: ({ leastSquares }, request) => rowBootstrap(leastSquares, request, true),
}

export const wu: Method<'leastSquares'> = {
  id: 'wu',
  label: 'Ordinary wild, unrestricted (WU)',
  wording: { phrase: 'the unrestricted ordinary wild bootstrap', abbreviation: 'WU' },
  family: 'bootstrap',
  explanation: 'Like WR, but built around the estimate instead of the null.',
  source: { reference: 'mackinnonWebb2018' },
  needs: ['leastSquares'],
  reads: 'rows',
  test: ({ leastSquares }, request) => rowBootstrap(leastSquares, request, false),
}
