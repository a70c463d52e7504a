// The fields that several specs share.
import { z } from 'zod'

export const DEFAULT_SEED = 20170233
export const WILD_WEIGHTS = ['auto', 'rademacher', 'webb', 'four-point', 'mammen', 'normal'] as const
export const TAILS = ['symmetric', 'equal-tail', 'lower', 'upper'] as const

/** A column's name, bare or in backticks. */
const column = z.string().min(1)
/** A formula term: `x`, `log(x)`, `I(age^2)`, `factor(edu)`, `a:b`; odd names go in backticks. */
export const term = z.string().min(1)
export const correlation = z.number().min(0).max(1)
export const count = z.int().min(1)
export const reps = count.max(100_000_000)

export const testOptions = {
  /** Method ids, or `recommended`. Absent: those that suit the design. */
  methods: z.array(z.string()).min(1).optional(),
  level: z.number().min(0.5).lt(1).default(0.95),
  wildWeights: z.enum(WILD_WEIGHTS).default('auto'),
  /** `upper` rejects for large estimates (the alternative is effect > null); `lower` for small ones. */
  tail: z.enum(TAILS).default('symmetric'),
  seed: z.int().default(DEFAULT_SEED),
}
export const simulationDraws = count.max(100_000).default(399)

export const modelOptions = {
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
