import { isWorthResampling } from '../../diagnostics/verdict-rules.ts'
import { covarianceOf } from '../covariance.ts'
import type { Method } from '../method.ts'
import { waldTest } from './wald.ts'

export const cv3: Method<'leaveOut'> = {
  id: 'cv3',
  label: 'Jackknife t (CV3)',
  wording: { phrase: 'the jackknife t test', abbreviation: 'CV3' },
  family: 'analytic',
  explanation:
    'Measures how far the estimate moves when each cluster in turn is left out. It is more cautious than the usual clustered standard error and usually more accurate.',
  source: { reference: 'mackinnonNielsenWebb2023' },
  needs: ['leaveOut'],
  suits: (facts) => !facts.twoWay && isWorthResampling(facts),
  test(from, request) {
    const moves = from.leaveOut()
    if ('unavailable' in moves) return moves
    const { count } = request.estimate.clusters
    return waldTest(request, covarianceOf([{ multiplier: (count - 1) / count, terms: moves }]), count - 1)
  },
}
