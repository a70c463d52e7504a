import { z } from 'zod'
import { countOf } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'
import { changeKind } from './cells/change-kind.ts'
import { countMissing } from './column.ts'
import { withColumn, withComputed, withFilter } from './derive.ts'
import { countKept } from './grid.ts'
import { COLUMN_KINDS, DATE_ORDERS, DECIMAL_MARKS } from './import/options.ts'
import { mergeLookAlikes } from './look-alikes.ts'
import { unknownColumn, type Table } from './table.ts'
import { treatmentColumnNames, treatmentStepSchema, withTreatment } from './treatment.ts'

/** One change to the data. The imported table is never altered, so undoing a step is leaving it out. */
export const stepSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('kind'),
    column: z.string(),
    kind: z.enum(COLUMN_KINDS),
    /** Needed only when the column's text is ambiguous. */
    decimal: z.enum(DECIMAL_MARKS).optional(),
    dateOrder: z.enum(DATE_ORDERS).optional(),
    /** For text: names that differ only in capitals, accents or punctuation become one. */
    mergeNames: z.boolean().optional(),
  }),
  z.strictObject({ type: z.literal('compute'), name: z.string().trim().min(1), expression: z.string() }),
  z.strictObject({ type: z.literal('filter'), expression: z.string() }),
  treatmentStepSchema,
])

export type Step = z.output<typeof stepSchema>

export function columnsMadeBy(step: Step): string[] {
  return step.type === 'compute' ? [step.name] : step.type === 'treatment' ? treatmentColumnNames(step) : []
}

function applyStep(table: Table, step: Step): Table {
  const taken = columnsMadeBy(step).find((name) => table.names.includes(name))
  if (taken) throw new UserError(`There is already a column named "${taken}".`, 'Give the new column another name.')
  switch (step.type) {
    case 'kind':
      if (!table.names.includes(step.column)) throw unknownColumn(step.column, table.names)
      return withColumn(table, step.column, () => {
        const changed = changeKind(table.column(step.column), step.kind, step)
        return step.mergeNames && changed.kind === 'text' ? mergeLookAlikes(changed) : changed
      })
    case 'compute':
      return withComputed(table, step.name, step.expression)
    case 'filter':
      return withFilter(table, step.expression)
    case 'treatment':
      return withTreatment(table, step)
  }
}

/** Filters are evaluated at once; new columns when they are first asked for. */
export function applySteps(table: Table, steps: readonly Step[]): Table {
  return steps.reduce(applyStep, table)
}

/** Carries a step out in full, so that a faulty one is refused before it is saved. Returns what the user should know. */
export function checkStep(table: Table, step: Step): string[] {
  const result = applyStep(table, step)
  if (step.type === 'filter') return [`The filter leaves ${countOf(countKept(result), 'row')}.`]
  if (step.type === 'kind') {
    const lost = countMissing(result.column(step.column)) - countMissing(table.column(step.column))
    return lost > 0 ? [`${countOf(lost, 'cell')} could not be read as a ${step.kind} and became missing.`] : []
  }
  const missing = countMissing(result.column(step.name))
  return missing > 0 ? [`"${step.name}" is missing in ${countOf(missing, 'row')}.`] : []
}

export function describeStep(step: Step): string {
  switch (step.type) {
    case 'kind':
      if (step.mergeNames) return `Merge the names that look alike in ${step.column}`
      return `Read ${step.column} as ${step.kind === 'text' ? 'text' : `${step.kind}s`}`
    case 'compute':
      return `${step.name} = ${step.expression}`
    case 'filter':
      return `Keep rows where ${step.expression}`
    case 'treatment': {
      const events = step.events ? ', with event-time indicators' : ''
      return `${step.name}: ${countOf(step.starts.length, 'treated group')} of ${step.group}${events}`
    }
  }
}
