import { z } from 'zod'
import { countOf } from '../../contract/count.ts'
import { UserError } from '../../contract/errors.ts'
import { lazy } from '../../numerics/memo.ts'
import { looksLikeDate } from '../cells/date-text.ts'
import { changeKind } from '../cells/change-kind.ts'
import { lazyTable, outlineOf, outlineOfColumn, remembered } from '../lazy-table.ts'
import { checkMadeShape } from '../limits.ts'
import { listNames, listSome, type StepResult } from '../step-result.ts'
import { pickRows } from '../pick-rows.ts'
import type { Column, Table, TextColumn } from '../table.ts'
import { conflictNote, stackColumns, stackPlainly } from './stack.ts'
import { bareColumns, columnsOfStub, spanOf, wideSets, type WideColumn } from './wide.ts'

const name = z.string().trim().min(1)

export const reshapeSchema = z.strictObject({
  /** The variables: wage stands for wage2001, wage_2002 and so on, in these data or in newer ones. */
  stubs: z.array(z.string().min(1)),
  /** The name for the values of the columns that are named by a period alone. */
  bare: name.optional(),
  /** The name for the column of periods. */
  name,
})

export type Reshape = z.output<typeof reshapeSchema>

/** The wide columns of each variable, by period. */
type Variables = ReadonlyMap<string, ReadonlyMap<string, string>>

function noColumns(names: readonly string[], stub?: string): UserError {
  const sets = wideSets(names).map((set) => `${set.stub || 'any name'} for ${spanOf(set.columns)}`)
  return new UserError(
    stub === undefined
      ? 'No column is named by a period alone, as in 2001.'
      : `No column is named "${stub}" followed by a period, as in ${stub}2001.`,
    sets.length > 0 ? `Use ${listSome(sets, sets.length, '; ')}.` : 'Check the row of the column names (--header-row).',
  )
}

function byPeriod(variable: string, columns: readonly WideColumn[]): Map<string, string> {
  const found = new Map<string, string>()
  for (const { name, period: written } of columns) {
    const period = /^-?\d+$/.test(written) ? String(Number(written)) : written
    const twin = found.get(period)
    if (twin !== undefined) {
      throw new UserError(
        `"${twin}" and "${name}" are both ${variable} in ${period}.`,
        'Rename one of them in the file.',
      )
    }
    found.set(period, name)
  }
  return found
}

function variablesOf(names: readonly string[], { stubs, bare }: Reshape): Variables {
  const found = new Map<string, WideColumn[]>()
  let free = names
  // The longest first, so that wage_growth2001 is not taken for a period of wage.
  for (const stub of new Set(stubs.toSorted((a, b) => b.length - a.length))) {
    const columns = columnsOfStub(free, stub)
    if (columns.length === 0) throw noColumns(names, stub)
    const used = new Set(columns.map(({ name }) => name))
    free = free.filter((name) => !used.has(name))
    found.set(stub, columns)
  }
  const variables = new Map(stubs.map((stub) => [stub, byPeriod(stub, found.get(stub) ?? [])]))
  if (bare !== undefined) {
    if (bareColumns(free).length === 0) throw noColumns(names)
    if (variables.has(bare)) throw nameTaken(bare)
    variables.set(bare, byPeriod(bare, bareColumns(free)))
  }
  if (variables.size > 0) return variables
  throw new UserError('There is nothing to reshape.', 'Choose the columns that hold one variable in several periods.')
}

function nameTaken(name: string): UserError {
  return new UserError(
    `The reshape would make a second column named "${name}".`,
    'Choose another name for the periods (--long-name) or the values, or rename that column in the file.',
  )
}

/** 2001-02 followed by 2002-03 is a school year, not February. */
const isSplitYear = (text: string) =>
  /^\d{4}\W\d\d$/.test(text) && (Number(text.slice(2, 4)) + 1) % 100 === +text.slice(5)

/** The periods as a column with a row each: numbers or dates if they all are. */
function periodColumn(name: string, periods: readonly string[]): Column {
  if (periods.every((period) => /^-?\d+$/.test(period))) {
    return { name, kind: 'number', values: Float64Array.from(periods, Number) }
  }
  const text: TextColumn = { name, kind: 'text', levels: periods, codes: Int32Array.from(periods.keys()) }
  if (!periods.every(looksLikeDate) || periods.every(isSplitYear)) return text
  try {
    const dates = changeKind(text, 'date')
    return dates.kind === 'date' && !dates.values.some(Number.isNaN) ? dates : text
  } catch (error) {
    // Days and months that cannot be told apart stay as they were written.
    if (error instanceof UserError) return text
    throw error
  }
}

function periodsOf(variables: Variables): string[] {
  const periods = [...new Set([...variables.values()].flatMap((columns) => [...columns.keys()]))]
  const column = periodColumn('', periods)
  if (column.kind === 'text') return periods
  return [...periods.keys()].sort((a, b) => column.values[a] - column.values[b]).map((place) => periods[place])
}

/** What the columns' labels have in common without their periods: "Wage" of "Wage in 2001" and "Wage in 2002". */
function sharedLabel(table: Table, columns: ReadonlyMap<string, string>): string | undefined {
  const labels = [...columns].flatMap(([period, name]) => {
    const { label } = outlineOf(table, name)
    return label ? [{ label, period }] : []
  })
  const withoutPeriod = ({ label, period }: (typeof labels)[number]) =>
    label
      .replace(period, '\0')
      .replace(/[\s,:(-]*(?:\b(?:in|for|of|at|year|wave|round)\s+)*\0\)?/i, '')
      .replace(/^[\s,:-]+/, '')
  const readings = [labels.map(withoutPeriod), labels.map(({ label }) => label)]
  return readings.find((texts) => new Set(texts).size === 1)?.[0] || undefined
}

function notesOnVariables(variables: Variables, periods: readonly string[], kept: readonly string[]): string[] {
  return [...variables].flatMap(([variable, columns]) => {
    const absent = periods.filter((period) => !columns.has(period))
    const left = kept.filter((name) => name.startsWith(variable) && /^[ _.-]?\d/.test(name.slice(variable.length)))
    return [
      absent.length > 0 && `"${variable}" has no column for ${listSome(absent)}, and is missing there.`,
      left.length > 0 && `Not taken for a period of "${variable}", and left as it is: ${listNames(left)}.`,
    ].filter((note) => note !== false)
  })
}

/** Wide to long: each row becomes one for each period, whether or not it has values there. */
export function reshape(table: Table, settings: Reshape): StepResult {
  const variables = variablesOf(table.names, settings)
  const wide = new Set([...variables.values()].flatMap((columns) => [...columns.values()]))
  const kept = table.names.filter((name) => !wide.has(name))
  const made = [settings.name, ...variables.keys()]
  const taken = made.find((name, place) => kept.includes(name) || made.indexOf(name) < place)
  if (taken !== undefined) throw nameTaken(taken)
  const periods = periodsOf(variables)
  const stride = periods.length
  const rows = table.rows * stride
  checkMadeShape(rows, kept.length + made.length)

  const sourceRows = lazy(() => new Int32Array(rows).map((_, row) => Math.floor(row / stride)))
  const time = periodColumn(settings.name, periods)
  const columnsOf = (variable: string) => variables.get(variable) ?? new Map<string, string>()
  const outlines = (variable: string) => [...columnsOf(variable).values()].map((name) => outlineOf(table, name))
  const stacked = remembered((variable) => {
    const parts = periods.flatMap((period, start) => {
      const source = columnsOf(variable).get(period)
      return source === undefined ? [] : [{ column: table.column(source), start, stride }]
    })
    return stackColumns(parts, rows, variable)
  })
  const column = (name: string): Column => {
    if (variables.has(name)) return { ...stacked(name).column, label: sharedLabel(table, columnsOf(name)) }
    if (name !== settings.name) return pickRows(table.column(name), sourceRows())
    return pickRows(
      time,
      new Int32Array(rows).map((_, row) => row % stride),
    )
  }
  const outline = (name: string) => {
    if (!variables.has(name)) return name === settings.name ? outlineOfColumn(time) : outlineOf(table, name)
    const parts = outlines(name)
    if (!stackPlainly(parts)) return outlineOfColumn(column(name))
    const mayHaveLabels = parts.some((part) => part.mayHaveLabels)
    return { kind: parts[0].kind, label: sharedLabel(table, columnsOf(name)), mayHaveLabels }
  }
  const { keep: keptBefore } = table
  const keep = keptBefore && new Uint8Array(rows).map((_, row) => keptBefore[Math.floor(row / stride)])
  return {
    table: lazyTable({ rows, names: [...kept, ...made], keep }, column, outline),
    notes: () => [
      `Turns ${countOf(table.rows, 'row')} into ${countOf(rows, 'row')}, with "${settings.name}" from ${periods[0]} to ${periods[stride - 1]}.`,
      ...notesOnVariables(variables, periods, kept),
      ...[...variables.keys()]
        .filter((name) => !stackPlainly(outlines(name)))
        .flatMap((name) => conflictNote(name, stacked(name).conflict, 'every period')),
    ],
  }
}
