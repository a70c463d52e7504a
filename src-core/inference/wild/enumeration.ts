import type { Method } from '../method.ts'
import { planDistinctSigns } from './weights.ts'
import { wildTest } from './wild-test.ts'

export const enumeration: Method = {
  id: 'enumeration',
  label: 'Wild cluster, enumerated',
  family: 'bootstrap',
  explanation:
    'WCR over every pattern of signs, or over distinct ones when there are too many. With few clusters the p-value is known only to lie between two fractions.',
  source: { reference: 'webb2013', at: 'section 3' },
  test(request) {
    const { frame } = request.fit.design
    const { draws, tail } = request.settings
    const groups = frame.drawBy ?? frame.cluster
    const symmetric = tail === 'symmetric' || request.nullValues.length > 1
    return wildTest(
      request,
      { restricted: true },
      groups,
      planDistinctSigns(groups.count, draws, symmetric, request.random),
    )
  },
}
