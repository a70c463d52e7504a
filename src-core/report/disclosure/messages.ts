import type { Reference, Text } from '../../contract/message.ts'
import { aliasOf, type Roster } from './clusters.ts'
import { WITHHELD } from './disclosed.ts'
import { printCoefficients, printTerm } from './terms.ts'
import type { Vocabulary } from './vocabulary.ts'

const NAME_WITHHELD = '(name withheld)'
const OLD_SENTENCE = '(Withheld: an earlier version wrote this sentence. Run the result again to see it.)'

/** All that decides how one result is shown. */
export interface Policy {
  readonly vocabulary: Vocabulary
  readonly roster: Roster
  /** The column whose clusters the roster lists. */
  readonly clusterColumn?: string
  /** No cluster is small, so no figure can tell a hidden size. */
  readonly showsSizes: boolean
}

function printReference(reference: Reference, { vocabulary, roster, clusterColumn, showsSizes }: Policy): string {
  switch (reference.kind) {
    case 'cluster': {
      const rank = reference.column === clusterColumn ? roster.ranks.get(reference.id) : undefined
      return rank === undefined ? NAME_WITHHELD : aliasOf(rank)
    }
    case 'level':
      return vocabulary.hasLevel(reference.column, reference.text) ? reference.text : WITHHELD
    case 'column':
    case 'term':
      return printTerm(reference.text, vocabulary)
    case 'size':
      return showsSizes ? reference.text : WITHHELD
    case 'literal':
      return WITHHELD
  }
}

export function printMessage(text: Text, policy: Policy): string {
  if (typeof text === 'string') return text && OLD_SENTENCE
  return text.wording.map((part) => (typeof part === 'string' ? part : printReference(part, policy))).join('')
}

export function printCoefficientName(name: Text, policy: Policy): string {
  return typeof name === 'string' ? printCoefficients(name, policy.vocabulary) : printMessage(name, policy)
}

/** The dummy of a hidden level, or a column named after a cluster: its coefficient may be that cluster's mean. */
export function isOfOneCluster(name: Text, policy: Policy): boolean {
  if (typeof name === 'string') return printCoefficientName(name, policy).includes(WITHHELD)
  return name.wording.some(
    (part) => typeof part !== 'string' && printReference(part, policy).split(':').includes(WITHHELD),
  )
}
