import { countOf } from '../../contract/count.ts'
import { tidyText } from '../cells/tidy-text.ts'
import { mergeLevels, quoted } from '../column.ts'
import { listLookAlikes, lookAlikeGroups, lookAlikesToMention, mergeLookAlikes } from '../look-alikes.ts'
import { quoteName, unquoteName, type TextColumn } from '../table.ts'
import type { ImportOptions } from './options.ts'
import type { ImportNote } from './types.ts'

function withTidyLevels(column: TextColumn, notes: ImportNote[]): TextColumn {
  const { name, levels } = column
  if (levels.every((level) => tidyText(level) === level)) return column
  const tidied = mergeLevels(column, (level) => tidyText(level) || null)
  const written = levels.map(tidyText).filter(Boolean)
  if (tidied.levels.length === written.length) return tidied
  // Levels keep their order, so the first that is out of place repeats an earlier one.
  const example = written.find((level, code) => level !== tidied.levels[code]) ?? ''
  notes.push({
    column: name,
    message: `In the column "${name}", spellings that differ only in spaces or invisible characters were read as one, such as those of ${quoted(example)}.`,
  })
  return tidied
}

/** Unifies what cannot be seen. Names that differ visibly are merged on request, and otherwise pointed out. */
export function withOneSpelling(written: TextColumn, { mergeNames = [] }: ImportOptions, notes: ImportNote[]) {
  const column = withTidyLevels(written, notes)
  const { name } = column
  const merge = mergeNames.some((given) => given === name || unquoteName(given) === name)
  const groups = merge ? lookAlikeGroups(column) : lookAlikesToMention(column)
  if (groups.length === 0) return column
  if (merge) {
    const merged = `the spellings of ${countOf(groups.length, 'name')} were merged, each into its commonest`
    notes.push({ column: name, message: `In the column "${name}", ${merged}: ${listLookAlikes(groups)}.` })
    return mergeLookAlikes(column, groups)
  }
  const argument = quoteName(name) === name ? name : `'${quoteName(name)}'`
  notes.push({
    column: name,
    message:
      `The column "${name}" has names that look alike but count as different: ${listLookAlikes(groups)}. ` +
      `If they mean the same, merge them (--merge-names ${argument}).`,
    choices: [{ label: 'Merge them', options: { mergeNames: [name] } }],
  })
  return column
}
