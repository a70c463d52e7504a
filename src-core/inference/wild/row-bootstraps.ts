import { eachAlone } from '../../numerics/grouping.ts'
import type { Method, TestAnswer, TestRequest } from '../method.ts'
import { planWeights } from './weights.ts'
import { wildTest } from './wild-test.ts'

function rowBootstrap(request: TestRequest, restricted: boolean): TestAnswer {
  const fit = request.fitOnRows?.() ?? request.fit
  const { wildWeights, draws } = request.settings
  const rows = fit.design.frame.length
  const plan = planWeights(wildWeights === 'auto' ? 'rademacher' : wildWeights, rows, draws, request.random)
  return wildTest({ ...request, fit }, { restricted }, eachAlone(rows), plan)
}

export const wr: Method = {
  id: 'wr',
  label: 'Ordinary wild (WR)',
  family: 'bootstrap',
  explanation:
    'Gives every row its own random weight while keeping the clustered t. It can work with very few treated clusters, provided that clusters are alike in size and in their errors.',
  source: { reference: 'mackinnonWebb2018' },
  needs: 'rows',
  test: (request) => rowBootstrap(request, true),
}

export const wu: Method = {
  id: 'wu',
  label: 'Ordinary wild, unrestricted (WU)',
  family: 'bootstrap',
  explanation: 'Like WR, but built around the estimate instead of the null.',
  source: { reference: 'mackinnonWebb2018' },
  needs: 'rows',
  test: (request) => rowBootstrap(request, false),
}
