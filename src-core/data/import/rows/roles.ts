import { bucketsOf } from '../../../numerics/buckets.ts'
import { looksLikeDate } from '../../cells/date-text.ts'
import type { Evidence, Field } from './evidence.ts'
import { totalLabelOf, type TotalLabel } from './total-labels.ts'
import { isMost, isValue, isYear } from './values.ts'

/** Each row's group, from 0. */
export interface Grouping {
  readonly codes: Int32Array
  readonly size: number
}

/** A column that says which thing or period a row is about. */
export interface Key extends Field, Grouping {
  readonly isTime: boolean
  /** Text or a period. Whole numbers that repeat may be codes, but may as well be counts. */
  readonly isSure: boolean
  /** Most rows fill it, so that a blank marks a row out. */
  readonly isExpected: boolean
  /** Most of its texts are numbers or dates. */
  readonly holdsValues: boolean
  /** By level. */
  readonly labels: readonly (TotalLabel | undefined)[]
  /** By group. */
  readonly counts: Int32Array
}

/** A column that could be added up. */
export interface Amount {
  readonly values: Float64Array
  /** The last digit that its values use, as a power of ten. */
  readonly unit: number
  /** Values so frequent that meeting one says little. */
  readonly common: ReadonlySet<number>
}

/** What marks a row out from the observations around it. Rows that are marked alike form one cohort. */
export interface Cohort {
  readonly rows: number[]
  readonly labels: readonly { readonly key: Key; readonly label: TotalLabel }[]
  readonly gaps: readonly Key[]
}

const ROWS_PROBED = 200
const MOST_SHAPES = 32
const COMMON_COUNT = 3
/** A label that more of the rows bear describes the table, as "Total population" may. */
const LARGEST_LABEL_SHARE = 0.6

function probe(values: Float64Array): number[] {
  const step = Math.ceil(values.length / ROWS_PROBED)
  const present: number[] = []
  for (let row = 0; row < values.length; row += step) if (!Number.isNaN(values[row])) present.push(values[row])
  return present
}

function groupingBy(rows: number, valueAt: (row: number) => number): Grouping {
  const known = new Map<number, number>()
  const codes = new Int32Array(rows)
  for (let row = 0; row < rows; row++) {
    const value = valueAt(row)
    const code = known.get(value)
    codes[row] = code ?? known.size
    if (code === undefined) known.set(value, known.size)
  }
  return { codes, size: known.size }
}

/** The same, quicker, for whole numbers below `limit`. */
function groupingByCode(rows: number, limit: number, codeAt: (row: number) => number): Grouping {
  const known = new Int32Array(limit).fill(-1)
  const codes = new Int32Array(rows)
  let size = 0
  for (let row = 0; row < rows; row++) {
    const code = codeAt(row)
    if (known[code] < 0) {
      known[code] = size
      size++
    }
    codes[row] = known[code]
  }
  return { codes, size }
}

export function jointGrouping(keys: readonly Grouping[], rows: number): Grouping {
  if (keys.length === 0) return { codes: new Int32Array(rows), size: 1 }
  return keys.reduce((joint, key) => {
    const pairAt = (row: number) => joint.codes[row] * key.size + key.codes[row]
    const pairs = joint.size * key.size
    return pairs <= 4 * rows ? groupingByCode(rows, pairs, pairAt) : groupingBy(rows, pairAt)
  })
}

export function unitOf(values: readonly number[]): number {
  const divides = (unit: number) => values.every((value) => Math.abs(value / unit - Math.round(value / unit)) < 1e-6)
  for (let power = Math.floor(Math.log10(Math.max(1e-9, ...values.map(Math.abs)))); power >= -9; power--) {
    if (divides(10 ** power)) return 10 ** power
  }
  return 0
}

function keyOf(field: Field, isFirst: boolean): Key | undefined {
  const { values, levels } = field
  const probed = probe(values)
  if (!levels && !probed.every(Number.isInteger)) return undefined
  const texts = levels ? probed.map((code) => levels[code]) : []
  const isPeriod = (text: string) => /^\D{0,3}(?:19|20)\d\d(?:\D.{0,6})?$/.test(text) || looksLikeDate(text)
  const isTime = levels ? isMost(texts, isPeriod) : isMost(probed, isYear)
  const isSure = isTime || levels !== undefined
  if (!isSure && !isFirst && new Set(probed).size > probed.length / 2) return undefined
  const { codes, size } = levels
    ? groupingByCode(values.length, levels.length + 1, (row) => values[row] + 1 || 0)
    : groupingBy(values.length, (row) => values[row])
  const counts = new Int32Array(size)
  for (const code of codes) counts[code]++
  const blank = values.findIndex(Number.isNaN)
  const isExpected = (isSure || isFirst) && (blank < 0 || counts[codes[blank]] < values.length / 2)
  const labels = levels?.map(totalLabelOf) ?? []
  const holdsValues = isTime || isMost(texts, isValue)
  return { ...field, codes, size, counts, isTime, isSure, isExpected, holdsValues, labels }
}

function amountOf({ values }: Field): Amount {
  const probed = probe(values)
  const frequent = [...bucketsOf(probed, (value) => value)].filter(([, same]) => same.length >= COMMON_COUNT)
  return { values, unit: unitOf(probed), common: new Set(frequent.map(([value]) => value)) }
}

export function rolesIn({ fields }: Evidence): { keys: Key[]; amounts: Amount[] } {
  const keys = fields.flatMap((field, i) => keyOf(field, i === 0) ?? [])
  const isTime = ({ values }: Field) => keys.some((key) => key.isTime && key.values === values)
  return { keys, amounts: fields.filter((field) => !field.levels && !isTime(field)).map(amountOf) }
}

/** By group: its label, 'gap' for an unexpected blank, or nothing. */
function marksOf(key: Key): (TotalLabel | 'gap' | undefined)[] {
  const { codes, values, counts, labels, size } = key
  const valueOf = new Float64Array(size)
  for (let row = 0; row < codes.length; row++) valueOf[codes[row]] = values[row]
  return Array.from(valueOf, (value, code) => {
    if (Number.isNaN(value)) return key.isExpected ? 'gap' : undefined
    const label = key.levels && labels[value]
    // Where they recur, N and SD are an answer and a state.
    const most = label?.kind === 'statistic' ? 1 : LARGEST_LABEL_SHARE * codes.length
    return counts[code] <= most ? label : undefined
  })
}

function cohortsBy(keys: readonly Key[], marks: readonly ReturnType<typeof marksOf>[], rows: number): Cohort[] {
  const cohorts = new Map<string, Cohort>()
  for (let row = 0; row < rows; row++) {
    let name = ''
    for (let i = 0; i < keys.length; i++) {
      const mark = marks[i][keys[i].codes[row]]
      if (mark) name += mark === 'gap' ? `${i},` : `${i} ${mark.kind} ${mark.word},`
    }
    if (!name) continue
    const cohort = cohorts.get(name) ?? {
      rows: [],
      labels: keys.flatMap((key, i) => {
        const label = marks[i][key.codes[row]]
        return label && label !== 'gap' ? { key, label } : []
      }),
      gaps: keys.filter((key, i) => marks[i][key.codes[row]] === 'gap'),
    }
    cohort.rows.push(row)
    cohorts.set(name, cohort)
  }
  return [...cohorts.values()]
}

export function cohortsOf(keys: readonly Key[], rows: number): Cohort[] {
  const marks = keys.map(marksOf)
  const cohorts = cohortsBy(keys, marks, rows)
  if (cohorts.length <= MOST_SHAPES) return cohorts
  // Totals come in few shapes. A word or a blank that turns up in every combination is an answer in a survey.
  keys.forEach(({ codes }, i) => {
    for (const [code, shapes] of bucketsOf(cohorts, (cohort) => codes[cohort.rows[0]])) {
      if (shapes.length > MOST_SHAPES) marks[i][code] = undefined
    }
  })
  return cohortsBy(keys, marks, rows)
}
