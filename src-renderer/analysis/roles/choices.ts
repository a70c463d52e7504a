import type { AnalysisDraft, ColumnInfo, ProjectState } from '../../../src-core/port/project.ts'
import { columnsMadeBy } from '../../../src-core/data/steps.ts'
import { quoteName, unquoteName } from '../../../src-core/data/table.ts'
import { matches } from '../../ui/search.ts'
import { typedChoices } from '../typed-entries.ts'
import { addToRole, FORMS, ROLES, type RoleId } from './roles.ts'

export interface RoleChoice {
  readonly text: string
  readonly detail?: string
  readonly kind?: ColumnInfo['kind']
  readonly changes: () => AnalysisDraft
}

const MAX_COLUMNS = 200

/** Names that match exactly come first, then those that begin with the search, then other names, then labels. */
export function findColumns(columns: readonly ColumnInfo[], search: string): ColumnInfo[] {
  const wanted = search.trim().toLowerCase()
  const rank = ({ name }: ColumnInfo) =>
    [
      name === search,
      name.toLowerCase() === wanted,
      name.toLowerCase().startsWith(wanted),
      matches(search, name),
      true,
    ].indexOf(true)
  return columns
    .filter(({ name, label }) => matches(search, name, label))
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, MAX_COLUMNS)
}

/** The changes that test a treatment's event-time indicators one by one, in place of the treatment itself. */
export function eventStudy(draft: AnalysisDraft, [treatment, ...indicators]: readonly string[]): AnalysisDraft {
  const changes = ROLES.effect.write(draft, indicators.map(quoteName))
  return {
    ...changes,
    regressors: changes.regressors?.filter((term) => term !== quoteName(treatment)),
    testing: 'each',
  }
}

export function roleChoices(project: ProjectState, draft: AnalysisDraft, id: RoleId, search: string): RoleChoice[] {
  const role = ROLES[id]
  const adding = (entry: string) => () => addToRole(draft, id, [entry])
  const held = role.read(draft).map(unquoteName)
  const offered = project.data.columns.filter(
    ({ name, kind }) => !held.includes(name) && !(role.numeric && kind === 'text'),
  )
  const columns = findColumns(offered, search)
  const choices: RoleChoice[] = columns.map(({ name, label, kind }) => ({
    text: name,
    detail: label,
    kind,
    changes: adding(quoteName(name)),
  }))

  const best = columns.at(0)
  if (search && best?.kind === 'number' && (id === 'effect' || id === 'controls')) {
    choices.push({ text: FORMS.factor(best.name), detail: 'as categories', changes: adding(FORMS.factor(best.name)) })
  }
  const names = project.data.columns.map(({ name }) => name)
  choices.push(...typedChoices(names, draft, id, search))
  if (id === 'effect') {
    for (const step of project.steps) {
      if (step.type !== 'treatment' || !step.events || !matches(search, `Event study of ${step.name}`)) continue
      choices.push({ text: `Event study of ${step.name}`, changes: () => eventStudy(draft, columnsMadeBy(step)) })
    }
  }
  return choices
}
