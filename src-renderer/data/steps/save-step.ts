import type { ColumnInfo, ProjectState } from '../../../src-core/port/project.ts'
import { columnsMadeBy, type Step } from '../../../src-core/data/steps.ts'
import { offerUndo } from '../../state/analyses.ts'
import { engine } from '../../state/connection.ts'

const NOUNS: Readonly<Record<Step['type'], string>> = {
  kind: 'change of kind',
  compute: 'column',
  filter: 'filter',
  treatment: 'treatment',
}

/** Adds the step, or puts it in place of the one at `index`. Returns what the user should know of it. */
export async function saveStep({ steps }: ProjectState, step: Step, index?: number): Promise<string[]> {
  const noun = NOUNS[step.type]
  const isNew = index === undefined
  const notes = await engine.setSteps(
    isNew ? [...steps, step] : steps.with(index, step),
    `${isNew ? 'Add' : 'Edit'} ${noun}`,
  )
  offerUndo(notes.length ? notes.join(' ') : `${isNew ? 'Added' : 'Changed'} the ${noun}.`)
  return notes
}

/** The merging comes as early as it can, so that the filters and treatments made so far follow it. */
export async function mergeNames({ steps }: ProjectState, { name }: ColumnInfo): Promise<void> {
  const step: Step = { type: 'kind', column: name, kind: 'text', mergeNames: true }
  const lastChange = steps.findLastIndex((earlier) =>
    earlier.type === 'kind' ? earlier.column === name : columnsMadeBy(earlier).includes(name),
  )
  await engine.setSteps(steps.toSpliced(lastChange + 1, 0, step), 'Merge names')
  offerUndo(`Merged the names that look alike in ${name}.`)
}

export async function removeStep({ steps }: ProjectState, index: number): Promise<void> {
  const noun = NOUNS[steps[index].type]
  await engine.setSteps(steps.toSpliced(index, 1), `Remove ${noun}`)
  offerUndo(`Removed the ${noun}.`)
}

/** `name`, or `name2`, `name3` if it is taken. */
export function freeName({ data }: ProjectState, name: string): string {
  const taken = (candidate: string) => data.columns.some((column) => column.name === candidate)
  let candidate = name
  for (let suffix = 2; taken(candidate); suffix++) candidate = `${name}${suffix}`
  return candidate
}
