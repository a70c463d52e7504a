import { z } from 'zod'
import { countOf } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'
import { describeLag, lagSchema, meanSchema, withGroupMean, withLag } from './across-rows.ts'
import { changeKind } from './cells/change-kind.ts'
import { countMissing } from './column.ts'
import { append, appendSchema } from './combine/append.ts'
import { join, joinSchema } from './combine/join.ts'
import { reshape, reshapeSchema } from './combine/reshape.ts'
import { checkNames, missingNote, withColumn, withComputed, withFilter } from './derive.ts'
import { countKept } from './grid.ts'
import { COLUMN_KINDS, DATE_ORDERS, DECIMAL_MARKS } from './import/options.ts'
import { mergeLookAlikes } from './look-alikes.ts'
import type { StepResult } from './step-result.ts'
import { describeRecode, recodeSchema, withRecoded } from './recode.ts'
import type { Table } from './table.ts'
import { describeTreatment, treatmentColumnNames, treatmentStepSchema, withTreatment } from './treatment.ts'

/** Names one of a project's added tables, whose contents never change. */
const tableId = z.string().regex(/^[\w-]{1,64}$/)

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
  recodeSchema.extend({ type: z.literal('recode') }),
  meanSchema.extend({ type: z.literal('mean') }),
  lagSchema.extend({ type: z.literal('lag') }),
  reshapeSchema.extend({ type: z.literal('long') }),
  joinSchema.extend({ type: z.literal('join'), table: tableId }),
  appendSchema.extend({ type: z.literal('append'), table: tableId }),
])

export type Step = z.output<typeof stepSchema>
export type StepOf<Type extends Step['type']> = Extract<Step, { type: Type }>

/** Finds a joined or appended table by its id. */
export type AddedTables = (id: string) => Table | undefined

/** The columns of such a step follow from the data, so the step alone cannot name them. */
export function remakesTable(step: Step): step is StepOf<'long' | 'join' | 'append'> {
  return step.type === 'long' || step.type === 'join' || step.type === 'append'
}

/** After such a step, a row is no longer the imported row of the same number. */
export function changesRows(step: Step): boolean {
  return step.type === 'long' || step.type === 'append'
}

export function tablesUsedBy(steps: readonly Step[]): Set<string> {
  return new Set(steps.flatMap((step) => ('table' in step ? [step.table] : [])))
}

/** The new columns that the step itself names. */
export function columnsMadeBy(step: Step): string[] {
  if (step.type === 'treatment') return treatmentColumnNames(step)
  return 'name' in step && !remakesTable(step) ? [step.name] : []
}

function withKind(table: Table, step: StepOf<'kind'>): StepResult {
  checkNames(table, [step.column])
  const result = withColumn(table, step.column, () => {
    const changed = changeKind(table.column(step.column), step.kind, step)
    return step.mergeNames && changed.kind === 'text' ? mergeLookAlikes(changed) : changed
  })
  const notes = () => {
    const lost = countMissing(result.column(step.column)) - countMissing(table.column(step.column))
    return lost > 0 ? [`${countOf(lost, 'cell')} could not be read as a ${step.kind} and became missing.`] : []
  }
  return { table: result, notes }
}

function secondTable({ table, file }: StepOf<'join' | 'append'>, added?: AddedTables): Table {
  const found = added?.(table)
  if (found) return found
  throw new UserError(`The project no longer holds the data of "${file}".`, 'Edit the step and choose the file again.')
}

/** Filters and joins are worked out at once; new columns when they are first asked for. */
export function carryOut(table: Table, step: Step, added?: AddedTables): StepResult {
  const taken = columnsMadeBy(step).find((name) => table.names.includes(name))
  if (taken) throw new UserError(`There is already a column named "${taken}".`, 'Give the new column another name.')
  const withNewColumn = (result: Table, name: string) => ({ table: result, notes: () => missingNote(result, name) })
  switch (step.type) {
    case 'kind':
      return withKind(table, step)
    case 'compute':
      return withNewColumn(withComputed(table, step.name, step.expression), step.name)
    case 'filter': {
      const filtered = withFilter(table, step.expression)
      return { table: filtered, notes: () => [`The filter leaves ${countOf(countKept(filtered), 'row')}.`] }
    }
    case 'treatment':
      return withNewColumn(withTreatment(table, step), step.name)
    case 'recode':
      return withRecoded(table, step)
    case 'mean':
      return withGroupMean(table, step)
    case 'lag':
      return withLag(table, step)
    case 'long':
      return reshape(table, step)
    case 'join':
      return join(table, secondTable(step, added), step)
    case 'append':
      return append(table, secondTable(step, added), step)
  }
}

export function applySteps(table: Table, steps: readonly Step[], added?: AddedTables): Table {
  return steps.reduce((current, step) => carryOut(current, step, added).table, table)
}

/** Carries a step out in full, so that a faulty one is refused before it is saved. Returns what the user should know. */
export function checkStep(table: Table, step: Step, added?: AddedTables): string[] {
  return carryOut(table, step, added).notes()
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
    case 'treatment':
      return describeTreatment(step)
    case 'recode':
      return `${step.name}: ${step.column} with ${describeRecode(step)}`
    case 'mean':
      return `${step.name}: mean of ${step.leaveOut ? "the others' " : ''}${step.column} by ${step.by.join(' and ')}`
    case 'lag':
      return `${step.name}: ${step.column} of the same ${step.by.join(' and ')}, ${describeLag(step)}`
    case 'long':
      return `Reshape ${[...step.stubs, step.bare ?? []].flat().join(', ')} to a row for each ${step.name}`
    case 'join':
      return `Join ${step.file} on ${step.on.map(({ column }) => column).join(' and ')}`
    case 'append':
      return `Append ${step.file}`
  }
}
