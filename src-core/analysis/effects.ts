import { UserError } from '../contract/errors.ts'
import type { CoreAnalysisResult } from '../contract/results/analysis.ts'
import type { CorePartialEffect } from '../contract/results/effects.ts'
import type { CoreTestResult } from '../contract/results/tests.ts'
import { FEW_TREATED } from '../diagnostics/verdict-rules.ts'
import type { PartialEffect } from '../estimators/breakdown.ts'
import type { Estimate } from '../inference/estimate.ts'
import { isOffered, runTest } from '../inference/method.ts'
import { labelsOf, methodById, METHODS, RECOMMENDED, settingsOf, USUAL } from '../inference/methods.ts'
import { Random } from '../numerics/random.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { Fitted } from './fit.ts'

export type Effects = Pick<CoreAnalysisResult, 'breakdown' | 'effects' | 'preTrend'>

/** The tests of each effect, and the one to show: the estimator's own, unless the user chose others that apply. */
function methodsFor(asked: readonly string[] | undefined, own: string, estimate: Estimate) {
  const wanted = asked?.map((id) => (id === RECOMMENDED ? own : id)) ?? [USUAL, own]
  const offered = METHODS.filter((method) => wanted.includes(method.id) && isOffered(method, estimate))
  const ids = offered.length > 0 ? offered.map(({ id }) => id) : [own]
  return { ids, shown: ids.includes(own) ? own : ids[ids.length - 1] }
}

/** Against zero and two-sided, whatever is asked of the overall effect, and without the data for plots. */
function testOf(id: string, estimate: Estimate, spec: AnalysisSpec): CoreTestResult {
  const settings = settingsOf({ ...spec, tail: spec.tail === 'equal-tail' ? spec.tail : 'symmetric' }, 'report')
  const answer = runTest(methodById(id), {
    estimate,
    nullValues: [0],
    settings,
    random: () => new Random(spec.seed, id),
  })
  if ('unavailable' in answer) return { ...labelsOf(id), ...answer }
  const { histogram, curve, groups, ...figures } = answer
  return { ...labelsOf(id), ...figures }
}

/** The effect by event time or by cohort, if the spec asks for it. */
export function effectsOf(
  { model, estimator }: Fitted,
  spec: AnalysisSpec,
  onProgress: (share: number) => void,
): Effects {
  const { by, leads, lags } = spec
  if (!by) return {}
  if (!model.breakDown) throw new UserError(`${estimator.info.title} has no effects by ${by}.`, 'Clear that setting.')
  const { effects, preTrend, method, reference, notes } = model.breakDown({ by, leads, lags })
  let shown = method
  const tested = (effect: PartialEffect): CorePartialEffect => {
    const estimate = effect.estimate()
    const methods = methodsFor(spec.methods, method, estimate)
    shown = methods.shown
    return {
      estimate: estimate.values[0],
      clusters: effect.clusters,
      thin: effect.clusters <= FEW_TREATED,
      tests: Object.fromEntries(methods.ids.map((id) => [id, testOf(id, estimate, spec)])),
    }
  }
  const all = effects.map((effect, place) => {
    onProgress(place / effects.length)
    return { ...effect.place, ...tested(effect) }
  })
  return {
    effects: all,
    ...(preTrend && { preTrend: tested(preTrend) }),
    breakdown: { by, method: shown, ...(reference && { reference }), notes },
  }
}
