import { applySteps } from '../../../src-core/data/steps.ts'
import type { Table } from '../../../src-core/data/table.ts'
import { storedTable } from '../project/stored-table.ts'
import type { DataReference, Storage } from './context.ts'

/** The imported table, then the table after each step. They outlive a job, and with them their columns and the fit. */
let stages: { readonly key: string; readonly table: Table }[] = []
let storage: Storage

/** That of the latest job. A table outlives the job that made it, whose own storage closes when it is cancelled. */
export const storageNow = () => storage

/** The table after the first `count` steps. It is the same object for as long as those steps are the same. */
export function tableFor(data: DataReference, context: Storage, count = data.steps.length): Table {
  storage = context
  if (stages[0]?.key !== data.id) {
    stages = [{ key: data.id, table: storedTable(data, (position) => storageNow().loadColumn(position)) }]
  }
  data.steps.slice(0, count).forEach((step, index) => {
    const key = JSON.stringify(step)
    if (stages[index + 1]?.key === key) return
    stages = [...stages.slice(0, index + 1), { key, table: applySteps(stages[index].table, [step]) }]
  })
  return stages[count].table
}
