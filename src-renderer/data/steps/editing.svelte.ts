import type { AddedTable } from '../../../src-core/port/project.ts'
import type { Step } from '../../../src-core/data/steps.ts'

export interface Editing {
  readonly type: Step['type']
  /** Of the step being edited; absent for a new one. */
  readonly index?: number
  /** For a new join or append: the file that was just imported. */
  readonly table?: AddedTable
}

/** The step whose dialog is open under Data. An import can open one too. */
class OpenStep {
  current = $state.raw<Editing>()
}

export const editing = new OpenStep()
