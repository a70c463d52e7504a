import { z } from 'zod'
import { countOf } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'
import { tidyText } from './cells/tidy-text.ts'
import { quoted, spreadLevels } from './column.ts'
import { withColumn } from './derive.ts'
import { valueFromText } from './expression/operand.ts'
import { LIMITS } from './limits.ts'
import { asTime, periodNumbering } from './periods.ts'
import { storedNumber } from './precision.ts'
import { periodNamed, startsFromColumn } from './start-column.ts'
import { unknownColumn, type Column, type NumberColumn, type Table } from './table.ts'

/** A number, text, a value label, or a date as 2020-03-04. */
const cellValue = z.union([z.number(), z.string()])
const periods = z.int().min(0).max(LIMITS.eventPeriods)

export const treatmentStepSchema = z
  .strictObject({
    type: z.literal('treatment'),
    name: z.string().trim().min(1),
    group: z.string(),
    time: z.string().optional(),
    /** The treated groups, each with its first treated period. Without one, a group is treated throughout. */
    starts: z.array(z.strictObject({ group: cellValue, start: cellValue.optional() })),
    /** In place of `starts`: the column that holds each group's first treated period. Empty means never. */
    startColumn: z.string().optional(),
    /**
     * Also make an indicator for each period from `before` the start to `after` it, except `reference` (-1 if absent).
     * The first and the last take in all periods beyond them.
     */
    events: z.strictObject({ before: periods, after: periods, reference: z.int().optional() }).optional(),
  })
  .refine(({ starts, startColumn }) => starts.length > 0 !== (startColumn !== undefined), {
    path: ['starts'],
    message: 'list the treated groups, or else name a column of starts',
  })

export type TreatmentStep = z.output<typeof treatmentStepSchema>

function eventOffsets({ events }: TreatmentStep): number[] {
  if (!events) return []
  const offsets = Array.from({ length: events.before + events.after + 1 }, (_, i) => i - events.before)
  return offsets.filter((offset) => offset !== (events.reference ?? -1))
}

function eventName({ name }: TreatmentStep, offset: number): string {
  return offset < 0 ? `${name}_lead${-offset}` : `${name}_lag${offset}`
}

export function treatmentColumnNames(step: TreatmentStep): string[] {
  return [step.name, ...eventOffsets(step).map((offset) => eventName(step, offset))]
}

function storedValue(column: NumberColumn, value: number | string): number {
  if (typeof value === 'number') return storedNumber(column, value)
  return column.kind === 'number' && /^-?\d+(\.\d+)?$/.test(value)
    ? storedNumber(column, Number(value))
    : valueFromText(column, value)
}

/** A step may have been saved before the import tidied invisible differences out of the name. */
function levelNamed(name: string, levels: ReadonlySet<number | string>): string {
  return levels.has(name) ? name : tidyText(name)
}

/** When each row's group starts: Infinity if never, -Infinity if always, NaN if the group is missing. */
function startOfEachRow(
  group: Column,
  step: TreatmentStep,
  momentOf?: (start: number | string) => number,
): Float64Array {
  const startOf = new Map<number | string, number>()
  const present = new Set<number | string>(group.kind === 'text' ? group.levels : group.values)
  for (const { group: given, start } of step.starts) {
    const key = group.kind === 'text' ? levelNamed(String(given), present) : storedValue(group, given)
    if (!present.has(key) || startOf.has(key)) {
      const fault = startOf.has(key) ? 'is listed twice' : `does not occur in the column "${group.name}"`
      throw new UserError(`The treated group ${quoted(String(given))} ${fault}.`, 'Tick the treated groups again.')
    }
    startOf.set(key, momentOf && start !== undefined ? momentOf(start) : -Infinity)
  }
  if (group.kind === 'text')
    return spreadLevels(
      group.codes,
      group.levels.map((level) => startOf.get(level) ?? Infinity),
    )
  return group.values.map((value) => (Number.isNaN(value) ? NaN : (startOf.get(value) ?? Infinity)))
}

/** Periods since the start: negative before it, and -Infinity for groups never treated. */
function eventTimes(table: Table, step: TreatmentStep): Float64Array {
  const group = table.column(step.group)
  if (step.time === undefined) return startOfEachRow(group, step).map((start) => -start)
  const source = table.column(step.time)
  const time = asTime(source)
  const isText = source.kind === 'text'
  const starts =
    step.startColumn === undefined
      ? startOfEachRow(group, step, (start) => (isText ? periodNamed : storedValue)(time, start))
      : startsFromColumn(table.column(step.startColumn), group, time, isText)
  const periodOf = periodNumbering(time)
  return starts.map((start, row) => (Number.isFinite(start) ? periodOf(time.values[row]) - periodOf(start) : -start))
}

function checkTreatment(table: Table, { group, time, starts, startColumn, events }: TreatmentStep): void {
  for (const name of [group, time ?? group, startColumn ?? group])
    if (!table.names.includes(name)) throw unknownColumn(name, table.names)
  if (time === undefined && (events || startColumn !== undefined || starts.some(({ start }) => start !== undefined))) {
    throw new UserError('Starts and event-time indicators need a time column.', 'Choose the column of periods.')
  }
  if (!events) return
  if (starts.some(({ start }) => start === undefined)) {
    throw new UserError('Event-time indicators need a start for every treated group.', 'Give each group its start.')
  }
  const reference = events.reference ?? -1
  if (reference < -events.before || reference > events.after) {
    throw new UserError(
      `The reference period (${reference}) is outside the event window.`,
      'Include at least one period before the start, or choose a reference inside the window.',
    )
  }
}

/** Adds the 0/1 treatment indicator, and the event-time indicators if the step asks for them. */
export function withTreatment(table: Table, step: TreatmentStep): Table {
  checkTreatment(table, step)
  let times: Float64Array | undefined
  const indicator = (current: Table, name: string, label: string, holds: (time: number) => boolean) =>
    withColumn(current, name, () => {
      times ??= eventTimes(table, step)
      return { name, label, kind: 'number', values: times.map((time) => (Number.isNaN(time) ? NaN : +holds(time))) }
    })
  let result = indicator(table, step.name, 'Treated', (time) => time >= 0)
  const { before = 0, after = 0 } = step.events ?? {}
  for (const offset of eventOffsets(step)) {
    const label = `Event time ${offset}${offset === after ? ' or later' : offset === -before ? ' or earlier' : ''}`
    const holds = (time: number) => Number.isFinite(time) && Math.min(after, Math.max(-before, time)) === offset
    result = indicator(result, eventName(step, offset), label, holds)
  }
  return result
}

export function describeTreatment({ name, group, starts, startColumn, events }: TreatmentStep): string {
  const who =
    startColumn === undefined
      ? `${countOf(starts.length, 'treated group')} of ${group}`
      : `treated from ${startColumn} on`
  return `${name}: ${who}${events ? ', with event-time indicators' : ''}`
}
