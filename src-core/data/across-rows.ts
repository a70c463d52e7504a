// The steps that give a row a value from other rows. Both use only the rows that pass the filters before them.
import { z } from 'zod'
import { countOf } from '../contract/count.ts'
import { lazy } from '../numerics/memo.ts'
import { checkNames, missingNote, withColumn } from './derive.ts'
import { applyWithRounding } from './expression/rounding.ts'
import { groupMeans } from './group-mean.ts'
import { lagged } from './lag.ts'
import type { StepResult } from './step-result.ts'
import type { Column, Table } from './table.ts'

const name = z.string().trim().min(1)

export const meanSchema = z.strictObject({
  name,
  column: z.string(),
  by: z.array(z.string()).min(1),
  weights: z.string().optional(),
  /** Each row gets the mean of the others in its group. */
  leaveOut: z.boolean().optional(),
})

export const lagSchema = z.strictObject({
  name,
  column: z.string(),
  /** The columns that name each unit. */
  by: z.array(z.string()).min(1),
  time: z.string(),
  /** Negative for a lead. */
  periods: z.int().refine((periods) => periods !== 0, 'a lag of 0 is the column itself'),
  /** Count only the periods that occur, however far apart they are. */
  consecutive: z.boolean().optional(),
})

export type Mean = z.output<typeof meanSchema>
export type Lag = z.output<typeof lagSchema>

const filterNote = ({ keep }: Table) => (keep ? ['It uses only the rows that pass the filters before it.'] : [])

export function describeLag({ periods }: Pick<Lag, 'periods'>): string {
  return `${countOf(Math.abs(periods), 'period')} ${periods > 0 ? 'earlier' : 'later'}`
}

export function withGroupMean(table: Table, { name, column, by, weights, leaveOut }: Mean): StepResult {
  checkNames(table, [column, ...by, weights ?? column])
  const result = withColumn(table, name, () => {
    const source = table.column(column)
    const groups = by.map((key) => table.column(key))
    const options = { weights: weights === undefined ? undefined : table.column(weights), leaveOut, keep: table.keep }
    const means = applyWithRounding('group_mean', (values: Column) => groupMeans(values, groups, options), [source])
    return {
      ...means,
      label: source.label && `${source.label}, mean ${leaveOut ? 'of others ' : ''}by ${by.join(' and ')}`,
    }
  })
  return { table: result, notes: () => [...missingNote(result, name), ...filterNote(table)] }
}

export function withLag(table: Table, settings: Lag): StepResult {
  const { name, column, by, time } = settings
  checkNames(table, [column, ...by, time])
  const made = lazy(() =>
    lagged(table.column(column), {
      ...settings,
      time: table.column(time),
      by: by.map((key) => table.column(key)),
      keep: table.keep,
    }),
  )
  const result = withColumn(table, name, () => {
    const { label } = made().column
    return { ...made().column, label: label && `${label}, ${describeLag(settings)}` }
  })
  const notes = () => {
    const { period, inGaps } = made()
    return [
      ...missingNote(result, name),
      ...(inGaps > 0 ? [`For ${countOf(inGaps, 'row')}, that is because the period is absent from the data.`] : []),
      ...(period ? [`One period of "${time}" is ${period}.`] : []),
      ...filterNote(table),
    ]
  }
  return { table: result, notes }
}
