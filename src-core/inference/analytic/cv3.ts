import { covarianceOf, cv3Sandwich } from '../covariance.ts'
import type { Method } from '../method.ts'
import { waldTest } from './wald.ts'

export const cv3: Method = {
  id: 'cv3',
  label: 'Jackknife t (CV3)',
  family: 'analytic',
  explanation:
    'Measures how far the estimate moves when each cluster in turn is left out. It is more cautious than the usual clustered standard error and usually more accurate.',
  source: { reference: 'mackinnonNielsenWebb2023' },
  test(request) {
    const { design, residuals } = request.fit
    const sandwich = cv3Sandwich(design)
    if ('unavailable' in sandwich) return sandwich
    return waldTest(request, covarianceOf(sandwich, residuals), design.frame.cluster.count - 1)
  },
}
