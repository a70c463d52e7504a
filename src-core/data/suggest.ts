import { wordsOf } from './column-names.ts'
import type { Column, Table } from './table.ts'

export interface RoleSuggestions {
  /** Best first. */
  readonly cluster: readonly string[]
  readonly time: readonly string[]
}

/** Earlier words count for more. */
const CLUSTER_WORDS = (
  'cluster state statefip province region country county district school village city firm industry hospital ' +
  'store site group fips dep sid ind household idcode id'
).split(' ')
const TIME_WORDS = 'year yr time period quarter month date wave week day round t'.split(' ')
/** Columns are loaded to be judged, so only this many cells are looked at without a telling name. */
const UNNAMED_CELL_BUDGET = 5_000_000
const NAMED_CANDIDATES = 8
const SAMPLED_ROWS = 200_000
const SUGGESTIONS = 3

function nameScore(name: string, words: readonly string[]): number {
  const parts = wordsOf(name)
  const rank = words.findIndex((word) => parts.includes(word) || parts.includes(`${word}id`))
  if (rank < 0) return 0
  const others = parts.filter((part) => !part.startsWith(words[rank]) && !/^(id|code|num|name|no)$/.test(part))
  return (2 - rank / words.length) / (1 + others.length)
}

interface Profile {
  readonly distinct: number
  readonly repeats: boolean
  /** Text, dates or whole numbers: values that can name a group or a period. */
  readonly discrete: boolean
  readonly yearLike: boolean
}

function profileOf(column: Column, rows: number): Profile {
  const seen = new Set<number>()
  const cells = column.kind === 'text' ? column.codes : column.values
  let present = 0
  // Pairs of neighbours, so that the repeats of a sorted panel show however large it is.
  const step = Math.max(2, Math.ceil((2 * rows) / SAMPLED_ROWS))
  for (let start = 0; start < rows; start += step) {
    for (const value of cells.subarray(start, start + 2)) {
      if (column.kind === 'text' ? value < 0 : Number.isNaN(value)) continue
      seen.add(value)
      present++
    }
  }
  const values = [...seen]
  return {
    distinct: seen.size,
    repeats: seen.size <= present * 0.8,
    discrete: column.kind !== 'number' || values.every(Number.isInteger),
    yearLike: column.kind === 'number' && values.every((value) => value >= 1800 && value <= 2100),
  }
}

function bestOf(scores: Map<string, number>, count: number): string[] {
  const ranked = [...scores].filter(([, score]) => score > 0).sort((a, b) => b[1] - a[1])
  return ranked.slice(0, count).map(([name]) => name)
}

/** Columns that look like the clusters or the periods, judged by their names and their values. */
export function suggestRoles(table: Table): RoleSuggestions {
  const named = (words: readonly string[]) =>
    bestOf(new Map(table.names.map((name) => [name, nameScore(name, words)])), NAMED_CANDIDATES)
  const affordable = table.names.slice(0, Math.floor(UNNAMED_CELL_BUDGET / Math.max(table.rows, 1000)))
  const cluster = new Map<string, number>()
  const time = new Map<string, number>()
  for (const name of new Set([...named(CLUSTER_WORDS), ...named(TIME_WORDS), ...affordable])) {
    const column = table.column(name)
    const { distinct, repeats, discrete, yearLike } = profileOf(column, table.rows)
    if (distinct < 2 || !repeats || !discrete) continue
    const timeScore = nameScore(name, TIME_WORDS) + (column.kind === 'date' || yearLike ? 0.75 : 0)
    if (timeScore >= 0.75) {
      time.set(name, column.kind === 'text' ? timeScore / 2 : timeScore)
      continue
    }
    const categorical = column.kind === 'text' || column.valueLabels !== undefined
    const score = nameScore(name, CLUSTER_WORDS) + (categorical && distinct >= 5 ? 0.3 : 0)
    // With so few values, only a name that says it outright is believed.
    cluster.set(name, distinct >= 5 ? score : score > 1 ? score / 4 : 0)
  }
  return { cluster: bestOf(cluster, SUGGESTIONS), time: bestOf(time, SUGGESTIONS) }
}
