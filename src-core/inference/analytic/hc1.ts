import { copyOf, scale } from '../../numerics/vectors.ts'
import { always, type Method } from '../method.ts'
import { waldTest } from './wald.ts'

export const hc1: Method<'rowSums'> = {
  id: 'hc1',
  label: 'Robust t (HC1)',
  wording: { phrase: 'the robust t test', abbreviation: 'HC1' },
  family: 'analytic',
  explanation:
    'Lets errors differ in variance but treats every row as independent. With clustered data it usually finds effects that are not there.',
  source: { reference: 'mackinnonWhite1985' },
  needs: ['rowSums'],
  reads: 'cell-squares',
  suits: always,
  immediate: true,
  test(from, request) {
    const { observations, df, robustSquares } = from.rowSums()
    return waldTest(request, scale(copyOf(robustSquares()), observations / df), df)
  },
}
