import type { Progress } from '../contract/result.ts'
import type { CoreAnalysisResult } from '../contract/results/analysis.ts'
import type { Table } from '../data/table.ts'
import { alphaOf } from '../inference/method.ts'
import { checkMethods } from '../inference/methods.ts'
import { exposureOf } from '../model/exposure.ts'
import { formatFormula } from '../model/formula.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import { createFitCache, type FitCache } from './fit.ts'
import { mainQuestion, singleQuestions } from './hypotheses.ts'
import { infer } from './infer.ts'
import { presentationOf } from './presentation.ts'
import type { Measure } from './recommend.ts'
import { withSubgroups } from './subgroups.ts'
import { readingWarnings } from './warnings.ts'

export interface AnalysisOptions {
  readonly onProgress?: (progress: Progress) => void
  readonly cache?: FitCache
  /** Verifies the verdict of the main question. simulation/verification.ts supplies it. */
  readonly measure?: Measure
  /** The result of the same spec without verification, whose tests need not run again. */
  readonly earlier?: CoreAnalysisResult
}

/** With more clusters than this, coefficients tested one by one do not each list them. */
const MOST_REPEATED_CLUSTERS = 1000
const FITTING_SHARE = 0.1

/** Fits the model and runs the tests. The result depends on the table and the spec alone. */
export function analyse(table: Table, spec: AnalysisSpec, options: AnalysisOptions = {}): CoreAnalysisResult {
  const { cache = createFitCache() } = options
  const whole = analyseWhole(table, spec, { ...options, cache })
  return withSubgroups(whole, cache.fit(table, spec), spec, analyseWhole, options)
}

function analyseWhole(table: Table, spec: AnalysisSpec, options: AnalysisOptions): CoreAnalysisResult {
  const { onProgress, cache = createFitCache(), measure, earlier } = options
  checkMethods(spec.methods ?? [])
  onProgress?.({ fraction: 0, label: 'Fitting the model' })
  const fitted = cache.fit(table, spec)
  const { model, problem } = fitted
  const { sample } = problem
  const { n, clusters, k, warnings, ...summary } = model.summary(alphaOf(spec.level))
  const main = mainQuestion(fitted, spec)
  const questions = [main, ...(spec.testing === 'each' && model.tested.length > 1 ? singleQuestions(fitted, main) : [])]
  const share = spec.aggregate ? 0.5 : 1
  const [{ diagnostics, ...top }, ...each] = questions.map((question, place) =>
    infer(fitted, question, spec, {
      perCluster: place === 0 || clusters <= MOST_REPEATED_CLUSTERS,
      measure: place === 0 ? measure : undefined,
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
    ...presentationOf(problem, spec, n),
    sample: sample.report,
    ...summary,
    warnings: [...readingWarnings(fitted, spec), ...warnings],
    exposure: exposureOf(sample, spec),
    diagnostics,
    ...(each.length > 0 && { each }),
    ...(spec.aggregate && { micro: earlier?.micro ?? micro() }),
  }
}
