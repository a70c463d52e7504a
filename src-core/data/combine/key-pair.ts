// One key of a join: a column of each table, which may write the same thing in different ways.
import { UserError } from '../../contract/errors.ts'
import type { Grouping } from '../../numerics/grouping.ts'
import { parseDate } from '../cells/date-text.ts'
import { tidyText } from '../cells/tidy-text.ts'
import { Dictionary } from '../keys.ts'
import { skeleton } from '../look-alikes.ts'
import { isSingle } from '../precision.ts'
import { quoteName, type Column, type NumberColumn, type TextColumn } from '../table.ts'
import { labelsHaveMoved } from './labels.ts'

const NUMERAL = /^[-+]?\d{1,16}(?:\.\d+)?$/
/** Single precision holds every whole number up to here. */
const SINGLE_WHOLE = 2 ** 24
/** So many large identifiers do not all fit single precision by chance. */
const TELLING_IDENTIFIERS = 20

export interface KeyPair {
  /** For the rows of the first table, then those of the second. Equal codes match, and 0 is missing. */
  readonly codes: Grouping
  /** How the two were compared, if not plainly. */
  readonly remark?: string
  /** The names by which each side was compared, if any. */
  readonly names?: readonly (readonly string[])[]
}

type Reading = 'values' | 'labels'

/** NaN for anything but digits, and for identifiers too long to be told apart as numbers. */
function numeral(text: string): number {
  return NUMERAL.test(text) && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER ? Number(text) : NaN
}

const namesOf = (column: Column) => (column.kind === 'text' ? column.levels : Object.values(column.valueLabels ?? {}))

/** Text beside numbers is either their labels or their digits, whichever more of it is. */
function readingBeside(numbers: NumberColumn, { levels }: TextColumn): Reading {
  const labels = new Set(namesOf(numbers).map(skeleton))
  const labelled = labels.size > 0 ? levels.filter((level) => labels.has(skeleton(level))).length : 0
  const values = levels.filter((level) => !Number.isNaN(numbers.kind === 'date' ? parseDate(level) : numeral(level)))
  return labelled > 0 && labelled >= values.length ? 'labels' : 'values'
}

/** Whether `rounded` holds identifiers like those of `exact`, but stored as Stata's float. */
function lostDigits(rounded: NumberColumn, exact: NumberColumn): boolean {
  const isLarge = (value: number) => Math.abs(value) > SINGLE_WHOLE
  const telling = new Set<number>()
  for (const value of rounded.values) {
    if (!isLarge(value)) continue
    if (Math.fround(value) !== value) return false
    if (telling.size < TELLING_IDENTIFIERS && value % 10 !== 0) telling.add(value)
  }
  if (telling.size < TELLING_IDENTIFIERS) return false
  const large = exact.values.filter(isLarge)
  return 4 * large.filter((value) => Math.fround(value) !== value).length > large.length
}

function checkNumbers(own: NumberColumn, other: NumberColumn, file: string): void {
  if (own.kind !== other.kind) {
    const date = own.kind === 'date' ? own : other
    throw new UserError(
      `The key "${own.name}" holds ${own.kind}s, but "${other.name}" in "${file}" holds ${other.kind}s.`,
      date === own
        ? `Make a column such as year(${quoteName(own.name)}) and join on that, or read both as dates (--kind).`
        : `Change the kind of "${own.name}" to date (--kind), or join on a column of years.`,
    )
  }
  const where = lostDigits(own, other) ? `"${own.name}"` : lostDigits(other, own) && `"${other.name}" of "${file}"`
  if (!where) return
  throw new UserError(
    `The identifiers in ${where} were saved in single precision and have lost their last digits, so they would match the wrong rows.`,
    'Make that file again from its source, with the identifier as text, or as long or double in Stata.',
  )
}

function readingOf(own: Column, other: Column, file: string): { reading: Reading; remark?: string } {
  const pair = `"${own.name}"${own.name === other.name ? '' : ` and "${other.name}"`}`
  if (own.kind === 'text' && other.kind === 'text') return { reading: 'labels' }
  if (own.kind !== 'text' && other.kind !== 'text') {
    checkNumbers(own, other, file)
    if (!labelsHaveMoved(own, other)) return { reading: 'values' }
    return {
      reading: 'labels',
      remark: `The two files number the labels of ${pair} differently, so labels were matched.`,
    }
  }
  const numbers = (own.kind === 'text' ? other : own) as NumberColumn
  const reading = readingBeside(numbers, (own.kind === 'text' ? own : other) as TextColumn)
  const how = reading === 'labels' ? 'matched with the value labels' : `read as ${numbers.kind}s`
  return { reading, remark: `Only one file has ${pair} as text, so that text was ${how}.` }
}

/** Fractions are compared at the precision of the coarser side, and short of the last bits, which arithmetic blurs. */
function comparableIn(columns: readonly Column[]): (value: number) => number {
  if (columns.some(({ kind }) => kind === 'date')) return (days) => Math.round(days * 86_400_000)
  const isCoarse = columns.some((column) => column.kind !== 'text' && isSingle(column))
  return (value) => (Number.isInteger(value) ? value : isCoarse ? Math.fround(value) : Number(value.toPrecision(15)))
}

export function pairKeys(own: Column, other: Column, file: string, lookAlikes: boolean): KeyPair {
  const { reading, remark } = readingOf(own, other, file)
  const dictionary = new Dictionary()
  const comparable = comparableIn([own, other])
  const ofValue = (value: number) => dictionary.ofNumber(comparable(value))
  const ofName = (name: string) => dictionary.ofText(lookAlikes ? skeleton(name) : tidyText(name))
  const valueOf = own.kind === 'date' || other.kind === 'date' ? (text: string) => parseDate(text) : numeral
  const ofLevel = (level: string) => (reading === 'values' && ofValue(valueOf(level))) || ofName(level)

  const fill = (column: Column, target: Int32Array) => {
    if (column.kind === 'text') {
      const byLevel = Int32Array.from(column.levels, ofLevel)
      for (let row = 0; row < target.length; row++) target[row] = column.codes[row] < 0 ? 0 : byLevel[column.codes[row]]
      return
    }
    const labels = Object.entries((reading === 'labels' && column.valueLabels) || {})
    const byLabel = new Map(labels.map(([value, label]) => [Number(value), ofName(label)]))
    for (let row = 0; row < target.length; row++) {
      const value = column.values[row]
      target[row] = (byLabel.size > 0 && byLabel.get(value)) || ofValue(value)
    }
  }
  const lengthOf = (column: Column) => (column.kind === 'text' ? column.codes : column.values).length
  const codes = new Int32Array(lengthOf(own) + lengthOf(other))
  fill(own, codes.subarray(0, lengthOf(own)))
  fill(other, codes.subarray(lengthOf(own)))
  const names = reading === 'labels' ? [own, other].map(namesOf) : undefined
  return { codes: { codes, count: dictionary.count }, remark, names }
}
