import { UserError } from '../../src-core/contract/errors.ts'
import type { Label } from '../../src-core/contract/results/fields.ts'
import { unquoteName } from '../../src-core/data/table.ts'

/** Reads one flag's text. `previous` is its value so far, for flags that may be repeated. */
export type Reader<Value> = (text: string, flag: string, previous?: Value) => Value

/** Unlike Number(), this takes neither a blank nor 0x10 nor Infinity. */
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i
const LONGEST_RANGE = 10_000

export const number: Reader<number> = (text, flag) => {
  const value = DECIMAL.test(text.trim()) ? Number(text) : NaN
  if (Number.isFinite(value)) return value
  throw new UserError(
    `${flag} needs a number, and "${text}" is not one.`,
    'Write digits with a decimal point and no separators, as in 9999 or -0.5.',
  )
}

export const numbers: Reader<number[]> = (text, flag) => text.split(',').map((item) => number(item, flag))

export const numberOrNumbers: Reader<number | number[]> = (text, flag) =>
  (text.includes(',') ? numbers : number)(text, flag)

/** "1,2,5" or "1:10". */
export const counts: Reader<number[]> = (text, flag) =>
  text.split(',').flatMap((item) => {
    if (!item.includes(':')) return [number(item, flag)]
    const [first, last, ...more] = item.split(':').map((end) => number(end, flag))
    if (more.length > 0 || last < first || last - first >= LONGEST_RANGE) {
      throw new UserError(
        `${flag} cannot take the range "${item}".`,
        'Write a list such as 1,2,5 or a range such as 1:10.',
      )
    }
    return Array.from({ length: last - first + 1 }, (_, i) => first + i)
  })

/** Only backticks protect a separator, since a bare name may hold an apostrophe or a lone bracket. */
export function splitOutsideBackticks(text: string, separator: string): string[] {
  const items = ['']
  let quoted = false
  for (const character of text) {
    if (character === '`') quoted = !quoted
    if (character === separator && !quoted) items.push('')
    else items[items.length - 1] += character
  }
  return items.map((item) => item.trim())
}

/** Column names, bare or in backticks; also method ids and the like. */
export const names: Reader<string[]> = (text) => splitOutsideBackticks(text, ',').filter(Boolean)

/** A list that may also be given by repeating its flag. */
export const moreNames: Reader<string[]> = (text, flag, previous = []) => [...previous, ...names(text, flag)]

/** "1985:1995", "2020-01-01:2020-06-01", or a single period. */
export const periodRange: Reader<(number | string)[]> = (text, flag) => {
  const ends = splitOutsideBackticks(text, ':')
  if (ends.length > 2 || ends.includes('')) {
    throw new UserError(
      `${flag} cannot take "${text}".`,
      'Write the first and last period as in 1985:1995, with backticks around one that holds a colon.',
    )
  }
  return [ends[0], ends[ends.length - 1]].map((end) => (DECIMAL.test(end) ? Number(end) : unquoteName(end)))
}

export const repeated: Reader<string[]> = (text, _flag, previous = []) => [...previous, text]

/** A second filter narrows the first instead of quietly replacing it. */
export const conditions: Reader<string> = (text, _flag, previous) =>
  previous === undefined ? text : `(${previous}) & (${text})`

/** "name=number", by name. */
export const assignments: Reader<Record<string, string>> = (text, flag, previous = {}) => {
  const split = text.lastIndexOf('=')
  if (split <= 0) throw new UserError(`${flag} cannot take "${text}".`, `Write it as in ${flag} zip=text.`)
  return { ...previous, [unquoteName(text.slice(0, split).trim())]: text.slice(split + 1).trim() }
}

/** "name=Label" for a column, or "name:value=Label" for one of its values. */
export const columnLabels: Reader<Label[]> = (text, flag, previous = []) => {
  const [labelled, ...words] = splitOutsideBackticks(text, '=')
  const [column, ...value] = splitOutsideBackticks(labelled, ':').map(unquoteName)
  const label = words.length > 0 ? text.slice(text.indexOf('=', labelled.length) + 1).trim() : ''
  if (!column || !label) {
    throw new UserError(`${flag} cannot take "${text}".`, `Write it as in ${flag} 'age=Age in years' or 'boy:1=Boys'.`)
  }
  return [...previous, { column, ...(value.length > 0 && { value: value.join(':') }), label }]
}
