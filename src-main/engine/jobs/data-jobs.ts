import { toFailure, UserError } from '../../../src-core/contract/errors.ts'
import type { ColumnInfo, PreparedData, StepPreview } from '../../../src-core/port/project.ts'
import { countKept, gridSlice } from '../../../src-core/data/grid.ts'
import { outlineOf } from '../../../src-core/data/lazy-table.ts'
import { columnsMadeBy, remakesTable, type Step } from '../../../src-core/data/steps.ts'
import { suggestRoles } from '../../../src-core/data/suggest.ts'
import { distinctValues, summariseColumn } from '../../../src-core/data/summary.ts'
import type { Table } from '../../../src-core/data/table.ts'
import { importedColumns } from '../project/stored-table.ts'
import type { DataReference, JobContext } from './context.ts'
import { stepResultFor, tableFor } from './tables.ts'

export { rows } from './grid-rows.ts'

export function summary(context: JobContext, data: DataReference, column: string) {
  return summariseColumn(tableFor(data, context), column)
}

export function distinct(
  context: JobContext,
  data: DataReference,
  column: string,
  options?: Parameters<typeof distinctValues>[2],
) {
  return distinctValues(tableFor(data, context), column, options)
}

export function roles(context: JobContext, data: DataReference) {
  return suggestRoles(tableFor(data, context))
}

/** The columns after a step. One that only names new columns leaves the others as they were. */
function columnsAfter(before: ReadonlyMap<string, ColumnInfo>, step: Step, after: Table): Map<string, ColumnInfo> {
  const changed = remakesTable(step) ? after.names : step.type === 'kind' ? [step.column] : columnsMadeBy(step)
  const columns = new Map(remakesTable(step) ? [] : before)
  for (const name of changed) {
    const { kind, label } = outlineOf(after, name)
    columns.set(name, { name, kind, label, computed: before.get(name)?.computed ?? true })
  }
  return columns
}

/** Carries the steps out in full, as far as they work. The notes are those of the steps listed in `noted`. */
export function prepare(
  context: JobContext,
  data: DataReference,
  noted: readonly number[],
): { prepared: PreparedData; notes: string[] } {
  let columns = new Map(importedColumns(data).map((column) => [column.name, column]))
  const notes: string[] = []
  const stepNotes: string[][] = []
  let table = tableFor(data, context, 0)
  let brokenStep: PreparedData['brokenStep']
  for (const [index, step] of data.steps.entries()) {
    try {
      const result = stepResultFor(data, context, index + 1)
      const said = noted.includes(index) || remakesTable(step) ? result.notes() : []
      columns = columnsAfter(columns, step, result.table)
      table = result.table
      if (noted.includes(index)) notes.push(...said)
      stepNotes.push(remakesTable(step) ? said : [])
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      brokenStep = { index, failure: toFailure(error) }
      break
    }
  }
  const counts = { rows: table.rows, keptRows: countKept(table) }
  return { prepared: { columns: [...columns.values()], ...counts, stepNotes, brokenStep }, notes }
}

const SAMPLE = { rows: 6, oldColumns: 2, newColumns: 4 }

/** What the last step would do. */
export function preview(context: JobContext, data: DataReference): StepPreview {
  const before = new Set(tableFor(data, context, data.steps.length - 1).names)
  const result = stepResultFor(data, context)
  const { table } = result
  const columns = [
    ...table.names.filter((name) => before.has(name)).slice(0, SAMPLE.oldColumns),
    ...table.names.filter((name) => !before.has(name)).slice(0, SAMPLE.newColumns),
  ]
  const sample = gridSlice(table, { start: 0, count: SAMPLE.rows, columns, keptOnly: true })
  return { notes: result.notes(), join: result.join?.(), sample }
}
