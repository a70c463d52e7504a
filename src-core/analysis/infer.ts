import { level, message, significant } from '../contract/message.ts'
import type { CoreInference } from '../contract/results/analysis.ts'
import type { CoreVerdict } from '../contract/results/diagnostics.ts'
import type { CoreTestResult } from '../contract/results/tests.ts'
import type { AnalysisSpec } from '../contract/spec.ts'
import { designFacts } from '../diagnostics/design-facts.ts'
import { alphaOf, type TestRequest } from '../inference/method.ts'
import { methodById } from '../inference/methods.ts'
import { coefficientName } from '../model/tested.ts'
import { Random } from '../numerics/random.ts'
import { covarianceOnDirections, repairedCovarianceOf } from './coefficients.ts'
import { diagnose } from './diagnose.ts'
import { pose, type Question, restrictionRows } from './hypotheses.ts'
import type { FittedModel } from './model.ts'
import { methodsFor, recommend } from './recommend.ts'

/** Gives the request for each method; every method has its own random stream. */
export function requestsFor(
  model: FittedModel,
  question: Question,
  spec: AnalysisSpec,
): (method: string) => TestRequest {
  const posed = pose(model, question)
  const { level, tail, draws, wildWeights, rho, gStarDf, seed } = spec
  const repaired = spec.repairTwoWay ? repairedCovarianceOf(model.regression) : undefined
  const common = {
    ...posed,
    settings: { alpha: alphaOf(level), tail, draws, wildWeights, rho, gStarDf, purpose: 'report' as const },
    repairedCovariance:
      repaired && covarianceOnDirections(repaired, restrictionRows(model.regression, question), posed.fit.design),
  }
  return (method) => ({ ...common, random: () => new Random(seed, method) })
}

export function testedRegressors({ regression }: FittedModel, { restrictions }: Question): Float64Array[] {
  return restrictions.flat().map(([index]) => regression.data.regressors[index])
}

/** The one reason that looks at results. It changes neither the method nor the grade. */
function withDisagreement(
  verdict: CoreVerdict,
  { wcr, wcu }: Partial<Record<string, CoreTestResult>>,
  alpha: number,
): CoreVerdict {
  if (!wcr || !wcu || 'unavailable' in wcr || 'unavailable' in wcu) return verdict
  const [low, high] = [Math.min(wcr.p, wcu.p), Math.max(wcr.p, wcu.p)]
  if (low > alpha || high <= alpha || high < 2 * low) return verdict
  const shown = ({ p, draws }: { p: number; draws?: number }) =>
    p === 0 ? message`< 1/${draws ?? 1}` : message`= ${significant(p, 2)}`
  const reason = message`The two wild cluster bootstraps disagree (WCR p ${shown(wcr)}, WCU p ${shown(wcu)}), a sign that a few clusters drive the result.`
  return { ...verdict, reasons: [...verdict.reasons, reason] }
}

function partsOf({ sample }: FittedModel, { restrictions }: Question): Pick<CoreInference, 'members' | 'factors'> {
  const regressors = restrictions.flat().map(([index]) => sample.regressors[index])
  if (restrictions.length > 1) return { members: regressors.map(coefficientName) }
  if (regressors.length > 1) return {}
  const { parts = [] } = regressors[0]
  return {
    factors: parts.map((part) => ({
      name: part.column,
      ...(part.level && { level: level(part.column, part.level.id) }),
    })),
  }
}

export function infer(
  model: FittedModel,
  question: Question,
  spec: AnalysisSpec,
  perCluster: boolean,
  onProgress: (fraction: number, label: string) => void,
): CoreInference {
  const requestOf = requestsFor(model, question, spec)
  const { fit, settings } = requestOf('')
  const facts = designFacts(fit.design, testedRegressors(model, question))
  const verdict = recommend(facts, fit.design.frame.cluster)
  const tests: Record<string, CoreTestResult> = {}
  methodsFor(spec.methods, facts, verdict).forEach((id, place, all) => {
    const method = methodById(id)
    const report = (fraction: number): void => onProgress((place + fraction) / all.length, method.label)
    report(0)
    tests[id] = { label: method.label, ...method.test({ ...requestOf(id), onProgress: report }) }
  })
  const single = question.nullValues.length === 1
  return {
    param: question.name,
    ...partsOf(model, question),
    ...(single && { estimate: fit.estimates[0] }),
    null: single ? question.nullValues[0] : question.nullValues,
    tests,
    diagnostics: diagnose(fit, spec.rho, perCluster),
    verdict: withDisagreement(verdict, tests, settings.alpha),
  }
}
