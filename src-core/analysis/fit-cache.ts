import type { AnalysisSpec } from '../contract/spec.ts'
import type { Table } from '../data/table.ts'
import { fitModel, type FittedModel } from './model.ts'

/** Remembers the last model, so that changing the null, the level or the methods does not touch the rows again. */
export interface FitCache {
  fit(table: Table, spec: AnalysisSpec): FittedModel
}

export function createFitCache(): FitCache {
  let held: { table: Table; key: string; models: Map<boolean, FittedModel> } | undefined
  return {
    fit(table, spec) {
      const { outcome, regressors, intercept, fixedEffects, cluster, weights, time, cellSize, define, where } = spec
      const { feDof, drawBy, varianceCovariates, param, aggregate } = spec
      const request = {
        outcome,
        regressors,
        intercept,
        fixedEffects,
        cluster,
        weights,
        time,
        cellSize,
        define,
        where,
        feDof,
        drawBy,
        varianceCovariates,
        param,
      }
      const key = JSON.stringify(request)
      if (held?.table !== table || held.key !== key) held = { table, key, models: new Map() }
      const model = held.models.get(aggregate) ?? fitModel(table, { ...request, aggregate })
      held.models.set(aggregate, model)
      return model
    },
  }
}
