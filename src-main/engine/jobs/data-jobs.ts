import { toFailure, UserError } from '../../../src-core/contract/errors.ts'
import type { ColumnInfo, PreparedData } from '../../../src-core/port/project.ts'
import { countKept } from '../../../src-core/data/grid.ts'
import { checkStep, columnsMadeBy, type Step } from '../../../src-core/data/steps.ts'
import { suggestRoles } from '../../../src-core/data/suggest.ts'
import { distinctValues, summariseColumn } from '../../../src-core/data/summary.ts'
import type { Table } from '../../../src-core/data/table.ts'
import type { StoredColumnInfo } from '../project/records.ts'
import type { DataReference, JobContext } from './context.ts'
import { tableFor } from './tables.ts'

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

function noteColumns(columns: Map<string, ColumnInfo>, step: Step, after: Table): void {
  for (const name of step.type === 'kind' ? [step.column] : columnsMadeBy(step)) {
    const { kind, label } = after.column(name)
    columns.set(name, { name, kind, label, computed: columns.get(name)?.computed ?? true })
  }
}

/** Carries the steps out in full, as far as they work. The notes are those of the steps listed in `noted`. */
export function prepare(
  context: JobContext,
  data: DataReference,
  imported: readonly StoredColumnInfo[],
  noted: readonly number[],
): { prepared: PreparedData; notes: string[] } {
  const columns = new Map(imported.map((column) => [column.name, { ...column, computed: false }]))
  const notes: string[] = []
  let table = tableFor(data, context, 0)
  let brokenStep: PreparedData['brokenStep']
  for (const [index, step] of data.steps.entries()) {
    try {
      if (noted.includes(index)) notes.push(...checkStep(table, step))
      const after = tableFor(data, context, index + 1)
      noteColumns(columns, step, after)
      table = after
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      brokenStep = { index, failure: toFailure(error) }
      break
    }
  }
  return { prepared: { columns: [...columns.values()], keptRows: countKept(table), brokenStep }, notes }
}
