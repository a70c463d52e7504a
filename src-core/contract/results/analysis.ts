import { z } from 'zod'
import { TAILS } from '../spec.ts'
import { diagnostics, verdict } from './diagnostics.ts'
import { breakdown, effect, partialEffect } from './effects.ts'
import {
  byId,
  coefficientName,
  columnName,
  exposure,
  flag,
  formula,
  labels,
  list,
  number,
  ownWords,
  perCoefficient,
  shape,
  term,
  text,
  withheld,
} from './fields.ts'
import { marginalEffect } from './models.ts'
import { confidenceSet, testResult } from './tests.ts'

/** What a coefficient multiplies: columns or expressions, and for a dummy its level. */
export const factors = list(shape({ name: term, level: text.optional() }))

/** One value of a column that divides the rows: as it is stored, and as it is labelled. */
export const groupName = { value: withheld(z.union([z.number(), z.string()])), label: text }

/** `named-log`: only a column's name or label says that it is a logarithm. */
const scale = z.enum(['zero-one', 'log', 'named-log', 'amount'])
/** `regressor` is absent unless one is tested that can change by itself. */
const units = shape({
  outcome: scale,
  regressor: scale.optional(),
  /** The outcome is whole numbers from zero up. */
  counts: flag.optional(),
})

const coefficient = shape({
  name: coefficientName,
  estimate: number,
  /** CV1 with its t test; absent where the variance is not positive. */
  se: number.optional(),
  statistic: number.optional(),
  p: number.optional(),
  ci: confidenceSet.optional(),
})

/** One hypothesis, tested by every method. */
const inference = shape({
  /** The tested coefficient, the combination written out, or the jointly tested names. */
  param: coefficientName,
  /** The coefficients of a joint test. */
  members: perCoefficient(coefficientName).optional(),
  /** Of a single coefficient. */
  factors: factors.optional(),
  /** Absent for a joint test. */
  estimate: number.optional(),
  /** Of a nonlinear model, for one coefficient whose variable enters no other term. */
  marginalEffect: marginalEffect.optional(),
  null: z.union([number, list(number)]),
  tests: byId(testResult),
  diagnostics,
  verdict,
})

const sampleReport = shape({
  /** Rows in the data. */
  rows: number,
  dropped: list(shape({ cause: text, rows: number })),
  /** Rows alone in a level of a fixed effect. They stay in the sample. */
  singletons: number,
})

/** How a set of fixed effects groups the rows. */
const grouping = shape({
  name: term,
  /** Of a combination of columns. */
  columns: list(term).optional(),
  /** Other columns that group the sample's rows in just the same way. */
  sameAs: list(columnName).optional(),
})

const fittedResult = inference.extend({
  /** Its id. Absent for least squares. */
  estimator: ownWords.optional(),
  n: number,
  /** The smaller count under two-way clustering. */
  clusters: number,
  k: number,
  /** How k was counted, in words. */
  kRule: text,
  formula,
  outcome: term,
  weights: columnName.optional(),
  level: number,
  tail: z.enum(TAILS),
  seed: number,
  /** `diagnostics.clusters` describes the first entry, which has the fewest clusters. */
  clusterings: list(shape({ name: columnName, count: number })),
  fixedEffects: list(shape({ name: term, levels: number, nested: flag })),
  groupings: list(grouping).optional(),
  regressors: perCoefficient(shape({ name: coefficientName, factors })).optional(),
  /** The columns of each term that is not tested. */
  controls: list(list(term)).optional(),
  /** Weighted, as are the R-squareds. */
  outcomeMean: number.optional(),
  rSquared: number.optional(),
  /** Of the variation that the fixed effects leave. */
  withinRSquared: number.optional(),
  units: units.optional(),
  labels,
  sample: sampleReport,
  coefficients: perCoefficient(coefficient),
  /** Regressors dropped as collinear. */
  collinear: perCoefficient(coefficientName),
  /** The coefficients that separation leaves with no finite estimate. They are not among `coefficients`. */
  separated: perCoefficient(coefficientName).optional(),
  /** Of LIML. */
  kappa: number.optional(),
  /** With `testing: 'each'`, one entry per coefficient; the top level then holds the joint test. */
  each: perCoefficient(inference).optional(),
  /** With `by`: the effect for each event time or cohort, how they were made, and the leads pooled. */
  effects: list(effect).optional(),
  breakdown: breakdown.optional(),
  preTrend: partialEffect.optional(),
  /** Beside another estimator: the least-squares estimate, with its CV1 standard error and its rows. */
  leastSquares: shape({ estimate: number, se: number.optional(), n: number }).optional(),
  warnings: list(text),
  exposure,
})

const comparedFit = inference.extend(fittedResult.pick({ n: true, clusters: true, clusterings: true }).shape)

const subgroup = z.union([
  shape({ ...groupName, n: number, unavailable: text }),
  comparedFit.extend({
    ...groupName,
    ...fittedResult.pick({ coefficients: true, each: true, warnings: true }).shape,
    ...fittedResult.pick({ outcomeMean: true, rSquared: true, withinRSquared: true }).shape,
  }),
])

const difference = z.union([shape({ unavailable: text }), comparedFit])

const outcome = comparedFit.extend({
  ...fittedResult.pick({ outcome: true, units: true, coefficients: true, warnings: true }).shape,
  ...fittedResult.pick({ outcomeMean: true, rSquared: true, withinRSquared: true }).shape,
  /** The rows that it would have on its own. */
  ownRows: number,
  adjusted: shape({ holm: number.optional(), romanoWolf: number.optional() }),
})

const outcomesSchema = shape({
  /** With several outcomes, each on their common sample. They list no clusters; the top level is the first's. */
  outcomes: list(outcome).optional(),
  /** The id of the test whose p-values are adjusted. */
  adjustedTest: ownWords.optional(),
})

export const splitSchema = shape({
  splitBy: term.optional(),
  /** The analysis in each group, in ascending order of their values. They list no clusters, and no controls. */
  groups: list(subgroup).optional(),
  /** The second group's effect less the first's, from the fully interacted model; of more groups, a joint test. */
  difference: difference.optional(),
})

export const analysisResultSchema: z.ZodType<CoreAnalysisResult> = fittedResult.extend({
  ...splitSchema.shape,
  ...outcomesSchema.shape,
  /** With `aggregate`, the top level describes the cell means and this the rows. */
  micro: fittedResult.extend({ micro: z.never().optional() }).optional(),
})

export type CoreCoefficient = z.output<typeof coefficient>
export type CoreInference = z.output<typeof inference>
export type CoreSampleReport = z.output<typeof sampleReport>
export type CoreSubgroup = z.output<typeof subgroup>
export type CoreOutcome = z.output<typeof outcome>
export type CoreDifference = z.output<typeof difference>
export type Scale = z.output<typeof scale>
export type Units = z.output<typeof units>
export type CoreAnalysisResult = z.output<typeof fittedResult> &
  z.output<typeof outcomesSchema> &
  z.output<typeof splitSchema> & { micro?: CoreAnalysisResult }
