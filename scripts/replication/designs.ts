import { type Table, tableOf } from '../../src-core/data/table.ts'
import type { Random } from '../../src-core/numerics/random.ts'

export const pick = <T>(random: Random, items: readonly T[]): T => items[random.below(items.length)]

export function tableFrom(rows: Record<string, number>[]): Table {
  const columnOf = (name: string) => ({
    name,
    kind: 'number' as const,
    values: Float64Array.from(rows, (row) => row[name]),
  })
  return tableOf(Object.keys(rows[0]).map(columnOf))
}
