import { chooseMethod } from '../../diagnostics/verdict-rules.ts'
import { estimateOf } from '../../inference/least-squares/estimate.ts'
import { lazy } from '../../numerics/memo.ts'
import type { Estimator, Examined, Restrictions } from '../estimator.ts'
import { repairedOn, unevenResidualsOn } from './assess.ts'
import { breakDown } from './breakdown.ts'
import { coefficientTable } from './coefficients.ts'
import { designFacts } from './design-facts.ts'
import { diagnose, requestOf } from './diagnose.ts'
import { fitLeastSquares, type FittedModel } from './fit.ts'
import { goodnessOf } from './goodness.ts'
import { LEAST_SQUARES } from './options.ts'
import { geometryOf } from './restrictions.ts'
import { type CheckSource, imitate, imitationOf, placebo, type PortableModels } from './simulations.ts'
import { rememberingLatest, summaryOf } from './summary.ts'
import { choose, explain } from './thin-coefficients.ts'
import { warningsFor } from './warnings.ts'

function examine(model: FittedModel, restrictions: Restrictions, repairTwoWay: boolean): Examined<CheckSource> {
  const { regression } = model
  const geometry = geometryOf(model, restrictions)
  const { fit } = geometry
  const tested = restrictions.flat().map(([index]) => regression.data.regressors[index])
  return {
    estimate: estimateOf(geometry, repairTwoWay ? repairedOn(regression, restrictions, fit.design) : undefined),
    facts: lazy(() => designFacts(fit.design, tested)),
    diagnostics: (...asked) => diagnose(fit, requestOf(...asked)),
    unevenResiduals: () => unevenResidualsOn(fit.design.frame, fit.residuals),
    imitation: (request) => imitationOf(model, fit, { restrictions, repairTwoWay }, request),
  }
}

export const leastSquares: Estimator<typeof LEAST_SQUARES.options, CheckSource, PortableModels> = {
  info: LEAST_SQUARES,
  fit(problem, spec) {
    const model = fitLeastSquares(problem, spec)
    const { regression } = model
    return {
      tested: model.tested,
      summary: (alpha) => ({
        ...summaryOf(problem.sample, regression),
        coefficients: coefficientTable(model, alpha, spec.repairTwoWay),
        ...goodnessOf(regression),
        warnings: warningsFor(model, spec.repairTwoWay),
      }),
      examine: rememberingLatest((restrictions) => examine(model, restrictions, spec.repairTwoWay)),
      breakDown: (request) => breakDown(problem, request, spec),
    }
  },
  choose,
  chooseMethod,
  explain,
  imitate,
  placebo,
}
