import { zeros } from '../../numerics/vectors.ts'
import { always, type Method } from '../method.ts'
import { waldTest } from './wald.ts'

export const classical: Method<'rowSums'> = {
  id: 'classical',
  label: 'Classical t',
  wording: { phrase: 'the classical t test', uncited: true },
  family: 'analytic',
  explanation:
    'The textbook test. It assumes that all errors are independent and equally variable, so it ignores clustering and is shown only for comparison.',
  source: { reference: 'bertrand2004' },
  needs: ['rowSums'],
  suits: always,
  immediate: true,
  test(from, request) {
    const { df, residualSquares } = from.rowSums()
    const size = request.nullValues.length
    const covariance = zeros(size * size)
    for (let i = 0; i < size; i++) covariance[i * size + i] = residualSquares() / df
    return waldTest(request, covariance, df)
  },
}
