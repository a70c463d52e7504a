import { count, type Message, message } from '../contract/message.ts'
import type { Progress } from '../contract/result.ts'
import type { CoreAnalysisResult } from '../contract/results/analysis.ts'
import type { AnalysisSpec } from '../contract/spec.ts'
import type { Table } from '../data/table.ts'
import { alphaOf } from '../inference/method.ts'
import { checkMethods } from '../inference/methods.ts'
import { isNestedInClusters } from '../model/design.ts'
import { exposureOf } from '../model/exposure.ts'
import { formatFormula } from '../model/formula.ts'
import type { Regression } from '../model/regression.ts'
import { coefficientTable } from './coefficients.ts'
import { createFitCache, type FitCache } from './fit-cache.ts'
import { mainQuestion, singleQuestions } from './hypotheses.ts'
import { infer } from './infer.ts'
import { collinearNames, warningsFor } from './warnings.ts'

export interface AnalysisOptions {
  readonly onProgress?: (progress: Progress) => void
  readonly cache?: FitCache
}

/** With more clusters than this, coefficients tested one by one do not each list them. */
const MOST_REPEATED_CLUSTERS = 1000
const FITTING_SHARE = 0.1

function describeK({ model: { span, uncounted, fixedEffects } }: Regression): Message {
  const rank = count(span.rank)
  if (fixedEffects.length === 0) return message`k counts the ${rank} coefficients.`
  if (uncounted === 0) return message`k counts all ${rank} coefficients and fixed effects, as regress and areg do.`
  return message`k is the ${rank} coefficients and fixed effects less ${count(uncounted)} for effects nested in the clusters, as in reghdfe and fixest.`
}

/** Fits the model and runs the tests. The result depends on the table and the spec alone. */
export function analyse(
  table: Table,
  spec: AnalysisSpec,
  { onProgress, cache = createFitCache() }: AnalysisOptions = {},
): CoreAnalysisResult {
  checkMethods(spec.methods ?? [])
  onProgress?.({ fraction: 0, label: 'Fitting the model' })
  const model = cache.fit(table, spec)
  const { frame } = model.regression.data
  const { span, uncounted } = model.regression.model
  const main = mainQuestion(model, spec)
  const questions = [main, ...(spec.testing === 'each' && model.tested.length > 1 ? singleQuestions(model, main) : [])]
  const share = spec.aggregate ? 0.5 : 1
  const [{ diagnostics, verdict, ...top }, ...each] = questions.map((question, place) =>
    infer(model, question, spec, place === 0 || frame.cluster.count <= MOST_REPEATED_CLUSTERS, (fraction, label) =>
      onProgress?.({
        fraction: share * (FITTING_SHARE + ((1 - FITTING_SHARE) * (place + fraction)) / questions.length),
        label,
      }),
    ),
  )
  const onMicroProgress = ({ fraction, label }: Progress): void => onProgress?.({ fraction: (1 + fraction) / 2, label })
  return {
    n: frame.observations,
    clusters: frame.cluster.count,
    k: span.rank - uncounted,
    ...top,
    verdict,
    kRule: describeK(model.regression),
    formula: formatFormula(spec),
    outcome: model.sample.outcome.name,
    ...(spec.weights && { weights: spec.weights }),
    level: spec.level,
    tail: spec.tail,
    seed: spec.seed,
    clusterings: [frame.cluster, ...(frame.secondCluster ? [frame.secondCluster] : [])].map(({ name, count }) => ({
      name,
      count,
    })),
    fixedEffects: model.sample.fixedEffects.map((effect) => ({
      name: effect.name,
      levels: effect.count,
      nested: isNestedInClusters(effect, model.sample),
    })),
    sample: model.sample.report,
    coefficients: coefficientTable(model, alphaOf(spec.level), spec.repairTwoWay),
    collinear: collinearNames(model),
    warnings: warningsFor(model, spec),
    exposure: exposureOf(model.sample, spec),
    diagnostics,
    ...(each.length > 0 && { each }),
    ...(spec.aggregate && {
      micro: analyse(table, { ...spec, aggregate: false }, { cache, onProgress: onMicroProgress }),
    }),
  }
}
