import type { StepResult } from '../../../src-core/data/step-result.ts'
import { carryOut } from '../../../src-core/data/steps.ts'
import type { Table } from '../../../src-core/data/table.ts'
import { storedTable, type StoredShape } from '../project/stored-table.ts'
import type { DataReference, Storage } from './context.ts'

/** The imported table, then the table after each step. They outlive a job, and with them their columns and the fit. */
let stages: { readonly key: string; readonly result: StepResult }[] = []
let storage: Storage

/** That of the latest job. A table outlives the job that made it, whose own storage closes when it is cancelled. */
export const storageNow = () => storage

/** What the first `count` steps make. It is the same object for as long as those steps are the same. */
export function stepResultFor(data: DataReference, context: Storage, count = data.steps.length): StepResult {
  storage = context
  const stored = (shape: StoredShape, source?: string) =>
    storedTable(data.path, shape, (position) => storageNow().loadColumn(position, undefined, source))
  const added = (id: string) => {
    const shape = data.added.get(id)
    return shape && stored(shape, id)
  }
  if (stages[0]?.key !== data.id) stages = [{ key: data.id, result: { table: stored(data), notes: () => [] } }]
  data.steps.slice(0, count).forEach((step, index) => {
    const key = JSON.stringify(step)
    if (stages[index + 1]?.key === key) return
    stages = [...stages.slice(0, index + 1), { key, result: carryOut(stages[index].result.table, step, added) }]
  })
  return stages[count].result
}

export function tableFor(data: DataReference, context: Storage, count?: number): Table {
  return stepResultFor(data, context, count).table
}
