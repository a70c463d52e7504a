import { quoteName } from '../table.ts'

export const FILTER_TESTS = {
  'one-of': 'is',
  'none-of': 'is not',
  '<': 'is less than',
  '<=': 'is at most',
  '>': 'is more than',
  '>=': 'is at least',
  between: 'is between',
  missing: 'is missing',
  present: 'is not missing',
} as const

export type FilterTest = keyof typeof FILTER_TESTS

/** A name to suggest and the expression, for a column that is made by pointing. */
export function computedColumn(
  operation: 'log' | 'square' | 'interaction',
  columns: readonly string[],
): { name: string; expression: string } {
  const terms = columns.map(quoteName)
  if (operation === 'log') return { name: `log_${columns[0]}`, expression: `log(${terms[0]})` }
  if (operation === 'square') return { name: `${columns[0]}_sq`, expression: `${terms[0]}^2` }
  return { name: columns.join('_x_'), expression: terms.join(' * ') }
}

/** The condition for a filter that is made by pointing. Text and dates (as 2020-03-04) are given as strings. */
export function filterExpression(column: string, test: FilterTest, values: readonly (number | string)[] = []): string {
  const name = quoteName(column)
  const list = values.map((value) => (typeof value === 'number' ? value : `"${value.replace(/["\\]/g, '\\$&')}"`))
  switch (test) {
    case 'one-of':
      return list.length === 1 ? `${name} == ${list[0]}` : `inlist(${name}, ${list.join(', ')})`
    case 'none-of':
      return list.length === 1 ? `${name} != ${list[0]}` : `!inlist(${name}, ${list.join(', ')})`
    case 'between':
      return `inrange(${name}, ${list.join(', ')})`
    case 'missing':
      return `missing(${name})`
    case 'present':
      return `!missing(${name})`
    default:
      return `${name} ${test} ${list.join(', ')}`
  }
}
