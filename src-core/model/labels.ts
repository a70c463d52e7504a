import { UserError } from '../contract/errors.ts'
import type { Label } from '../contract/results/fields.ts'
import { textsIn } from '../contract/texts.ts'
import { type Column, quoteName, type Table, unquoteName } from '../data/table.ts'
import { columnOf, type Regressor } from './terms.ts'

const WORD = /[\p{L}\p{M}\p{N}_.]+/gu
/** Stata's own records of how a column was made, such as group(school) or (mean) wage, are not for readers. */
const MADE_BY_STATA = /^(?:group\(.*\)$|\((?:mean|sum|max|min|count|first|firstnm|p 50)\) |RECODE of )/

/** A column that is defined but never used may be faulty, which is no reason to refuse the analysis. */
export function columnIfSound(text: string, table: Table): Column[] {
  try {
    return [columnOf(text, table)]
  } catch (error) {
    if (error instanceof UserError) return []
    throw error
  }
}

function namedColumns(table: Table, texts: readonly string[]): Column[] {
  // Stata's i.edu names edu.
  const words = new Set(texts.flatMap((text) => text.match(WORD) ?? []).flatMap((word) => [word, ...word.split('.')]))
  const isNamed = (name: string) =>
    words.has(name) || texts.some((text) => unquoteName(text) === name || text.includes(`\`${name}\``))
  return table.names.filter(isNamed).flatMap((name) => columnIfSound(quoteName(name), table))
}

/** The file's labels of the columns that a spec names, of the levels of its dummies, and of the values in its filter. */
export function labelsIn(table: Table, regressors: readonly Regressor[], spec: { readonly where?: string }): Label[] {
  const filterValues = spec.where?.match(/-?[\d.]+/g) ?? []
  const filtered = new Set(namedColumns(table, [spec.where ?? '']).map(({ name }) => name))
  const parts = regressors.flatMap((regressor) => regressor.parts ?? [])
  return namedColumns(table, textsIn(spec)).flatMap((source) => {
    const column = source.name
    const levels = parts.flatMap((part) => (part.column === column && part.level ? [String(part.level.id)] : []))
    const known = (source.kind === 'number' && source.valueLabels) || {}
    const values = [...new Set([...levels, ...(filtered.has(column) ? filterValues : [])])]
    return [
      ...(source.label && source.label !== column && !MADE_BY_STATA.test(source.label)
        ? [{ column, label: source.label }]
        : []),
      ...values.filter((value) => Object.hasOwn(known, value)).map((value) => ({ column, value, label: known[value] })),
    ]
  })
}
