import type { ColumnInfo } from '../../../src-core/port/project.ts'
import { namesIdentifier, namesPeriod } from '../../../src-core/data/column-names.ts'
import type { Reshape } from '../../../src-core/data/combine/reshape.ts'
import { bareColumns, columnsOfStub } from '../../../src-core/data/combine/wide.ts'
import { skeleton } from '../../../src-core/data/look-alikes.ts'

/** A key as far as the user has got. */
export interface KeyChoice {
  readonly column?: string
  readonly other?: string
}

/** The columns that could be keys once the file is reshaped. */
export function keyColumns(columns: readonly ColumnInfo[], long?: Reshape): readonly ColumnInfo[] {
  if (!long) return columns
  const names = columns.map(({ name }) => name)
  const wide = [...long.stubs.flatMap((stub) => columnsOfStub(names, stub)), ...(long.bare ? bareColumns(names) : [])]
  const gone = new Set([long.name, ...wide.map(({ name }) => name)])
  return [...columns.filter(({ name }) => !gone.has(name)), { name: long.name, kind: 'number', computed: true }]
}

/** The columns that both files name alike: those that name a group or a period, if there are any. */
export function suggestedKeys(own: readonly ColumnInfo[], others: readonly ColumnInfo[]): KeyChoice[] {
  const bySkeleton = new Map(others.map(({ name }) => [skeleton(name), name]))
  const shared = own.filter(({ name }) => bySkeleton.has(skeleton(name)))
  const likely = shared.filter(({ name, kind }) => kind === 'date' || namesIdentifier(name) || namesPeriod(name))
  const chosen = likely.length > 0 ? likely : shared.slice(0, 1)
  return chosen.length > 0 ? chosen.map(({ name }) => ({ column: name, other: bySkeleton.get(skeleton(name)) })) : [{}]
}
