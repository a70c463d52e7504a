import { z } from 'zod'
import { UserError } from './errors.ts'
import {
  correlation,
  count,
  DEFAULT_SEED,
  type modelOptions,
  reps,
  simulationDraws,
  testOptions,
  TAILS,
  WILD_WEIGHTS,
} from './spec-fields.ts'

export { DEFAULT_SEED, TAILS, WILD_WEIGHTS }

export const MAX_DRAWS = 10_000_000
export const DESIGNS = ['continuous', 'treatment', 'did', 'staggered', 'two-period'] as const
export const BREAKDOWNS = ['event-time', 'cohort'] as const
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

export type LabSpec = z.output<typeof labSpecSchema>
export type LabInput = z.input<typeof labSpecSchema>
export type ExperimentSpec = z.output<typeof experimentSpecSchema>
export type ExperimentInput = z.input<typeof experimentSpecSchema>
export type ModelSpec = z.output<z.ZodObject<typeof modelOptions>>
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
