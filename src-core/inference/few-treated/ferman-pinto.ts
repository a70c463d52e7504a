import { readComparison } from './comparison.ts'
import type { Method, TestAnswer, TestRequest } from '../method.ts'
import { donorBootstrap } from './donor-bootstrap.ts'

function test(request: TestRequest, corrected: boolean): TestAnswer {
  const comparison = readComparison(request.fit.design)
  if ('unavailable' in comparison) return comparison
  return donorBootstrap(request, comparison, request.fit.estimates[0], corrected)
}

export const fermanPinto: Method = {
  id: 'ferman-pinto',
  label: 'Ferman-Pinto',
  family: 'few-treated',
  explanation:
    "Compares the treated groups' before-after change with the changes seen in all groups, after allowing for small groups being noisier. Made for one or a few treated groups and about 20 or more others.",
  source: { reference: 'fermanPinto2019', at: 'section II.C' },
  test: (request) => test(request, true),
}

export const residualBootstrap: Method = {
  id: 'residual',
  label: 'Residual bootstrap, uncorrected',
  family: 'few-treated',
  explanation:
    'Ferman-Pinto without the allowance for group size. It rejects too often when the treated groups are small and too seldom when they are large.',
  source: { reference: 'fermanPinto2019', at: 'section II.A' },
  test: (request) => test(request, false),
}
