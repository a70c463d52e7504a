import { UserError } from '../../contract/errors.ts'
import { listed, type Message, message } from '../../contract/message.ts'
import type { CoreCoefficient } from '../../contract/results/analysis.ts'
import type { Problem } from '../../model/problem.ts'
import { sharesColumns } from '../../model/shared-columns.ts'
import { coefficientName } from '../../model/tested.ts'
import { lazy } from '../../numerics/memo.ts'
import { dot, range } from '../../numerics/vectors.ts'
import type { Estimator, Examined, Restrictions } from '../estimator.ts'
import type { EstimatorInfo } from '../info.ts'
import { unevenResidualsOn } from '../least-squares/assess.ts'
import { coefficientTable } from '../least-squares/coefficients.ts'
import { requestOf } from '../least-squares/diagnose.ts'
import { rememberingLatest, summaryOf } from '../least-squares/summary.ts'
import { equationOf } from './equation.ts'
import { estimateOf } from './estimate.ts'
import { diagnosticsOf, factsOf, secondStage } from './examine.ts'
import { firstStageOf } from './first-stage.ts'
import { fitInstrumented, type InstrumentedModel } from './fit.ts'
import { type INSTRUMENT_OPTIONS, LIML, TWO_STAGE } from './options.ts'
import { imitate, imitationOf, type InstrumentedSource } from './simulations.ts'
import { chooseForInstruments, explainForInstruments } from './verdict.ts'

type Declared = typeof INSTRUMENT_OPTIONS

/** On the basis of least squares, the controls' coordinates are the outcome's own and the rest are instrumented. */
function coefficientsOf({ sample, data, equation }: InstrumentedModel, alpha: number): CoreCoefficient[] {
  const { regression, controls, columns } = equation
  const coordinates = Float64Array.of(
    ...controls.basis.map((vector) => dot(vector, data.outcome)),
    ...equation.coordinates,
  )
  const instrumented = {
    ...regression,
    coefficients: Float64Array.from(regression.inverse, (row) => dot(row, coordinates)),
    residuals: columns[0],
    scores: [...controls.basis, ...equation.scores],
  }
  return coefficientTable({ sample, regression: instrumented }, alpha, false)
}

function warningsFor({ sample, regressors, roles }: InstrumentedModel): Message[] {
  const { endogenous, exogenous, excluded } = roles
  const named = (indices: readonly number[]) => listed(indices.map((j) => message`"${coefficientName(regressors[j])}"`))
  const unused = range(regressors.length).filter((j) => j >= sample.regressors.length && !excluded.includes(j))
  const tainted = exogenous.filter((j) =>
    endogenous.some((other) => sharesColumns(regressors[other], regressors[j], sample.table) === 'all'),
  )
  return [
    unused.length > 0 &&
      message`The controls, the fixed effects or the other instruments already explain ${named(unused)}, so the first stage leaves that out.`,
    tainted.length > 0 &&
      message`${named(tainted)} ${tainted.length === 1 ? 'is' : 'are'} made from an instrumented regressor but not instrumented. That biases every estimate; give such terms instruments too.`,
    endogenous.length > 1 &&
      message`With several instrumented regressors, the first-stage F statistics show the strength of each alone. Both can be large while the instruments cannot tell the regressors apart.`,
  ].filter((warning) => warning !== false)
}

/** What a study assigns is the instrument, so the review looks at the regression on it. */
function reducedFormProblem(problem: Problem, { regressors, roles }: InstrumentedModel): Problem {
  const { endogenous, exogenous, excluded } = roles
  if (!problem.asked.some((index) => endogenous.includes(index))) return problem
  const sample = { ...problem.sample, regressors: [...excluded, ...exogenous].map((j) => regressors[j]) }
  return { sample, asked: range(excluded.length) }
}

function examine(model: InstrumentedModel, restrictions: Restrictions): Examined<InstrumentedSource> {
  const equation = equationOf(model.data, model.roles, restrictions)
  if (!equation) throw new UserError('The instruments do not identify what is tested.', 'Use other instruments.')
  const fit = secondStage(model, equation)
  const facts = lazy(() => factsOf(model, equation, fit, restrictions))
  return {
    estimate: estimateOf(equation, model.roles),
    facts,
    diagnostics: (...asked) => ({
      ...diagnosticsOf(equation, fit, requestOf(...asked)),
      firstStage: firstStageOf(model),
    }),
    unevenResiduals: () => unevenResidualsOn(model.data.frame, fit.residuals),
    imitation: (request) => imitationOf(model, fit, { restrictions, facts: facts() }, request),
  }
}

function instrumented(info: EstimatorInfo<Declared>, liml: boolean): Estimator<Declared, InstrumentedSource> {
  return {
    info,
    // The tests that need a time variable are those of least squares.
    immuneTo: ['no-time'],
    fit(problem, spec) {
      const model = fitInstrumented(problem, spec, liml)
      const { regression, kappa } = model.equation
      return {
        tested: model.tested,
        reviewed: reducedFormProblem(problem, model),
        summary: (alpha) => ({
          ...summaryOf(model.sample, regression),
          coefficients: coefficientsOf(model, alpha),
          warnings: warningsFor(model),
          ...(liml && { kappa }),
        }),
        examine: rememberingLatest((restrictions) => examine(model, restrictions)),
      }
    },
    choose: chooseForInstruments,
    explain: explainForInstruments,
    imitate,
  }
}

export const twoStageLeastSquares = instrumented(TWO_STAGE, false)
export const limitedInformation = instrumented(LIML, true)
