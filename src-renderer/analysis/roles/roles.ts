import type { AnalysisDraft } from '../../../src-core/port/project.ts'
import { quoteName, unquoteName } from '../../../src-core/data/table.ts'
import { DECLARED_OPTIONS } from '../../../src-core/spec/declared-options.ts'
import { followingTested, instrumentsOf, outcomesOf, withInstruments, withOutcomes } from './model-roles.ts'

export interface Role {
  readonly name: string
  readonly placeholder: string
  /** How many entries the box holds. One more takes the place of the last, unless it holds more already. */
  readonly limit: number
  /** The box takes formula terms such as log(x), not only columns. */
  readonly terms?: boolean
  /** Text columns are not offered. */
  readonly numeric?: boolean
  readonly read: (draft: AnalysisDraft) => readonly string[]
  readonly write: (draft: AnalysisDraft, entries: string[]) => AnalysisDraft
}

const without = (entries: readonly string[] = [], others: readonly string[] = []) =>
  entries.filter((entry) => !others.includes(entry))
const orNone = (entries: string[]) => (entries.length ? entries : undefined)
const controlsOf = (draft: AnalysisDraft) => without(draft.regressors, draft.param)

/** The fields of a draft that take any value of this type. */
type Field<Value> = keyof { [Key in keyof AnalysisDraft as Value extends AnalysisDraft[Key] ? Key : never]: true }

function single(key: Field<string>): Pick<Role, 'limit' | 'read' | 'write'> {
  return {
    limit: 1,
    read: ({ [key]: entry }) => (entry ? [entry] : []),
    write: (_, entries) => ({ [key]: entries.at(0) }),
  }
}

function several(key: Field<string[]>): Pick<Role, 'limit' | 'read' | 'write'> {
  return { limit: Infinity, read: (draft) => draft[key] ?? [], write: (_, entries) => ({ [key]: orNone(entries) }) }
}

/** Multipliers and null values that are given one for each coefficient mean nothing once the coefficients change. */
function withTested(draft: AnalysisDraft, param: string[], controls: readonly string[]): AnalysisDraft {
  const terms = { param: orNone(param), regressors: [...param, ...controls] }
  if (param.join() === (draft.param ?? []).join()) return terms
  return {
    ...terms,
    ...followingTested(draft, param),
    combination: undefined,
    testing: draft.testing === 'combination' ? undefined : draft.testing,
    null: Array.isArray(draft.null) ? undefined : draft.null,
  }
}

const roles = {
  outcome: {
    name: 'Outcome',
    placeholder: 'What you want to explain',
    limit: 1,
    terms: true,
    read: outcomesOf,
    write: (_, entries) => withOutcomes(entries),
  },
  anotherOutcome: {
    name: 'Another outcome',
    placeholder: 'Tested on the same rows',
    limit: 1,
    terms: true,
    numeric: true,
    read: () => [],
    write: (draft, entries) => withOutcomes([...new Set([...outcomesOf(draft), ...entries])]),
  },
  instruments: {
    name: 'Instrument',
    placeholder: 'What moves only the cause',
    limit: Infinity,
    terms: true,
    read: instrumentsOf,
    write: withInstruments,
  },
  effect: {
    name: 'Effect of',
    placeholder: 'The policy or cause to test',
    limit: Infinity,
    terms: true,
    read: (draft) => draft.param ?? [],
    write: (draft, entries) => withTested(draft, entries, without(controlsOf(draft), entries)),
  },
  controls: {
    name: 'Controls',
    placeholder: 'What to hold constant',
    limit: Infinity,
    terms: true,
    read: controlsOf,
    write: (draft, entries) => withTested(draft, without(draft.param, entries), entries),
  },
  fixedEffects: {
    name: 'Fixed effects',
    placeholder: 'Categories to compare within',
    terms: true,
    ...several('fixedEffects'),
  },
  cluster: { name: 'Cluster by', placeholder: 'Groups whose rows go together', ...several('cluster'), limit: 2 },
  splitBy: { name: 'Split by', placeholder: 'Subgroups to compare', terms: true, ...single('splitBy') },
  time: { name: 'Time', placeholder: 'The period, if there is one', ...single('time') },
  weights: { name: 'Weight', placeholder: 'Sampling or population weight', numeric: true, ...single('weights') },
  cellSize: { name: 'Cell size', placeholder: 'People behind each row of means', numeric: true, ...single('cellSize') },
} satisfies Record<string, Role>

/** A box for each option of an estimator or a test that takes columns. */
const declaredRoles = Object.entries(DECLARED_OPTIONS).flatMap(([field, { label, control }]): [string, Role][] => {
  if (control.kind !== 'column' && control.kind !== 'columns') return []
  const holding = control.kind === 'column' ? single(field as Field<string>) : several(field as Field<string[]>)
  return [[field, { name: label, placeholder: control.placeholder, numeric: control.numeric, ...holding }]]
})

export type RoleId = keyof typeof roles | Field<string> | Field<string[]>
const allRoles: Record<string, Role> = { ...roles, ...Object.fromEntries(declaredRoles) }
export const ROLES = allRoles as Readonly<Record<RoleId, Role>>
export const MAIN_ROLES: readonly RoleId[] = [
  'outcome',
  'effect',
  'controls',
  'fixedEffects',
  'cluster',
  'time',
  'weights',
  'splitBy',
]
export const REQUIRED_ROLES: readonly RoleId[] = ['outcome', 'effect', 'cluster']

export function missingRoles(draft: AnalysisDraft): RoleId[] {
  return REQUIRED_ROLES.filter((role) => ROLES[role].read(draft).length === 0)
}

export function addToRole(draft: AnalysisDraft, id: RoleId, entries: readonly string[]): AnalysisDraft {
  const { read, write, limit: usual } = ROLES[id]
  const held = read(draft)
  const limit = held.length > usual ? Infinity : usual
  const added = entries.filter((entry) => !held.some((other) => unquoteName(other) === unquoteName(entry)))
  return write(draft, [...held.slice(0, Math.max(0, limit - added.length)), ...added].slice(0, limit))
}

export function removeFromRole(draft: AnalysisDraft, id: RoleId, entry: string): AnalysisDraft {
  return ROLES[id].write(draft, without(ROLES[id].read(draft), [entry]))
}

/** The ways in which a column can enter the model, by pointing. */
export const FORMS = {
  plain: quoteName,
  factor: (name: string) => `factor(${quoteName(name)})`,
  log: (name: string) => `log(${quoteName(name)})`,
  square: (name: string) => `I(${quoteName(name)}^2)`,
}

/** The column behind an entry that has one of those forms. */
export function columnOf(entry: string): string {
  const [, wrapped, squared] = /^(?:(?:factor|log)\((.*)\)|I\((.*)\^2\))$/s.exec(entry) ?? []
  return unquoteName(wrapped ?? squared ?? entry)
}
