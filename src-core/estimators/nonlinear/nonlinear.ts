import { counted, listed, type Message, message, ownWords, plural, sizeFigure } from '../../contract/message.ts'
import type { CoreCoefficient } from '../../contract/results/analysis.ts'
import { INTERCEPT } from '../../model/problem.ts'
import { coefficientName } from '../../model/tested.ts'
import { lazy } from '../../numerics/memo.ts'
import type { Estimator, Examined, Restrictions } from '../estimator.ts'
import type { EstimatorInfo } from '../info.ts'
import { unevenResidualsOn } from '../least-squares/assess.ts'
import { coefficientTable } from '../least-squares/coefficients.ts'
import { requestOf } from '../least-squares/diagnose.ts'
import { rememberingLatest, summaryOf } from '../least-squares/summary.ts'
import { asLeastSquares, estimateOf } from './estimate.ts'
import { diagnosticsOf, factsOf } from './examine.ts'
import { FAMILIES, type FamilyId } from './families.ts'
import { fitNonlinear, type NonlinearModel } from './fit.ts'
import { marginalEffectOf } from './marginal-effect.ts'
import { LOGIT, POISSON, PROBIT } from './options.ts'
import { imitate, imitationOf, type NonlinearSource } from './simulations.ts'
import { choose, explain, usualTests } from './verdict.ts'

type None = Record<never, never>

function hasConstant({ sample }: NonlinearModel): boolean {
  return sample.intercept && sample.fixedEffects.length === 0
}

function finiteCoefficients(model: NonlinearModel, alpha: number): CoreCoefficient[] {
  const { sample, used, step, separation } = model
  const regressors = used.map((j) => sample.regressors[j])
  const isFinite = [
    ...(hasConstant(model) ? [!separation.takesConstant] : []),
    ...used.map((j) => !separation.infinite.includes(j)),
  ]
  const all = coefficientTable({ sample: { ...sample, regressors }, regression: asLeastSquares(step) }, alpha, false)
  return all.filter((_, place) => isFinite[place])
}

function infiniteNames(model: NonlinearModel): Message[] {
  const { infinite, takesConstant } = model.separation
  return [
    ...(takesConstant && hasConstant(model) ? [ownWords(INTERCEPT)] : []),
    ...infinite.map((j) => coefficientName(model.sample.regressors[j])),
  ]
}

function separationWarnings(model: NonlinearModel): Message[] {
  const { inGroups, predicted, clusters } = model.separation
  const rows = (count: number): Message => message`${sizeFigure(count)} ${plural(count, 'row was', 'rows were')}`
  const constant = FAMILIES[model.rows.family].binary ? 'all 0 or all 1' : 'all 0'
  const names = infiniteNames(model).map((name) => message`"${name}"`)
  return [
    inGroups > 0 &&
      message`${rows(inGroups)} dropped from fixed-effect groups whose outcomes are ${constant}. Such groups say nothing about the coefficients.`,
    predicted > 0 &&
      message`${rows(predicted)} dropped because the regressors predict the outcome perfectly (separation).`,
    names.length > 0 &&
      message`Without those rows there is no finite estimate for ${listed(names)}, so none is shown. The tested effect is not affected.`,
    clusters > 0 && message`That leaves out ${counted(clusters, 'whole cluster')}.`,
  ].filter((warning) => warning !== false)
}

function examine(model: NonlinearModel, restrictions: Restrictions): Examined<NonlinearSource> {
  const columns: Restrictions = restrictions.map((terms) =>
    terms.map(([index, multiplier]) => [model.used.indexOf(index), multiplier]),
  )
  const nonlinear = estimateOf(model.rows, model.step, columns)
  const { estimate, fit } = nonlinear
  const facts = lazy(() => factsOf(model, nonlinear, columns))
  const [[index, multiplier], ...others] = restrictions.flat()
  return {
    estimate,
    facts,
    diagnostics: (...asked) => diagnosticsOf(model, nonlinear, restrictions, requestOf(...asked)),
    marginalEffect: lazy(() =>
      others.length === 0 && multiplier === 1 ? marginalEffectOf(model, index, fit) : undefined,
    ),
    // A 0/1 outcome has the variance that its mean gives it.
    unevenResiduals: () =>
      FAMILIES[model.rows.family].binary ? undefined : unevenResidualsOn(fit.design.frame, fit.residuals),
    imitation: (request) => imitationOf(model, fit, { restrictions: columns, facts: facts() }, request),
  }
}

function nonlinear(info: EstimatorInfo<None> & { readonly id: FamilyId }): Estimator<None, NonlinearSource> {
  return {
    info,
    // The tests that need a time variable are those of least squares.
    immuneTo: ['no-time'],
    fit(problem, spec) {
      const model = fitNonlinear(problem, spec, info.id)
      const { sample, linear, collinear } = model
      return {
        tested: model.tested,
        sample,
        summary: (alpha) => ({
          ...summaryOf(sample, linear),
          coefficients: finiteCoefficients(model, alpha),
          collinear: collinear.map((j) => coefficientName(sample.regressors[j])),
          ...(infiniteNames(model).length > 0 && { separated: infiniteNames(model) }),
          warnings: separationWarnings(model),
        }),
        examine: rememberingLatest((restrictions) => examine(model, restrictions)),
      }
    },
    choose,
    explain,
    usualTests,
    imitate,
  }
}

export const logit = nonlinear(LOGIT)
export const probit = nonlinear(PROBIT)
export const poisson = nonlinear(POISSON)
