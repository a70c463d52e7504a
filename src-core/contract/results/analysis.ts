import { z } from 'zod'
import { TAILS } from '../spec.ts'
import { diagnostics, verdict } from './diagnostics.ts'
import {
  byId,
  coefficientName,
  columnName,
  exposure,
  flag,
  formula,
  list,
  number,
  perCoefficient,
  shape,
  term,
  text,
} from './fields.ts'
import { confidenceSet, testResult } from './tests.ts'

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
  /** What a single coefficient multiplies: columns or expressions, and for a dummy its level. */
  factors: list(shape({ name: term, level: text.optional() })).optional(),
  /** Absent for a joint test. */
  estimate: number.optional(),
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

const fittedResult = inference.extend({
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
  sample: sampleReport,
  coefficients: perCoefficient(coefficient),
  /** Regressors dropped as collinear. */
  collinear: perCoefficient(coefficientName),
  /** With `testing: 'each'`, one entry per coefficient; the top level then holds the joint test. */
  each: perCoefficient(inference).optional(),
  warnings: list(text),
  exposure,
})

export const analysisResultSchema: z.ZodType<CoreAnalysisResult> = fittedResult.extend({
  /** With `aggregate`, the top level describes the cell means and this the rows. */
  micro: fittedResult.extend({ micro: z.never().optional() }).optional(),
})

export type CoreCoefficient = z.output<typeof coefficient>
export type CoreInference = z.output<typeof inference>
export type CoreSampleReport = z.output<typeof sampleReport>
export type CoreAnalysisResult = z.output<typeof fittedResult> & { micro?: CoreAnalysisResult }
