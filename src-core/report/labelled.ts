// The names and values that a report prints, which are those that the user may label.
import type { Label } from '../contract/results/fields.ts'
import type { Tree } from '../data/expression/parse.ts'
import { bucketsOf } from '../numerics/buckets.ts'
import { labelKey, treeOf } from './labels.ts'
import type { ReportItem } from './model.ts'

export type Labelled = Omit<Label, 'label'>

function inTree(tree: Tree | undefined): Labelled[] {
  if (tree?.type !== 'call') return tree?.type === 'name' ? [{ column: tree.name }] : []
  const [first, ...rest] = tree.args
  const column = first?.type === 'name' && ['==', '!=', 'inlist'].includes(tree.name) ? first.name : undefined
  const values = rest.flatMap((arg) =>
    column && arg.type === 'constant' ? [{ column, value: String(arg.value) }] : [],
  )
  return [...tree.args.flatMap(inTree), ...values]
}

function inItem(item: ReportItem, isColumn: (name: string) => boolean): Labelled[] {
  if (item.kind !== 'test' && item.kind !== 'describe') return []
  const { clusterings, weights, groups = [] } = item.result
  const by = item.kind === 'test' ? item.result.splitBy : item.result.by
  const terms = item.kind === 'test' ? (item.result.regressors ?? []) : item.result.summary
  const factors = terms.flatMap((term) => term.factors)
  const effects = item.kind === 'test' ? (item.result.groupings ?? []) : []
  const names = [
    item.kind === 'test' ? item.result.outcome : [],
    factors.map(({ name }) => name),
    effects.flatMap(({ name, columns }) => columns ?? name),
    item.kind === 'describe' ? item.result.strata : [],
    clusterings.map(({ name }) => name),
    weights ?? [],
    by ?? [],
  ].flat()
  return [
    ...names.flatMap((column) => [{ column }, ...(isColumn(column) ? [] : inTree(treeOf(column)))]),
    ...factors.flatMap(({ name, level }) => (level === undefined ? [] : [{ column: name, value: level }])),
    ...groups.flatMap(({ value }) => (by === undefined ? [] : [{ column: by, value: String(value) }])),
    ...[item.spec.where ?? [], item.data.filters ?? []].flat().flatMap((filter) => inTree(treeOf(filter))),
  ]
}

/** Each column, followed by its values. */
export function labelledIn(items: readonly ReportItem[], isColumn: (name: string) => boolean): Labelled[] {
  const found = new Map(items.flatMap((item) => inItem(item, isColumn)).map((entry) => [labelKey(entry), entry]))
  return [...bucketsOf(found.values(), ({ column }) => column).values()].flat()
}
