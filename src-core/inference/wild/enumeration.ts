import type { Method } from '../method.ts'
import { WILD } from '../options.ts'
import { planDistinctSigns } from './weights.ts'
import { wildTest } from './wild-test.ts'

const MOST_CLUSTERS = 12

export const enumeration: Method<'underNull'> = {
  id: 'enumeration',
  label: 'Wild cluster, enumerated',
  wording: { phrase: 'the enumerated wild cluster bootstrap', short: 'Wild cluster (enumerated)' },
  family: 'bootstrap',
  explanation:
    'WCR over every pattern of signs, or over distinct ones when there are too many. With few clusters the p-value is known only to lie between two fractions.',
  source: { reference: 'webb2013', at: 'section 3' },
  needs: ['underNull'],
  options: WILD.options,
  suits: ({ clusters }) => clusters <= MOST_CLUSTERS,
  test(from, request) {
    const variant = { restricted: true }
    const samples = from.underNull(variant)
    if ('unavailable' in samples) return samples
    const { draws, tail } = request.settings
    const symmetric = tail === 'symmetric' || request.nullValues.length > 1
    return wildTest(request, variant, samples, planDistinctSigns(samples.groups, draws, symmetric, request.random))
  },
}
