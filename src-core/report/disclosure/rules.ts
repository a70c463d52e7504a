// What the confidentiality switch does with each role that contract/results/fields.ts can give a field.
import { z } from 'zod'
import { type Text, textOf } from '../../contract/message.ts'
import type { ClusterId } from '../../contract/result.ts'
import { aliasOf } from './clusters.ts'
import { copyDeclared, roleOf, type Rules } from './declared.ts'
import { isOfOneCluster, type Policy, printCoefficientName, printMessage } from './messages.ts'
import { printTerm } from './terms.ts'

type Schema = z.core.$ZodType
type Entry = Record<string, unknown>

/** What the rules need beyond the policy. */
export interface Context {
  readonly formula: string
  /** The tested coefficient, which stays whatever its name. */
  readonly tested?: string
  /** The clusters in the order of the result's own list. */
  readonly listed: readonly ClusterId[]
  /** Gives different names different texts, even where the same is left of them. */
  distinguish(name: string, printed: string): string
  onDroppedCoefficient(name: string): void
}

function coefficientNameIn(entry: unknown, schema: Schema): Text {
  if (!(schema instanceof z.ZodObject)) return entry as Text
  const field = Object.entries<Schema>(schema.shape).find(([, candidate]) => roleOf(candidate) === 'coefficient-name')
  if (!field) throw new Error('An entry of perCoefficient has no coefficientName.')
  return (entry as Entry)[field[0]] as Text
}

function requiredFields(entry: Entry, schema: Schema): Entry {
  const shape: Record<string, unknown> = schema instanceof z.ZodObject ? schema.shape : {}
  const isKept = ([key, value]: [string, unknown]) =>
    typeof value !== 'number' || !(shape[key] instanceof z.ZodOptional)
  return Object.fromEntries(Object.entries(entry).filter(isKept))
}

export function rulesFor(policy: Policy, context: Context): Rules {
  const { ranks, hidesWholeSide } = policy.roster
  const copy = (value: unknown, schema: Schema) => copyDeclared(value, schema, rules)
  const copyAll = (entries: readonly unknown[], schema: Schema) =>
    entries.map((entry) => copy(entry, schema)).filter((entry) => entry !== undefined)
  const byRank = <Item>(entries: readonly Item[], idOf: (entry: Item, place: number) => ClusterId): Item[] =>
    entries
      .map((entry, place) => ({ entry, rank: ranks.get(idOf(entry, place)) ?? -1 }))
      .filter(({ rank }) => rank >= 0)
      .sort((a, b) => a.rank - b.rank)
      .map(({ entry }) => entry)
  const name = (source: string) => {
    const printed = printTerm(source, policy.vocabulary)
    // The column of I(age^2) is named (age^2).
    return context.distinguish(source, source === `(${printed})` ? source : printed)
  }

  const rules: Rules = {
    number: (value: number) => value,
    'own-words': (words: string) => words,
    text: (text: Text) => printMessage(text, policy),
    'coefficient-name': (text: Text) => context.distinguish(textOf(text), printCoefficientName(text, policy)),
    'column-name': name,
    term: name,
    formula: () => context.formula,
    withheld: () => undefined,
    list: copyAll,
    'by-id': (entries: Entry, schema) =>
      Object.fromEntries(Object.entries(entries).map(([id, entry]) => [id, copy(entry, schema)])),
    'cluster-id': (id: ClusterId) => {
      const rank = ranks.get(id)
      return rank === undefined ? undefined : aliasOf(rank)
    },
    'per-cluster': (entries: (Entry & { id: ClusterId })[], schema) => {
      const shown = byRank(entries, ({ id }) => id)
      return copyAll(hidesWholeSide ? shown.map((entry) => requiredFields(entry, schema)) : shown, schema)
    },
    'in-cluster-order': (entries: unknown[], schema) =>
      copyAll(
        byRank(entries, (_, place) => context.listed[place]),
        schema,
      ),
    'per-coefficient': (entries: unknown[], schema) => {
      const shown = entries.filter((entry) => {
        const coefficient = coefficientNameIn(entry, schema)
        const stays = textOf(coefficient) === context.tested || !isOfOneCluster(coefficient, policy)
        if (!stays) context.onDroppedCoefficient(textOf(coefficient))
        return stays
      })
      return copyAll(shown, schema)
    },
    // A bin may hold one cluster, or average a small one with others whose sizes are shown.
    'per-size': (entries: unknown[], schema) => (policy.showsSizes ? copyAll(entries, schema) : undefined),
    'group-means': copy,
  }
  return rules
}
