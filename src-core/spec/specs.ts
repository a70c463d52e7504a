// The specs that work on the user's data: the fields of contract/, and those that estimators and tests declare.
import { z } from 'zod'
import { correlation, count, modelOptions, reps, simulationDraws, term, testOptions } from '../contract/spec-fields.ts'
import { FINDINGS, MAX_DRAWS } from '../contract/spec.ts'
import { ESTIMATOR_INFO, estimatorShape, testShape } from './declared-options.ts'

const estimatorOptions = {
  /** Absent: least squares. */
  estimator: z.enum(ESTIMATOR_INFO.map(({ id }) => id)).optional(),
  ...estimatorShape,
}

const hypothesisOptions = {
  /** How several coefficients are tested: all at once, one by one (and jointly), or as one weighted sum. */
  testing: z.enum(['joint', 'each', 'combination']).default('joint'),
  /** One multiplier per tested coefficient, for `testing: 'combination'`. */
  combination: z.array(z.number()).optional(),
  /** One value for all tested coefficients, or one each. */
  null: z.union([z.number(), z.array(z.number()).min(1)]).default(0),
  draws: count.max(MAX_DRAWS).default(9999),
  /** A column or a condition: the analysis is repeated in each of its groups, and their effects are compared. */
  splitBy: term.optional(),
  /** Findings of the verdict that are intended. */
  accept: z.array(z.enum(FINDINGS)).optional(),
  /** Measure the recommended test by simulation on this design. */
  verify: z.boolean().optional(),
}

/** The fields of an analysis that leave its fitted model as it is. */
export const AFTER_THE_FIT: ReadonlySet<string> = new Set(Object.keys({ ...testOptions, ...hypothesisOptions }))

export const analysisSpecSchema = z.strictObject({
  ...modelOptions,
  ...estimatorOptions,
  ...testOptions,
  /** The tested terms or coefficients. A factor term stands for all its coefficients. */
  param: z.array(term).min(1),
  ...hypothesisOptions,
  ...testShape,
})

export const checkSpecSchema = z.strictObject({
  analysis: analysisSpecSchema,
  reps: reps.default(2000),
  draws: simulationDraws,
  /** Share of the error variance that rows of a cluster (or of a cluster and period) have in common. Absent: estimated. */
  rhoE: correlation.lt(1).optional(),
  /** First-order correlation of the cluster-by-period shocks. Absent: estimated. */
  serial: z.number().gt(-1).lt(1).optional(),
  /** Also trace power against effect size. */
  power: z.boolean().default(false),
})

export const placeboSpecSchema = z.strictObject({
  ...modelOptions,
  ...estimatorOptions,
  ...testOptions,
  /** Numbers of clusters to treat; one run each. Absent: as many as the real treatment has, then 1, 2, 5 and 10. */
  treated: z.array(count).min(1).optional(),
  /** First and last possible start, as values of the time column. Absent: the middle half of the periods. */
  start: z.tuple([z.union([z.number(), z.string()]), z.union([z.number(), z.string()])]).optional(),
  commonStart: z.boolean().default(false),
  /** The real treatment: it leaves the regressors, and the rows where it is not zero leave the sample. */
  realTreatment: term.optional(),
  /** Keep the really treated rows, with the real treatment as a control. */
  keepTreated: z.boolean().default(false),
  effect: z.number().default(0),
  reps: reps.default(10_000),
  draws: simulationDraws,
})

export type AnalysisSpec = z.output<typeof analysisSpecSchema>
export type AnalysisInput = z.input<typeof analysisSpecSchema>
export type CheckSpec = z.output<typeof checkSpecSchema>
export type CheckInput = z.input<typeof checkSpecSchema>
export type PlaceboSpec = z.output<typeof placeboSpecSchema>
export type PlaceboInput = z.input<typeof placeboSpecSchema>
