import { z } from 'zod'
import { UserError } from './errors.ts'

export const DEFAULT_SEED = 20170233
export const MAX_DRAWS = 10_000_000
export const WILD_WEIGHTS = ['auto', 'rademacher', 'webb', 'four-point', 'mammen', 'normal'] as const
export const TAILS = ['symmetric', 'equal-tail', 'lower', 'upper'] as const
export const DESIGNS = ['continuous', 'treatment', 'did', 'staggered', 'two-period'] as const
export const FINDINGS = [
  'not-a-grouping',
  'assignment-level',
  'missing-effects',
  'negative-weights',
  'no-time',
  'cell-size',
  'few-draws',
  'wild-weights',
  'draw-by',
] as const

/** A column's name, bare or in backticks. */
const column = z.string().min(1)
/** A formula term: `x`, `log(x)`, `I(age^2)`, `factor(edu)`, `a:b`; odd names go in backticks. */
const term = z.string().min(1)
const correlation = z.number().min(0).max(1)
const count = z.int().min(1)
const reps = count.max(100_000_000)

const testOptions = {
  /** Method ids, or `recommended`. Absent: those that suit the design. */
  methods: z.array(z.string()).min(1).optional(),
  level: z.number().min(0.5).lt(1).default(0.95),
  wildWeights: z.enum(WILD_WEIGHTS).default('auto'),
  /** `upper` rejects for large estimates (the alternative is effect > null); `lower` for small ones. */
  tail: z.enum(TAILS).default('symmetric'),
  seed: z.int().default(DEFAULT_SEED),
}
const simulationDraws = count.max(100_000).default(399)

const modelOptions = {
  outcome: term,
  /** Every right-hand term, the tested ones too. */
  regressors: z.array(term).default([]),
  intercept: z.boolean().default(true),
  /** Columns, or `a:b` for their combinations. */
  fixedEffects: z.array(term).default([]),
  cluster: z.array(column).min(1).max(2),
  weights: column.optional(),
  time: column.optional(),
  cellSize: column.optional(),
  /** `name = expression`, applied in order before `where`. */
  define: z.array(z.string()).default([]),
  where: z.string().optional(),
  feDof: z.enum(['nested', 'full']).default('nested'),
  /** Fit cluster-by-period means instead of rows. */
  aggregate: z.boolean().default(false),
}

export const analysisSpecSchema = z.strictObject({
  ...modelOptions,
  ...testOptions,
  /** The tested terms or coefficients. A factor term stands for all its coefficients. */
  param: z.array(term).min(1),
  /** How several coefficients are tested: all at once, one by one (and jointly), or as one weighted sum. */
  testing: z.enum(['joint', 'each', 'combination']).default('joint'),
  /** One multiplier per tested coefficient, for `testing: 'combination'`. */
  combination: z.array(z.number()).optional(),
  /** One value for all tested coefficients, or one each. */
  null: z.union([z.number(), z.array(z.number()).min(1)]).default(0),
  draws: count.max(MAX_DRAWS).default(9999),
  /** Columns whose combinations share a bootstrap weight. */
  drawBy: z.array(column).min(1).optional(),
  /** The correlation at which `cv1-gstar` takes G*. Absent: estimated. */
  rho: correlation.optional(),
  gStarDf: z.enum(['minus-one', 'itself']).default('minus-one'),
  /** Columns whose group means model the variance in Ferman-Pinto, in place of cell sizes. */
  varianceCovariates: z.array(column).min(1).optional(),
  /** Set the negative eigenvalues of a two-way covariance matrix to zero. */
  repairTwoWay: z.boolean().default(false),
  /** Findings of the verdict that are intended. */
  accept: z.array(z.enum(FINDINGS)).optional(),
  /** Measure the recommended test by simulation on this design. */
  verify: z.boolean().optional(),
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
  ...testOptions,
  /** Numbers of clusters to treat; one run each. */
  treated: z.array(count).min(1).default([1, 2, 5, 10]),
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

export const labSpecSchema = z.strictObject({
  ...testOptions,
  design: z.enum(DESIGNS),
  clusters: z.int().min(2).max(10_000),
  /** Absent: 40 a cluster. Not used with `uniform=` sizes. */
  rows: count.max(10_000_000).optional(),
  /** `equal`, `states`, `gamma=2`, `uniform=50:200`, or `list=10,20,30`. */
  sizes: z.string().default('equal'),
  rhoX: correlation.default(0.5),
  rhoE: correlation.lt(1).default(0.05),
  /** Absent: half of the clusters, or one in the two-period design. */
  treated: z.array(count).min(1).optional(),
  /** `first` follows the order of the sizes. Absent: smallest first, or at random with `uniform=` sizes. */
  treat: z.enum(['smallest', 'largest', 'random', 'first']).optional(),
  /** Share of each cluster's rows that are "after" in the `did` design. */
  afterShare: z.number().gt(0).lt(1).default(0.5),
  /** Spread the rows of the `did` design over this many periods. */
  periods: z.int().min(2).max(1000).optional(),
  aggregate: z.boolean().default(false),
  effect: z.number().default(0),
  reps: reps.default(10_000),
  draws: simulationDraws,
})

export const experimentSpecSchema = z.strictObject({
  id: z.string(),
  /** Replications for each point. Absent: the experiment's own default. */
  reps: reps.optional(),
  seed: z.int().default(DEFAULT_SEED),
})

export type AnalysisSpec = z.output<typeof analysisSpecSchema>
export type AnalysisInput = z.input<typeof analysisSpecSchema>
export type CheckSpec = z.output<typeof checkSpecSchema>
export type CheckInput = z.input<typeof checkSpecSchema>
export type PlaceboSpec = z.output<typeof placeboSpecSchema>
export type PlaceboInput = z.input<typeof placeboSpecSchema>
export type LabSpec = z.output<typeof labSpecSchema>
export type LabInput = z.input<typeof labSpecSchema>
export type ExperimentSpec = z.output<typeof experimentSpecSchema>
export type ExperimentInput = z.input<typeof experimentSpecSchema>
export type ModelSpec = Pick<AnalysisSpec, keyof typeof modelOptions>
export type WildWeights = (typeof WILD_WEIGHTS)[number]
export type FindingId = (typeof FINDINGS)[number]
export type Tail = (typeof TAILS)[number]

/** Validates outside input and fills in defaults. */
export function parseSpec<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const parsed = schema.safeParse(input)
  if (parsed.success) return parsed.data
  const [{ path, message }] = parsed.error.issues
  const setting = path.filter((key) => typeof key === 'string').at(-1)
  throw new UserError(
    `${setting ? `The setting "${setting}"` : 'The request'} is not valid (${message}).`,
    'Correct it and run again.',
  )
}
