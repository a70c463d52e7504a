import { message } from '../../contract/message.ts'
import { covarianceOf } from '../covariance.ts'
import { always, type Method, withNotes } from '../method.ts'
import { waldTest } from './wald.ts'

export const cv1: Method<'influence'> = {
  id: 'cv1',
  label: 'Clustered t (CV1)',
  wording: { phrase: 'the clustered t test', abbreviation: 'CV1' },
  family: 'analytic',
  explanation:
    'The usual clustered standard error, as Stata and R report it. It rejects too often when clusters are few or unequal, or few are treated.',
  source: { reference: 'liangZeger1986' },
  needs: ['influence'],
  suits: always,
  immediate: true,
  test(from, request) {
    const { variance, repaired } = from.influence()
    return withNotes(
      waldTest(request, repaired ?? covarianceOf(variance), request.estimate.clusters.count - 1),
      repaired && message`The two-way variance was repaired by setting its negative eigenvalues to zero.`,
    )
  },
}
