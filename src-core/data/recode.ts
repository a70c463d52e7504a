import { z } from 'zod'
import { countOf } from '../contract/count.ts'
import { UserError } from '../contract/errors.ts'
import { lazy } from '../numerics/memo.ts'
import { changeKind } from './cells/change-kind.ts'
import { looksLikeNumber } from './cells/number-text.ts'
import { tidyText } from './cells/tidy-text.ts'
import { cellText, encodeText, quoted, requireNumbers } from './column.ts'
import { checkNames, missingNote, withColumn } from './derive.ts'
import { valueFromText } from './expression/operand.ts'
import { listSome, type StepResult } from './step-result.ts'
import { pickRows } from './pick-rows.ts'
import { storedNumber } from './precision.ts'
import type { Column, NumberColumn, Table } from './table.ts'

/** A number, text, a value label, a date as 2020-03-04, or null for missing. */
const cell = z.union([z.number(), z.string().min(1), z.null()])

export const recodeSchema = z.strictObject({
  name: z.string().trim().min(1),
  column: z.string(),
  values: z.array(z.strictObject({ from: cell, to: cell })).default([]),
  /** For numbers that `values` does not list: from `least` up to, but not including, `below`. */
  ranges: z.array(z.strictObject({ least: z.number().optional(), below: z.number().optional(), to: cell })).default([]),
  /** What every other value becomes. Absent: they stay. Missing cells stay so unless `values` lists null. */
  others: cell.optional(),
})

export type Recode = z.output<typeof recodeSchema>
type Cell = z.output<typeof cell>

/** In place of a rule's number, for a row that keeps its value. */
const KEPT = -1

const isMissingAt = (column: Column, row: number) =>
  column.kind === 'text' ? column.codes[row] < 0 : Number.isNaN(column.values[row])

/** The rule for each listed value, by the value as the column stores it. Missing is NaN. */
function listedValues(column: Column, { values }: Recode): Map<number | string, number> {
  const stored = (from: Cell): number | string => {
    if (from === null) return NaN
    if (column.kind === 'text') return tidyText(String(from))
    return typeof from === 'number' ? storedNumber(column, from) : valueFromText(column, from)
  }
  const rules = new Map<number | string, number>()
  for (const [rule, { from }] of values.entries()) {
    if (rules.has(stored(from))) throw new UserError(`The value ${written(from)} is listed twice.`, 'List it once.')
    rules.set(stored(from), rule)
  }
  return rules
}

function boundsOf(column: NumberColumn, { ranges }: Recode): { least: number; below: number }[] {
  const bounds = ranges.map(({ least = -Infinity, below = Infinity }) => ({
    least: storedNumber(column, least),
    below: storedNumber(column, below),
  }))
  const sorted = bounds.toSorted((a, b) => Math.sign(a.least - b.least) || 0)
  if (sorted.every(({ least, below }, i) => least < below && (i === 0 || sorted[i - 1].below <= least))) return bounds
  throw new UserError('The ranges overlap, or one of them is empty.', 'Let each start where the one before it ends.')
}

/** Each row's rule, numbered through the values, then the ranges, then the others. */
function rulesOfRows(column: Column, settings: Recode): Int32Array {
  const { values, ranges, others } = settings
  const listed = listedValues(column, settings)
  const ofMissing = listed.get(NaN) ?? KEPT
  const ofOthers = others === undefined ? KEPT : values.length + ranges.length
  if (column.kind === 'text' && ranges.length === 0) {
    const byLevel = column.levels.map((level) => listed.get(tidyText(level)) ?? ofOthers)
    return column.codes.map((code) => (code < 0 ? ofMissing : byLevel[code]))
  }
  const numbers = requireNumbers(column)
  const bounds = boundsOf(numbers, settings)
  return Int32Array.from(numbers.values, (value) => {
    if (Number.isNaN(value)) return ofMissing
    const range = bounds.findIndex(({ least, below }) => value >= least && value < below)
    return listed.get(value) ?? (range < 0 ? ofOthers : values.length + range)
  })
}

/** The cells that keep their values, as numbers. Words or dates among the new numbers would be a slip. */
function keptNumbers(column: Column, rules: Int32Array): NumberColumn {
  const kept = pickRows(
    column,
    rules.map((rule, row) => (rule === KEPT ? row : -1)),
  )
  if (kept.kind === 'number') return kept
  const stray =
    kept.kind === 'text'
      ? kept.levels.find((level) => !looksLikeNumber(level))
      : cellText(kept, Math.max(0, kept.values.findIndex(Number.isFinite)))
  if (!stray) return changeKind(kept, 'number') as NumberColumn
  throw new UserError(
    `${quoted(stray)} in "${column.name}" has no new value, and the new values are numbers.`,
    'Give it a number too, or choose what all other values become.',
  )
}

/** A kept value keeps its label, and so does one that is only renumbered. Values that are pooled lose theirs. */
function labelsAfter(column: Column, { values, ranges, others }: Recode, moved: ReadonlyMap<unknown, number>) {
  if (column.kind === 'text' || !column.valueLabels) return undefined
  const targets = [...values, ...ranges].map(({ to }) => to)
  const labels: Record<string, string> = {}
  const kept: Record<string, string> = {}
  for (const [text, label] of Object.entries(column.valueLabels)) {
    const value = Number(text)
    const rule = moved.get(value)
    const isInRange = ranges.some(({ least = -Infinity, below = Infinity }) => value >= least && value < below)
    if (rule === undefined) {
      if (others === undefined && !isInRange) kept[value] = label
      continue
    }
    const { to } = values[rule]
    const isAlone = to !== others && targets.indexOf(to) === targets.lastIndexOf(to)
    if (typeof to === 'number' && isAlone) labels[to] = label
  }
  return Object.keys({ ...labels, ...kept }).length > 0 ? { ...labels, ...kept } : undefined
}

function recoded(column: Column, settings: Recode, rules: Int32Array): Column {
  const { name, values, ranges, others = null } = settings
  const { label } = column
  const targets = [...values, ...ranges, { to: others }].map(({ to }) => to)
  const hasNumbers = targets.some((to) => typeof to === 'number')
  if (targets.some((to) => typeof to === 'string') || (!hasNumbers && column.kind === 'text')) {
    const texts = targets.map((to) => (to === null ? null : String(to)))
    const textAt = (row: number) => (rules[row] === KEPT ? cellText(column, row) : texts[rules[row]])
    return { name, label, kind: 'text', ...encodeText(rules.length, textAt) }
  }
  const kept = hasNumbers ? keptNumbers(column, rules) : requireNumbers(column)
  const numbers = targets.map((to) => (to === null ? NaN : storedNumber(kept, Number(to))))
  return {
    ...kept,
    label,
    values: kept.values.map((value, row) => (rules[row] === KEPT ? value : numbers[rules[row]])),
    valueLabels: labelsAfter(column, settings, listedValues(column, settings)),
  }
}

const written = (value: Cell) =>
  value === null ? 'missing' : typeof value === 'string' ? quoted(value) : String(value)

export function describeRecode({ values, ranges, others }: Recode): string {
  const span = ({ least, below }: Recode['ranges'][number]) =>
    [least !== undefined && `from ${least}`, below !== undefined && `below ${below}`].filter(Boolean).join(' to ')
  return listSome([
    ...values.map(({ from, to }) => `${written(from)} → ${written(to)}`),
    ...ranges.map((range) => `${span(range) || 'any number'} → ${written(range.to)}`),
    ...(others === undefined ? [] : [`others → ${written(others)}`]),
  ])
}

/** A new column with other values in place of some of a column's. All rules apply at once, so two values can swap. */
export function withRecoded(table: Table, settings: Recode): StepResult {
  const { name, column, values } = settings
  checkNames(table, [column])
  const rules = lazy(() => rulesOfRows(table.column(column), settings))
  const result = withColumn(table, name, () => recoded(table.column(column), settings, rules()))
  const notes = () => {
    const source = table.column(column)
    const used = new Set<number>()
    const counts = { changed: 0, kept: 0 }
    for (const [row, rule] of rules().entries()) {
      used.add(rule)
      if (table.keep?.[row] === 0) continue
      if (rule !== KEPT) counts.changed++
      else if (!isMissingAt(source, row)) counts.kept++
    }
    const absent = values.filter((_, rule) => !used.has(rule)).map(({ from }) => written(from))
    return [
      `Recoded ${countOf(counts.changed, 'row')}${counts.kept > 0 ? `, and left ${countOf(counts.kept, 'row')} as before` : ''}.`,
      ...(absent.length > 0 ? [`Not found in "${column}": ${listSome(absent)}.`] : []),
      ...missingNote(result, name),
    ]
  }
  return { table: result, notes }
}
