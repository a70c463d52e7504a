import stringify from 'safe-stable-stringify'
import { UserError } from '../contract/errors.ts'
import { valuesIn } from '../contract/option.ts'
import type { Table } from '../data/table.ts'
import type { Estimator, Model } from '../estimators/estimator.ts'
import { estimatorById } from '../estimators/estimators.ts'
import { estimatorIdOf } from '../estimators/info.ts'
import { type Problem, problemOf } from '../model/problem.ts'
import { DECLARED_OPTIONS, ESTIMATOR_OPTIONS } from '../spec/declared-options.ts'
import { AFTER_THE_FIT, type AnalysisSpec } from '../spec/specs.ts'

/** A model as its estimator fitted it, with the rows that it came from. */
export interface Fitted {
  readonly estimator: Estimator
  readonly problem: Problem
  readonly model: Model
}

/** The spec's estimator. An option of another one would be ignored, so it is refused. */
export function estimatorFor(spec: Pick<AnalysisSpec, 'estimator'>): Estimator {
  const estimator = estimatorById(estimatorIdOf(spec))
  const usual = valuesIn(ESTIMATOR_OPTIONS, {})
  const given = valuesIn(ESTIMATOR_OPTIONS, spec)
  const stray = Object.keys(given).find(
    (key) => !(key in estimator.info.options) && stringify(given[key]) !== stringify(usual[key]),
  )
  if (stray === undefined) return estimator
  throw new UserError(
    `"${ESTIMATOR_OPTIONS[stray].label}" is not a setting of the estimator "${estimator.info.title}".`,
    'Clear that setting, or choose an estimator that has it.',
  )
}

export function fitSpec(table: Table, spec: AnalysisSpec, problem = problemOf(table, spec)): Fitted {
  const estimator = estimatorFor(spec)
  return { estimator, problem, model: estimator.fit(problem, spec) }
}

/** Remembers the last model, so that changing the null, the level or the methods does not touch the rows again. */
export interface FitCache {
  fit(table: Table, spec: AnalysisSpec): Fitted
}

/** Every field counts unless it is known not to, so a new one can cost a refit but never give a stale fit. */
function keyOf({ aggregate: _, ...spec }: AnalysisSpec): string {
  const counts = ([field]: [string, unknown]): boolean =>
    !AFTER_THE_FIT.has(field) && !DECLARED_OPTIONS[field]?.keepsFit
  return stringify(Object.fromEntries(Object.entries(spec).filter(counts)))
}

export function createFitCache(): FitCache {
  let held: { table: Table; key: string; problem: Problem; byAggregation: Map<boolean, Fitted> } | undefined
  return {
    fit(table, spec) {
      const key = keyOf(spec)
      if (held?.table !== table || held.key !== key) {
        held = { table, key, problem: problemOf(table, spec), byAggregation: new Map() }
      }
      const fitted = held.byAggregation.get(spec.aggregate) ?? fitSpec(table, spec, held.problem)
      held.byAggregation.set(spec.aggregate, fitted)
      return fitted
    },
  }
}
