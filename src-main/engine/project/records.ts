import { z } from 'zod'
import type { AnalysisDraft, RunId, RunKind } from '../../../src-core/port/project.ts'
import { analysisResultSchema } from '../../../src-core/contract/results/analysis.ts'
import { descriptionResultSchema } from '../../../src-core/contract/results/description.ts'
import { experimentResultSchema } from '../../../src-core/contract/results/experiment.ts'
import { simulationResultSchema } from '../../../src-core/contract/results/simulation.ts'
import { experimentSpecSchema, labSpecSchema } from '../../../src-core/contract/spec.ts'
import { descriptionSpecSchema } from '../../../src-core/spec/description.ts'
import { analysisSpecSchema, checkSpecSchema, placeboSpecSchema } from '../../../src-core/spec/specs.ts'
import { COLUMN_KINDS, importOptionsSchema } from '../../../src-core/data/import/options.ts'
import { LIMITS } from '../../../src-core/data/limits.ts'
import { stepSchema } from '../../../src-core/data/steps.ts'
import { reportSpecSchema } from '../../../src-core/report/spec.ts'

export const runIdSchema = z.custom<RunId>(
  (id) => typeof id === 'string' && /^(test|check|placebo|describe|simulate|experiment):.{1,200}$/.test(id),
)

export function partsOf(id: RunId): { kind: RunKind; owner: string } {
  const colon = id.indexOf(':')
  return { kind: id.slice(0, colon) as RunKind, owner: id.slice(colon + 1) }
}

/** An emptied role box means the same as one never filled. */
export function withoutBlanks(draft: object): Record<string, unknown> {
  const isBlank = (value: unknown) => value === undefined || value === '' || (Array.isArray(value) && !value.length)
  return Object.fromEntries(Object.entries(draft).filter(([, value]) => !isBlank(value)))
}

const partialSpecSchema = analysisSpecSchema.partial()

/** Checks a draft but keeps it as it was given, with no defaults filled in. */
export const draftSchema = z.record(z.string(), z.unknown()).superRefine((draft, context) => {
  const issues = partialSpecSchema.safeParse(withoutBlanks(draft)).error?.issues ?? []
  for (const { path, message } of issues) context.addIssue({ code: 'custom', path, message })
}) as z.ZodType<AnalysisDraft>

export const layoutSchema = z.object({ spec: reportSpecSchema, omitted: z.array(runIdSchema) })

const columnSchema = z.object({ name: z.string(), kind: z.enum(COLUMN_KINDS), label: z.string().optional() })

/** Format 1 did not record whether a column has value labels. */
const storedColumnSchema = columnSchema.extend({ labelled: z.boolean().optional() })

export const dataSchema = z.object({
  fileName: z.string(),
  checksum: z.string().regex(/^[0-9a-f]{64}$/),
  importOptions: importOptionsSchema,
  rows: z.int().min(0).max(LIMITS.rows),
  notes: z.array(z.string()),
  simulated: z.boolean(),
  columns: z
    .array(storedColumnSchema)
    .refine((columns) => new Set(columns.map(({ name }) => name)).size === columns.length),
})

const failureSchema = z.object({
  kind: z.enum(['user', 'cancelled', 'internal']),
  problem: z.string(),
  remedy: z.string(),
})

export const documentSchema = z.object({
  steps: z.array(stepSchema).readonly(),
  /** What the steps make of the data, kept so that opening a project computes nothing. */
  prepared: z
    .object({
      columns: z.array(columnSchema.extend({ computed: z.boolean() })).readonly(),
      rows: z.int().min(0).max(LIMITS.rows).optional(),
      keptRows: z.int().min(0),
      stepNotes: z.array(z.array(z.string()).readonly()).readonly().optional(),
      brokenStep: z.object({ index: z.int().min(0), failure: failureSchema }).optional(),
    })
    .readonly(),
  analyses: z
    .array(z.object({ id: z.string().regex(/^[\w-]{1,64}$/), name: z.string(), draft: draftSchema }))
    .refine((analyses) => new Set(analyses.map(({ id }) => id)).size === analyses.length)
    .readonly(),
  report: layoutSchema,
})

const run = { inputs: z.string(), options: z.record(z.string(), z.unknown()) }

export const runSchema = z.discriminatedUnion('kind', [
  z.object({ ...run, kind: z.literal('test'), spec: analysisSpecSchema, result: analysisResultSchema }),
  z.object({ ...run, kind: z.literal('check'), spec: checkSpecSchema, result: simulationResultSchema }),
  z.object({ ...run, kind: z.literal('placebo'), spec: placeboSpecSchema, result: simulationResultSchema }),
  z.object({ ...run, kind: z.literal('describe'), spec: descriptionSpecSchema, result: descriptionResultSchema }),
  z.object({ ...run, kind: z.literal('simulate'), spec: labSpecSchema, result: simulationResultSchema }),
  z.object({ ...run, kind: z.literal('experiment'), spec: experimentSpecSchema, result: experimentResultSchema }),
])

export type StoredColumnInfo = z.output<typeof storedColumnSchema>
export type StoredData = z.output<typeof dataSchema>
/** The joined and appended tables, by id. */
export type StoredTables = ReadonlyMap<string, StoredData>
export type StoredDocument = z.output<typeof documentSchema>
/** `inputs` is the hash of all that the result depends on. */
export type StoredRun = z.output<typeof runSchema>
export type StoredRuns = ReadonlyMap<RunId, StoredRun>
