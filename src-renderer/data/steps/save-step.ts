import type { ColumnInfo, ProjectState } from '../../../src-core/port/project.ts'
import { changesRows, columnsMadeBy, remakesTable, type Step, type StepOf } from '../../../src-core/data/steps.ts'
import { offerUndo } from '../../state/analyses.ts'
import { engine } from '../../state/connection.ts'

const NOUNS: Readonly<Record<Step['type'], string>> = {
  kind: 'change of kind',
  compute: 'column',
  filter: 'filter',
  treatment: 'treatment',
  recode: 'recoded column',
  mean: 'group mean',
  lag: 'lag',
  long: 'reshape',
  join: 'join',
  append: 'appended file',
}

/** What the dialog of a step that makes one column is given. */
export interface NewColumnProps {
  project: ProjectState
  /** Of the step being edited. */
  index?: number
  /** Those that the step can use. */
  columns: readonly ColumnInfo[]
  /** The column selected in the grid. */
  chosen?: string
  onsaved(step: Step): void
  onclose(): void
}

export function stepAt<Type extends Step['type']>({ steps }: ProjectState, index: number | undefined, type: Type) {
  return steps.find((step, at): step is StepOf<Type> => at === index && step.type === type)
}

/** New rows come as early as they can, so that every filter and new column covers them. Long ones follow the reshape. */
export function placeForAppend(steps: readonly Step[], columns: readonly ColumnInfo[]): number {
  const isLong = (step: Step) => step.type === 'long' && columns.some(({ name }) => name === step.name)
  let place = steps.findLastIndex(isLong) + 1
  while (steps.at(place)?.type === 'append') place++
  return place
}

/** Adds the step at `place`, or puts it in place of the one at `index`. Returns what the user should know of it. */
export async function saveStep(
  { steps }: ProjectState,
  step: Step,
  index?: number,
  place = steps.length,
): Promise<string[]> {
  const noun = NOUNS[step.type]
  const isNew = index === undefined
  const notes = await engine.setSteps(
    isNew ? steps.toSpliced(place, 0, step) : steps.with(index, step),
    `${isNew ? 'Add' : 'Edit'} ${noun}`,
  )
  // The dialog of a join or a reshape has shown the rest, and the list of steps keeps it.
  const said = remakesTable(step) ? notes.slice(0, 1) : notes
  offerUndo(said.length ? said.join(' ') : `${isNew ? 'Added' : 'Changed'} the ${noun}.`)
  return notes
}

/** The merging comes as early as it can, so that the filters and treatments made so far follow it. */
export async function mergeNames({ steps }: ProjectState, { name, computed }: ColumnInfo): Promise<void> {
  const step: Step = { type: 'kind', column: name, kind: 'text', mergeNames: true }
  const changes = (earlier: Step) => {
    if (remakesTable(earlier)) return computed || changesRows(earlier)
    return earlier.type === 'kind' ? earlier.column === name : columnsMadeBy(earlier).includes(name)
  }
  const lastChange = steps.findLastIndex(changes)
  await engine.setSteps(steps.toSpliced(lastChange + 1, 0, step), 'Merge names')
  offerUndo(`Merged the names that look alike in ${name}.`)
}

export async function removeStep({ steps }: ProjectState, index: number): Promise<void> {
  const noun = NOUNS[steps[index].type]
  await engine.setSteps(steps.toSpliced(index, 1), `Remove ${noun}`)
  offerUndo(`Removed the ${noun}.`)
}

/** `name`, or `name2`, `name3` if it is taken. */
export function unusedName(taken: readonly string[], name: string): string {
  let candidate = name
  for (let suffix = 2; taken.includes(candidate); suffix++) candidate = `${name}${suffix}`
  return candidate
}

export function freeName({ data }: ProjectState, name: string): string {
  return unusedName(
    data.columns.map((column) => column.name),
    name,
  )
}
