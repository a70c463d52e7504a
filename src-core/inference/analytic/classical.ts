import { dot, zeros } from '../../numerics/vectors.ts'
import type { Method } from '../method.ts'
import { waldTest } from './wald.ts'

export const classical: Method = {
  id: 'classical',
  label: 'Classical t',
  family: 'analytic',
  explanation:
    'The textbook test. It assumes that all errors are independent and equally variable, so it ignores clustering and is shown only for comparison.',
  source: { reference: 'bertrand2004' },
  test(request) {
    const { design, residuals } = request.fit
    const df = design.frame.observations - design.span.rank
    const size = design.directions.length
    const covariance = zeros(size * size)
    for (let i = 0; i < size; i++) covariance[i * size + i] = dot(residuals, residuals) / df
    return waldTest(request, covariance, df)
  },
}
