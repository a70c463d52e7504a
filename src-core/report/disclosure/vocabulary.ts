import type { Exposure } from '../../contract/results/fields.ts'
import type { ModelSpec } from '../../contract/spec.ts'
import { textsIn } from '../../contract/texts.ts'
import { unquoteName } from '../../data/table.ts'

/** A name in backticks, or one that is not Stata's way to give a level, as ib39.state is. */
const NAME = /`(?:[^`]|``)+`|(?<![\p{L}\p{M}\p{N}_])(?!i?b?\d+\.)[\p{L}_][\p{L}\p{M}\p{N}_.]*/gu

/** The user's names and values that a confidential result may show. Whatever is not here is withheld. */
export interface Vocabulary {
  readonly columns: readonly string[]
  hasColumn(name: string): boolean
  /** Whether a number may stand beside the column in an expression. */
  isShared(column: string): boolean
  hasLevel(column: string, level: string): boolean
}

export function vocabularyOf({ columns, sharedColumns, levels }: Omit<Exposure, 'smallestCluster'>): Vocabulary {
  const names = new Set(columns)
  const shown = new Map(levels.map((entry) => [entry.column, new Set(entry.shown)]))
  return {
    columns,
    hasColumn: (name) => names.has(name),
    isShared: (column) => sharedColumns.includes(column),
    hasLevel: (column, level) => shown.get(column)?.has(level) ?? false,
  }
}

/** A result saved by version 1.0 says nothing of its data, so it shows the model's columns and none of their values. */
export function vocabularyOfSpec(spec: ModelSpec, holdsName: (text: string) => boolean): Vocabulary {
  const words = textsIn({ ...spec, param: [] }).flatMap((text) => text.match(NAME) ?? [])
  const names = [...words, ...textsIn([spec.cluster, spec.weights, spec.time, spec.cellSize])].map(unquoteName)
  return vocabularyOf({ columns: names.filter((name) => !holdsName(name)), sharedColumns: [], levels: [] })
}
