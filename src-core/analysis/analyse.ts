import { message } from '../contract/message.ts'
import type { Progress } from '../contract/result.ts'
import type { CoreAnalysisResult } from '../contract/results/analysis.ts'
import type { Table } from '../data/table.ts'
import { testClusterLevel } from '../estimators/least-squares/cluster-level.ts'
import { alphaOf } from '../inference/method.ts'
import { checkMethods } from '../inference/methods.ts'
import { exposureOf } from '../model/exposure.ts'
import { formatFormula } from '../model/formula.ts'
import { groupSizes } from '../numerics/grouping.ts'
import { adoptionIn, twoWayDiagnostics } from '../review/panel-diagnostics.ts'
import { reviewStudy } from '../review/review.ts'
import { ESTIMATOR_INFO } from '../spec/declared-options.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import { type Effects, effectsOf } from './effects.ts'
import { createFitCache, type FitCache, type Fitted } from './fit.ts'
import { mainQuestion, type Question, singleQuestions } from './hypotheses.ts'
import { infer, type InferenceOptions } from './infer.ts'
import { analyseOutcomes } from './outcomes.ts'
import { presentationOf } from './presentation.ts'
import type { Measure } from './recommend.ts'
import { withStepProgress } from './step-progress.ts'
import { withSubgroups } from './subgroups.ts'
import { readingWarnings } from './warnings.ts'

export interface AnalysisOptions {
  readonly onProgress?: (progress: Progress) => void
  readonly cache?: FitCache
  /** Verifies the verdict of the main question. simulation/verification.ts supplies it. */
  readonly measure?: Measure
  /** The result of the same spec without verification, whose tests need not run again. */
  readonly earlier?: CoreAnalysisResult
  /** For the main question. */
  readonly watched?: InferenceOptions['watched']
  readonly onTests?: InferenceOptions['onTests']
}

/** With more clusters than this, coefficients tested one by one do not each list them. */
const MOST_REPEATED_CLUSTERS = 1000
const FITTING_SHARE = 0.1

/** Names are secret whether or not their rows were used, but only the rows used count as a cluster's size. */
function exposureIn({ model, problem }: Fitted, spec: AnalysisSpec) {
  const exposure = exposureOf(problem.sample, spec)
  const sizes = model.sample ? [...groupSizes(model.sample.cluster)] : []
  return { ...exposure, smallestCluster: sizes.reduce((a, b) => Math.min(a, b), exposure.smallestCluster) }
}

/** What the review found of a treatment that starts in a panel. */
function panelDiagnostics({ estimator, problem }: Fitted, spec: AnalysisSpec, estimate?: number) {
  if (!('by' in estimator.info.options)) return {}
  const { panel } = reviewStudy(problem, spec)
  if (!panel || estimate === undefined || spec.testing === 'combination') return {}
  const adoption = adoptionIn(panel)
  const isTwoWay = !spec.aggregate && !estimator.immuneTo?.includes('negative-weights')
  const staggered = isTwoWay && twoWayDiagnostics(panel, estimate)
  return { ...(adoption && { adoption }), ...(staggered && { staggered }) }
}

/** The test of the level of clustering, where the spec asks for it. */
function levelDiagnostics({ estimator, problem }: Fitted, { restrictions }: Question, spec: AnalysisSpec) {
  const { finerCluster, feDof, level, aggregate } = spec
  if (finerCluster === undefined) return {}
  if (estimator.info !== ESTIMATOR_INFO[0] || aggregate) {
    return { clusterLevel: { unavailable: message`It is defined for least squares on the rows only.` } }
  }
  return { clusterLevel: testClusterLevel(problem, restrictions, finerCluster, { feDof, alpha: alphaOf(level) }) }
}

function knownEffects({ effects, preTrend, breakdown }: CoreAnalysisResult): Effects {
  return { ...(effects && { effects }), ...(preTrend && { preTrend }), ...(breakdown && { breakdown }) }
}

/** Fits the model and runs the tests. The result depends on the table and the spec alone. */
export function analyse(table: Table, spec: AnalysisSpec, options: AnalysisOptions = {}): CoreAnalysisResult {
  const { cache = createFitCache() } = options
  return withStepProgress(options.onProgress, (onProgress) => {
    const given = { ...options, onProgress }
    const several = analyseOutcomes(table, spec, analyseWhole, { ...given, cache })
    if (several) return several
    const whole = analyseWhole(table, spec, { ...given, cache })
    return withSubgroups(whole, cache.fit(table, spec), spec, analyseWhole, given)
  })
}

function analyseWhole(table: Table, spec: AnalysisSpec, options: AnalysisOptions): CoreAnalysisResult {
  const { onProgress, cache = createFitCache(), measure, earlier } = options
  checkMethods(spec.methods ?? [])
  onProgress?.({ fraction: 0, label: 'Fitting the model' })
  const fitted = cache.fit(table, spec)
  const { estimator, model, problem } = fitted
  const sample = model.sample ?? problem.sample
  const { n, clusters, k, warnings, ...summary } = model.summary(alphaOf(spec.level))
  const onEffects = (done: number) => onProgress?.({ fraction: FITTING_SHARE * done, label: 'Estimating each effect' })
  const effects = earlier ? knownEffects(earlier) : effectsOf(fitted, spec, onEffects)
  const main = mainQuestion(fitted, spec)
  const questions = [main, ...(spec.testing === 'each' && model.tested.length > 1 ? singleQuestions(fitted, main) : [])]
  const share = spec.aggregate ? 0.5 : 1
  const [{ diagnostics, ...top }, ...each] = questions.map((question, place) =>
    infer(fitted, question, spec, {
      perCluster: place === 0 || clusters <= MOST_REPEATED_CLUSTERS,
      ...(place === 0 && { measure, watched: options.watched, onTests: options.onTests }),
      known: (place === 0 ? earlier : earlier?.each?.[place - 1])?.tests,
      onProgress(fraction, label) {
        const tested = (place + fraction) / questions.length
        onProgress?.({ fraction: share * (FITTING_SHARE + (1 - FITTING_SHARE) * tested), label })
      },
    }),
  )
  const onMicroProgress = ({ fraction, label }: Progress): void => onProgress?.({ fraction: (1 + fraction) / 2, label })
  const micro = () => analyseWhole(table, { ...spec, aggregate: false }, { cache, onProgress: onMicroProgress })
  return {
    ...(estimator.info !== ESTIMATOR_INFO[0] && { estimator: estimator.info.id }),
    n,
    clusters,
    k,
    ...top,
    formula: formatFormula(spec),
    outcome: sample.outcome.name,
    ...(spec.weights && { weights: spec.weights }),
    level: spec.level,
    tail: spec.tail,
    seed: spec.seed,
    ...presentationOf({ ...problem, sample }, spec, n),
    sample: sample.report,
    ...summary,
    ...effects,
    warnings: [...readingWarnings(fitted, spec), ...warnings],
    exposure: exposureIn(fitted, spec),
    diagnostics: {
      ...diagnostics,
      ...panelDiagnostics(fitted, spec, top.estimate),
      ...levelDiagnostics(fitted, main, spec),
    },
    ...(each.length > 0 && { each }),
    ...(spec.aggregate && { micro: earlier?.micro ?? micro() }),
  }
}
