// What results are made of. Each string and each list declares what it holds, and the confidentiality switch lets out
// only what is declared: a bare z.string(), z.array() or z.record() is withheld, and fails a test.
import { z } from 'zod'
import type { Reference, Text } from '../message.ts'

export type Role =
  | 'number'
  | 'own-words'
  | 'text'
  | 'coefficient-name'
  | 'column-name'
  | 'term'
  | 'formula'
  | 'cluster-id'
  | 'withheld'
  | 'list'
  | 'by-id'
  | 'per-cluster'
  | 'in-cluster-order'
  | 'per-coefficient'
  | 'per-size'
  | 'group-means'

export const ROLES = z.registry<{ role: Role }>()

function declared<Schema extends z.ZodType>(role: Role, schema: Schema): Schema {
  ROLES.add(schema as z.ZodType, { role })
  return schema
}

const reference: z.ZodType<Reference> = z.union([
  z.object({ kind: z.literal('cluster'), text: z.string(), column: z.string(), id: z.union([z.number(), z.string()]) }),
  z.object({ kind: z.literal('level'), text: z.string(), column: z.string() }),
  z.object({ kind: z.enum(['column', 'term', 'literal', 'size']), text: z.string() }),
])
const messageOrString = (): z.ZodType<Text> =>
  z.union([z.string(), z.object({ wording: z.array(z.union([z.string(), reference])) })])

/** A statistic of the whole sample, or of the entry that holds it. Unlike z.number(), it may be infinite or NaN. */
export const number = declared(
  'number',
  z.custom<number>((value) => typeof value === 'number'),
)
export const flag = z.boolean()

/** Wildly's own ids and labels, the same whatever the data. */
export const ownWords = declared('own-words', z.string())
/** A sentence, or a name such as a period's. */
export const text = declared('text', messageOrString())
export const coefficientName = declared('coefficient-name', messageOrString())
export const columnName = declared('column-name', z.string())
/** A term or an expression, as the user wrote it. */
export const term = declared('term', z.string())
export const formula = declared('formula', z.string())
/** The `id` of an entry of `perCluster`. */
export const clusterId = declared('cluster-id', z.union([number, z.string()]))

/** A field that the switch always leaves out. */
export const withheld = <Schema extends z.ZodType>(schema: Schema) => declared('withheld', schema.optional())

/** An object. When a saved one is read, a field that a later version added stays; the switch leaves it out. */
export const shape = <Fields extends z.ZodRawShape>(fields: Fields) =>
  z.looseObject(fields) as unknown as z.ZodObject<Fields>

/** A list whose entries are not clusters, and whose order says nothing of their names. */
export const list = <Entry extends z.ZodType>(entry: Entry) => declared('list', z.array(entry))
/** Keyed by Wildly's own ids, such as those of methods. */
export const byId = <Entry extends z.ZodType>(entry: Entry) => declared('by-id', z.record(z.string(), entry))
/** The switch drops the hidden clusters, and renames and reorders the rest. */
export const perCluster = <Entry extends z.ZodType<{ id: number | string }>>(entry: Entry) =>
  declared('per-cluster', z.array(entry))
/** One entry for each of `diagnostics.clusters`, in the same order. */
export const inClusterOrder = <Entry extends z.ZodType>(entry: Entry) => declared('in-cluster-order', z.array(entry))
/** The switch drops an entry whose `coefficientName` holds a hidden level: it may be one cluster's mean. */
export const perCoefficient = <Entry extends z.ZodType>(entry: Entry) => declared('per-coefficient', z.array(entry))
/** Bins of clusters by their size. The switch drops those that could tell the size of a hidden one. */
export const perSize = <Entry extends z.ZodType<{ size: number }>>(entry: Entry) => declared('per-size', z.array(entry))
/** Means of the outcome by period, which the switch leaves out when they rest on few rows. */
export const groupMeans = <Schema extends z.ZodType>(schema: Schema) => declared('group-means', schema.optional())

/** How a paper names a column, or one of its values. */
export const label = z.object({ column: z.string(), value: z.string().optional(), label: z.string().min(1) })
/** The data file's labels. The switch puts back those that `exposure` finds safe. */
export const labels = withheld(z.array(label))

/** What the switch must know of the data. It is saved with a result and never published. */
export const exposure = withheld(
  z.object({
    /** The columns whose names hold no cluster's name. */
    columns: z.array(z.string()),
    /** Of the columns in expressions, those that no number can turn into a pointer to one cluster. */
    sharedColumns: z.array(z.string()),
    /** The periods and the levels of factors that single out no cluster, as ids and as labels. */
    levels: z.array(z.object({ column: z.string(), shown: z.array(z.string()) })),
    /** Rows of the smallest cluster. */
    smallestCluster: z.number(),
    /** The labels that hold no cluster's name. */
    labels: z.array(z.string()).optional(),
  }),
)

export type Label = z.output<typeof label>
export type Exposure = NonNullable<z.output<typeof exposure>>
