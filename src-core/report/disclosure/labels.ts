import type { Exposure, Label } from '../../contract/results/fields.ts'
import type { Vocabulary } from './vocabulary.ts'

function isOfShown({ column, value }: Label, vocabulary: Vocabulary): boolean {
  return vocabulary.hasColumn(column) && (value === undefined || vocabulary.hasLevel(column, value))
}

/** The file's labels that were found to hold no cluster's name, of the columns and levels that are shown. */
export function safeFileLabels(
  { labels = [], exposure }: { readonly labels?: readonly Label[]; readonly exposure?: Exposure },
  vocabulary: Vocabulary,
  holdsName: (text: string) => boolean,
): { labels?: Label[] } {
  const safe = safeOwnLabels(labels, [vocabulary], holdsName).filter(({ label }) => exposure?.labels?.includes(label))
  return safe.length > 0 ? { labels: safe } : {}
}

/** The user's own labels stay as typed, unless they name a cluster or label what every result hides. */
export function safeOwnLabels(
  labels: readonly Label[],
  vocabularies: readonly Vocabulary[],
  holdsName: (text: string) => boolean,
): Label[] {
  return labels.filter((entry) => !holdsName(entry.label) && vocabularies.some((known) => isOfShown(entry, known)))
}
