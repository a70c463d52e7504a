import { message, significant } from '../contract/message.ts'
import type { CoreInference } from '../contract/results/analysis.ts'
import type { CoreVerdict } from '../contract/results/diagnostics.ts'
import type { CoreTestResult } from '../contract/results/tests.ts'
import type { Estimate } from '../inference/estimate.ts'
import { runTest, type TestRequest } from '../inference/method.ts'
import { labelsOf, methodById, settingsOf } from '../inference/methods.ts'
import { coefficientName } from '../model/tested.ts'
import { Random } from '../numerics/random.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { Fitted } from './fit.ts'
import type { Question } from './hypotheses.ts'
import { factorsOf } from './presentation.ts'
import { type Measure, methodsFor, verdictOn } from './recommend.ts'

/** Every method has its own random stream. */
export function requestFor(method: string, estimate: Estimate, question: Question, spec: AnalysisSpec): TestRequest {
  const settings = settingsOf(spec, 'report')
  return { estimate, nullValues: question.nullValues, settings, random: () => new Random(spec.seed, method) }
}

/** The one reason that looks at results. It changes neither the method nor the grade. */
function withDisagreement(
  verdict: CoreVerdict,
  { wcr, wcu }: Partial<Record<string, CoreTestResult>>,
  alpha: number,
): CoreVerdict {
  if (!wcr || !wcu || 'unavailable' in wcr || 'unavailable' in wcu) return verdict
  const low = Math.min(wcr.p, wcu.p)
  const high = Math.max(wcr.p, wcu.p)
  if (low > alpha || high <= alpha || high < 2 * low) return verdict
  const shown = ({ p, draws }: { p: number; draws?: number }) =>
    p === 0 ? message`< 1/${draws ?? 1}` : message`= ${significant(p, 2)}`
  const reason = message`The two wild cluster bootstraps disagree (WCR p ${shown(wcr)}, WCU p ${shown(wcu)}), a sign that a few clusters drive the result.`
  return { ...verdict, reasons: [...verdict.reasons, reason] }
}

function partsOf({ problem }: Fitted, { restrictions }: Question): Pick<CoreInference, 'members' | 'factors'> {
  const regressors = restrictions.flat().map(([index]) => problem.sample.regressors[index])
  if (restrictions.length > 1) return { members: regressors.map(coefficientName) }
  if (regressors.length > 1) return {}
  return { factors: factorsOf(regressors[0]) }
}

export interface InferenceOptions {
  /** Whether the diagnostics list the clusters. */
  readonly perCluster: boolean
  readonly onProgress: (fraction: number, label: string) => void
  readonly measure?: Measure
  /** A test that runs whichever are asked for, and hands over its draws. */
  readonly watched?: { readonly method: string; readonly onDraws: TestRequest['onDraws'] }
  /** Tests already run on this question with these settings. */
  readonly known?: CoreInference['tests']
  /** Hears what is known before each test that may take a while, and which tests are still to come. */
  readonly onTests?: (soFar: Omit<CoreInference, 'diagnostics'> & { outcome: string }, waiting: string[]) => void
}

/** The tests that cost nothing, then the recommended one, then the rest. */
function byUrgency(ids: readonly string[], recommended: string): string[] {
  const urgency = (id: string): number => (methodById(id).immediate ? 2 : +(id === recommended))
  return ids.toSorted((a, b) => urgency(b) - urgency(a))
}

export function infer(
  fitted: Fitted,
  question: Question,
  spec: AnalysisSpec,
  options: InferenceOptions,
): CoreInference {
  const examined = fitted.model.examine(question.restrictions)
  const { estimate } = examined
  const verdict = verdictOn(fitted, examined, spec, options.measure)
  const { watched } = options
  const ids = [
    ...new Set([methodsFor(spec.methods, fitted.estimator, examined, verdict), watched?.method ?? []].flat()),
  ]
  const marginalEffect = examined.marginalEffect?.()
  const { alpha, options: testOptions } = settingsOf(spec, 'report')
  const single = question.nullValues.length === 1
  const asked = {
    param: question.name,
    ...partsOf(fitted, question),
    ...(single && { estimate: estimate.values[0] }),
    ...(marginalEffect && { marginalEffect }),
    null: single ? question.nullValues[0] : question.nullValues,
  }
  const outcome = fitted.problem.sample.outcome.name
  const done = new Map<string, CoreTestResult>()
  const inOrder = () => Object.fromEntries([...done].sort(([a], [b]) => ids.indexOf(a) - ids.indexOf(b)))
  // These come first, and are no part of the wait.
  const immediate = ids.filter((id) => methodById(id).immediate).length
  byUrgency(ids, verdict.method).forEach((id, place, all) => {
    const method = methodById(id)
    const onProgress = (fraction: number): void =>
      options.onProgress(method.immediate ? 0 : (place - immediate + fraction) / (all.length - immediate), method.label)
    if (!method.immediate) options.onTests?.({ ...asked, outcome, tests: inOrder(), verdict }, all.slice(place))
    onProgress(0)
    const onDraws = id === watched?.method ? watched.onDraws : undefined
    const run = () => ({
      ...labelsOf(id),
      ...runTest(method, { ...requestFor(id, estimate, question, spec), onProgress, onDraws }),
    })
    done.set(id, options.known?.[id] ?? run())
  })
  const tests = inOrder()
  const brief = spec.methods ? immediate === ids.length : verdict.slower !== undefined
  return {
    ...asked,
    tests,
    diagnostics: examined.diagnostics(options.perCluster, testOptions, brief),
    verdict: withDisagreement(verdict, tests, alpha),
  }
}
