import type { ClusterId } from '../contract/result.ts'
import { compareText, valueText } from '../data/column.ts'
import { readPeriods } from '../data/period-text.ts'
import { crossesCentury } from '../data/periods.ts'
import { typedValue } from '../data/precision.ts'
import { type Column, formatDate } from '../data/table.ts'
import { type Grouping, groupByValue } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'

/** A column read as categories over the sample, in ascending order of their values. */
export interface Categories extends Grouping {
  readonly name: string
  /** Whether the order of the codes is that of numbers, dates or periods such as FY99 and FY00. */
  readonly ordered: boolean
  id(code: number): ClusterId
  /** The value label if there is one, or else the id as text. */
  label(code: number): string
}

/** Periods go by time, and other text by the dictionary. `isTime` says that numbered names are periods too. */
function orderOfTexts(texts: readonly string[], isTime: boolean): { order: number[]; ordered: boolean } {
  const reading = readPeriods(texts)
  const moments = 'moments' in reading && (isTime || reading.isTime) ? reading.moments : undefined
  if (moments && new Set(moments).size === texts.length) {
    return { order: range(texts.length).sort((a, b) => moments[a] - moments[b]), ordered: true }
  }
  return { order: range(texts.length).sort((a, b) => compareText(texts[a], texts[b])), ordered: false }
}

export function categoriesOf(column: Column, rows: Int32Array, isTime = false): Categories {
  const { name } = column
  if (column.kind !== 'text') {
    const { codes, count, values } = groupByValue(column.values, rows)
    const id = (code: number): ClusterId =>
      column.kind === 'date' ? formatDate(values[code]) : typedValue(column, values[code])
    const ordered = column.kind === 'date' || !crossesCentury(values)
    return { name, codes, count, ordered, id, label: (code) => valueText(column, values[code]) }
  }
  const { codes, count, values } = groupByValue(column.codes, rows)
  const texts = Array.from(values, (value) => column.levels[value])
  const { order, ordered } = orderOfTexts(texts, isTime)
  const rank = new Int32Array(count)
  for (let place = 0; place < count; place++) rank[order[place]] = place
  for (let i = 0; i < codes.length; i++) codes[i] = rank[codes[i]]
  const text = (code: number): string => texts[order[code]]
  return { name, codes, count, ordered, id: text, label: text }
}

/** Categories 1, 2, 3, ... for generated data. */
export function numbered(name: string, { codes, count }: Grouping): Categories {
  return { name, codes, count, ordered: true, id: (code) => code + 1, label: (code) => String(code + 1) }
}
