import { tidyText } from './cells/tidy-text.ts'
import { mergeLevels, quoted } from './column.ts'
import type { TextColumn } from './table.ts'

const GROUPS_NAMED = 3
/** A column with more different texts holds identifiers or free text, where capitals may well count. */
const MOST_NAMES_COMPARED = 100_000
const PLAIN_WORD = /^[A-Za-z\d]*$/
const LATIN_ACCENTS = /(?<=[a-z])[\u0300-\u036f]+/g
/** What a web page, Markdown or a terminal leaves around a name, and control characters. */
const MARKUP = /<\/?[a-z]+(?: [^<>]*)?\/?>|&nbsp;|\*\*|\p{Cc}?\[\d[\d;]*m|[^\P{Cc}\s]|\ufffd/gu
/** Before a digit, a mark is part of a number or a code. A dash at the end is a grade, as in "A-". */
const PUNCTUATION = /[.,;:_/'’‘`´"“”()]+(?!\d)|[-–—]+(?=\s*\p{L})|(?<!\d)\s+|\s+(?!\d)/gu

/** What is left of a name without its capitals, accents, spaces and punctuation. */
export function skeleton(name: string): string {
  if (PLAIN_WORD.test(name)) return name.toLowerCase()
  if (!/\p{L}/u.test(name)) return tidyText(name)
  return tidyText(name)
    .normalize('NFKD')
    .toLowerCase()
    .replace(MARKUP, '')
    .replace(LATIN_ACCENTS, '')
    .replace(PUNCTUATION, '')
}

/** The groups of levels that are probably one name spelled in several ways, each with its commonest spelling first. */
export function lookAlikeGroups({ codes, levels }: TextColumn): string[][] {
  const firstWith = new Map<string, number>()
  const groups = new Map<number, number[]>()
  levels.forEach((level, code) => {
    const key = skeleton(level)
    const first = firstWith.get(key)
    if (first === undefined) firstWith.set(key, code)
    else if (groups.has(first)) groups.get(first)?.push(code)
    else groups.set(first, [first, code])
  })
  if (groups.size === 0) return []
  const counts = new Int32Array(levels.length)
  for (const code of codes) if (code >= 0) counts[code]++
  return [...groups.values()]
    .map((group) => group.filter((code) => counts[code] > 0).sort((a, b) => counts[b] - counts[a]))
    .filter((group) => group.length > 1)
    .map((group) => group.map((code) => levels[code]))
}

/** Those worth pointing out unasked. */
export function lookAlikesToMention(column: TextColumn): string[][] {
  return column.levels.length <= MOST_NAMES_COMPARED ? lookAlikeGroups(column) : []
}

/** The first groups, for a message. */
export function listLookAlikes(groups: readonly string[][]): string {
  const named = groups.slice(0, GROUPS_NAMED).map((group) => group.slice(0, GROUPS_NAMED).map(quoted).join(' and '))
  return named.join('; ') + (groups.length > GROUPS_NAMED ? `; and ${groups.length - GROUPS_NAMED} more` : '')
}

/** The column with the first spelling of each group in place of the others. */
export function mergeLookAlikes(column: TextColumn, groups = lookAlikeGroups(column)): TextColumn {
  const usual = new Map(groups.flatMap((group) => group.map((name) => [name, group[0]] as const)))
  return usual.size === 0 ? column : mergeLevels(column, (name) => usual.get(name) ?? name)
}
