import { column, type Message, message } from '../../contract/message.ts'
import { coefficientName } from '../../model/tested.ts'
import { repairedCovarianceOf } from './coefficients.ts'
import type { FittedModel } from './fit.ts'

export function collinearNames({ sample, regression }: Pick<FittedModel, 'sample' | 'regression'>): Message[] {
  return sample.regressors.filter((_, index) => !regression.kept.includes(index)).map(coefficientName)
}

export function warningsFor({ regression, inferredTime }: FittedModel, repairTwoWay: boolean): Message[] {
  const candidates = [
    inferredTime &&
      message`The treatment switches on along "${column(inferredTime)}", so that column is taken as time.`,
    !regression.model.span.absorber.rankIsExact &&
      message`With three or more very large sets of fixed effects their rank is an upper bound, so k may be slightly too high and the standard errors slightly too large.`,
    repairedCovarianceOf(regression) &&
      (repairTwoWay
        ? message`The two-way covariance matrix had negative eigenvalues, which were set to zero for the CV1 test and the coefficient table. The bootstraps use it unrepaired.`
        : message`The two-way covariance matrix is not positive semidefinite: some combination of the coefficients would get a negative variance. A test that shows a p-value has a positive variance of its own and is not affected. The two-way repair removes the problem, at the cost of slightly larger standard errors.`),
  ]
  return candidates.filter((warning) => typeof warning === 'object')
}
