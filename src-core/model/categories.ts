import type { ClusterId } from '../contract/result.ts'
import { compareText, valueText } from '../data/column.ts'
import { type Column, formatDate } from '../data/table.ts'
import { type Grouping, groupByValue } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'

/** A column read as categories over the sample, in ascending order of their values. */
export interface Categories extends Grouping {
  readonly name: string
  /** Whether the order of the codes is that of numbers or dates. */
  readonly ordered: boolean
  id(code: number): ClusterId
  /** The value label if there is one, or else the id as text. */
  label(code: number): string
}

export function categoriesOf(column: Column, rows: Int32Array): Categories {
  const { name } = column
  if (column.kind !== 'text') {
    const { codes, count, values } = groupByValue(column.values, rows)
    const id = (code: number): ClusterId => (column.kind === 'date' ? formatDate(values[code]) : values[code])
    return { name, codes, count, ordered: true, id, label: (code) => valueText(column, values[code]) }
  }
  const { codes, count, values } = groupByValue(column.codes, rows)
  const order = range(count).sort((a, b) => compareText(column.levels[values[a]], column.levels[values[b]]))
  const rank = new Int32Array(count)
  order.forEach((code, place) => (rank[code] = place))
  for (let i = 0; i < codes.length; i++) codes[i] = rank[codes[i]]
  const text = (code: number): string => column.levels[values[order[code]]]
  return { name, codes, count, ordered: false, id: text, label: text }
}

/** Categories 1, 2, 3, ... for generated data. */
export function numbered(name: string, { codes, count }: Grouping): Categories {
  return { name, codes, count, ordered: true, id: (code) => code + 1, label: (code) => String(code + 1) }
}

/** How sentences name a cluster; the confidentiality switch looks for this form. */
export function clusterName(clusters: Categories, code: number): string {
  return `cluster "${clusters.label(code)}"`
}
