import { column, joined, listed, type Message, message } from '../contract/message.ts'
import type { AnalysisSpec } from '../contract/spec.ts'
import { coefficientName } from '../model/tested.ts'
import { repairedCovarianceOf } from './coefficients.ts'
import type { FittedModel } from './model.ts'

export function collinearNames({ sample, regression }: FittedModel): Message[] {
  return sample.regressors.filter((_, index) => !regression.kept.includes(index)).map(coefficientName)
}

/** What the user should know about how the model was read. */
export function warningsFor(model: FittedModel, spec: AnalysisSpec): Message[] {
  const { sample, regression, asked, tested, inferredTime } = model
  const { frame } = regression.data
  const lost = asked
    .filter((index) => !tested.includes(index))
    .map((index) => message`"${coefficientName(sample.regressors[index])}"`)
  const candidates = [
    lost.length > 0 &&
      message`${joined(lost, ', ')} cannot be told apart from the other terms and ${lost.length === 1 ? 'is' : 'are'} left out, so the other tested coefficients are measured relative to what was left out. To choose the reference yourself, remove one term, or write factor(x, ref = value).`,
    inferredTime &&
      message`The treatment switches on along "${column(inferredTime)}", so that column is taken as time.`,
    !regression.model.span.absorber.rankIsExact &&
      message`With three or more very large sets of fixed effects their rank is an upper bound, so k may be slightly too high and the standard errors slightly too large.`,
    frame.drawBy &&
      message`Wild cluster weights are drawn for ${frame.drawBy.count} groups (by ${listed((spec.drawBy ?? []).map(column))}${frame.secondCluster ? '' : message`, within ${column(frame.cluster.name)}`}).`,
    frame.secondCluster &&
      !frame.drawBy &&
      message`Wild cluster weights are drawn by "${column(frame.cluster.name)}", the dimension with fewer clusters.`,
    repairedCovarianceOf(regression) &&
      (spec.repairTwoWay
        ? message`The two-way covariance matrix had negative eigenvalues, which were set to zero for the CV1 test and the coefficient table. The bootstraps use it unrepaired.`
        : message`The two-way covariance matrix is not positive semidefinite: some combination of the coefficients would get a negative variance. A test that shows a p-value has a positive variance of its own and is not affected. The two-way repair removes the problem, at the cost of slightly larger standard errors.`),
  ]
  return candidates.filter((warning) => typeof warning === 'object')
}
