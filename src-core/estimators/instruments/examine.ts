import { message } from '../../contract/message.ts'
import type { CoreDiagnostics } from '../../contract/results/diagnostics.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import { unitOf } from '../../inference/covariance.ts'
import { controlsOf, designOf, type Fit } from '../../linear/design.ts'
import { combine } from '../../numerics/vectors.ts'
import type { Restrictions } from '../estimator.ts'
import { designFacts, verdictLeavesOut } from '../least-squares/design-facts.ts'
import { diagnose, type DiagnosticsRequest, showsAllFigures } from '../least-squares/diagnose.ts'
import { withRefittedEstimates } from '../least-squares/summary.ts'
import { addedTo, type Equation, valuesOf } from './equation.ts'
import { strengthsOf } from './first-stage.ts'
import type { InstrumentedModel } from './fit.ts'
import { canRefitWithout, fallsOf } from './jackknife.ts'
import { objectionToReducedForm } from './reduced-form.ts'
import { objectionToWre } from './wre-samples.ts'

/** The regression on the fitted values, with the equation's residuals. Its geometry is each cluster's weight in the estimate. */
export function secondStage({ data, roles }: InstrumentedModel, equation: Equation): Fit {
  const { controls, instruments, loadings, columns, scales } = equation
  const fitted = loadings.slice(1).map((loading) => combine(instruments, loading))
  const span = controls.including(fitted.slice(0, fitted.length - scales.length), 0)
  const directions = addedTo(span, fitted.slice(fitted.length - scales.length), 0)
  const regressors = [...controls.basis, ...fitted]
  const design = designOf(controlsOf(span, { fixedEffects: data.fixedEffects, regressors }, roles.feDof), directions, [
    ...scales,
  ])
  return { design, outcome: columns[0], residuals: columns[0], estimates: valuesOf(equation) }
}

export function factsOf(
  model: InstrumentedModel,
  equation: Equation,
  fit: Fit,
  restrictions: Restrictions,
): DesignFacts {
  const { data, roles } = model
  const tested = restrictions.flat().map(([index]) => index)
  const testsInstrumented = tested.some((index) => roles.endogenous.includes(index))
  // What marks clusters as treated is what was assigned: an instrument, or an exogenous regressor. Of several
  // instruments one may be rare without harm, and G* then shows whether the rest make up for it.
  const assigned = !testsInstrumented ? tested : roles.excluded.length === 1 ? roles.excluded : []
  // Anderson-Rubin draws two series for one instrument, and WRE about four for each of several.
  const bootstrapWork = roles.excluded.length === 1 ? 1 : 2 * roles.excluded.length
  const falls = verdictLeavesOut(fit.design) ? fallsOf(equation) : undefined
  const hasPivotalCluster = falls?.[0].some(Number.isNaN) ?? false
  return {
    ...designFacts(
      fit.design,
      assigned.map((index) => data.regressors[index]),
      bootstrapWork,
    ),
    canJackknife: canRefitWithout(equation) && !hasPivotalCluster,
    hasPivotalCluster,
    noComparison: message`It needs least squares.`,
    instruments: {
      count: roles.excluded.length,
      endogenous: roles.endogenous.length,
      effectiveF: Math.min(...strengthsOf(model).map(({ effectiveF }) => effectiveF)),
      testsInstrumented,
      hasReducedForm: !objectionToReducedForm(equation, roles),
      canRefit: !objectionToWre(equation),
    },
  }
}

/** The second stage's diagnostics, with each estimate without a cluster from a refit of both stages. */
export function diagnosticsOf(equation: Equation, fit: Fit, request: DiagnosticsRequest): CoreDiagnostics {
  const diagnostics = diagnose(fit, request)
  const refits = request.perCluster && fit.estimates.length === 1 && showsAllFigures(fit, request)
  const falls = refits ? fallsOf(equation)?.[0] : undefined
  return withRefittedEstimates(diagnostics, (g) => fit.estimates[0] - unitOf(equation) * (falls?.[g] ?? NaN))
}
