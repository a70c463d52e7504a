import { z } from 'zod'
import { count, modelOptions, term, testOptions } from '../contract/spec-fields.ts'
import { MAX_DRAWS, type ModelSpec } from '../contract/spec.ts'

/** Summary statistics, and with `by` a balance table. */
export const descriptionSpecSchema = z.strictObject({
  /** Columns or expressions. Text, or `factor(x)`, gives the share of each level. */
  columns: z.array(term).min(1),
  /** The groups to compare, such as the arms of a trial. */
  by: term.optional(),
  /** Absent: the groups are compared, but not tested. */
  cluster: modelOptions.cluster.optional(),
  /** Differences are taken within these, as fixed effects. */
  strata: modelOptions.fixedEffects,
  weights: modelOptions.weights,
  define: modelOptions.define,
  where: modelOptions.where,
  /** The id of the test that gives each p-value. */
  method: z.string().default('recommended'),
  draws: count.max(MAX_DRAWS).default(9999),
  seed: testOptions.seed,
})

export type DescriptionSpec = z.output<typeof descriptionSpecSchema>
export type DescriptionInput = z.input<typeof descriptionSpecSchema>

/** The description's columns in the roles of a model, for what reads any request's names. */
export function asModel({ columns, cluster = [], strata, weights, define, where }: DescriptionSpec): ModelSpec {
  const roles = { outcome: '1', regressors: columns, intercept: true, fixedEffects: strata, cluster, weights }
  return { ...roles, define, where, feDof: 'nested', aggregate: false }
}
