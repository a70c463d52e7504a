import { message } from '../../contract/message.ts'
import { covarianceOf, cv1Sandwich } from '../covariance.ts'
import { type Method, withNotes } from '../method.ts'
import { waldTest } from './wald.ts'

export const cv1: Method = {
  id: 'cv1',
  label: 'Clustered t (CV1)',
  family: 'analytic',
  explanation:
    'The usual clustered standard error, as Stata and R report it. It rejects too often when clusters are few or unequal, or few are treated.',
  source: { reference: 'liangZeger1986' },
  test(request) {
    const { fit, repairedCovariance } = request
    const covariance = repairedCovariance ?? covarianceOf(cv1Sandwich(fit.design), fit.residuals)
    return withNotes(
      waldTest(request, covariance, fit.design.frame.cluster.count - 1),
      repairedCovariance && message`The two-way variance was repaired by setting its negative eigenvalues to zero.`,
    )
  },
}
