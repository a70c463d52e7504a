import { countOf } from '../../contract/count.ts'
import { dropLevels, quoted, spreadLevels } from '../column.ts'
import type { ImportNote } from '../import/types.ts'
import { formatDate, type Column, type ColumnKind, type TextColumn } from '../table.ts'
import { findTwins } from './codes.ts'
import type { Conventions } from './conventions.ts'
import { looksLikeDate } from './date-text.ts'
import {
  dateOrderDoubt,
  decimalDoubt,
  digitsDoubt,
  strayDoubt,
  twinsDoubt,
  twinsNote,
  unitDoubt,
  type Doubt,
} from './doubts.ts'
import { unflag } from './flags.ts'
import { missingRule } from './missing.ts'
import { isTruthWord, looksLikeNumber, losesDigits, parseTruth } from './number-text.ts'
import { dateReadings, firstDisputed, numberReadings } from './readings.ts'

export interface Interpreted {
  readonly column: Column
  readonly notes: readonly ImportNote[]
}

/** The value of each level (NaN for a stray word), and what stands against using them. */
interface Attempt {
  readonly kind: 'number' | 'date'
  readonly values: Float64Array
  readonly doubt?: Doubt
  readonly remark?: string
  readonly question?: ImportNote
}

const PROBED_LEVELS = 1000

export function chosenKind({ kinds }: Conventions['options'], name: string): ColumnKind | undefined {
  return kinds && Object.hasOwn(kinds, name) ? kinds[name] : undefined
}

/** A spread of the levels, to pass quickly over columns of plain words. */
function probe(levels: readonly string[]): string[] {
  const step = Math.ceil(levels.length / PROBED_LEVELS)
  return levels.filter((_, code) => code % step === 0)
}

function couldBeValues({ levels }: TextColumn): boolean {
  return levels.length <= PROBED_LEVELS || probe(levels).some((text) => /^[-+(]?\d/.test(text))
}

function tryBooleans({ levels }: TextColumn): Attempt | undefined {
  const initials = levels.length === 2 && levels.includes('T') && levels.includes('F')
  if (initials) return { kind: 'number', values: Float64Array.from(levels, (text) => (text === 'T' ? 1 : 0)) }
  const numeric = (text: string) => looksLikeNumber(text) && Number.isNaN(parseTruth(text))
  const sample = probe(levels)
  return sample.some(isTruthWord) && !sample.some(numeric)
    ? { kind: 'number', values: Float64Array.from(levels, parseTruth) }
    : undefined
}

function tryNumbers(column: TextColumn, file: Conventions, stored?: ReadonlyMap<string, number>): Attempt | undefined {
  const { name, levels } = column
  if (!probe(levels).some(looksLikeNumber)) return undefined
  const chosen = chosenKind(file.options, name) === 'number'
  const padded = chosen ? -1 : levels.findIndex((text) => /^0\d+$/.test(text))
  if (padded >= 0 && !levels.some((text) => /\D/.test(text) && looksLikeNumber(text))) {
    const values = Float64Array.from(levels, (text) => (/\D/.test(text) ? NaN : 0))
    return { kind: 'number', values, doubt: digitsDoubt(column, padded, 'it has leading zeros') }
  }
  const twins = chosen ? undefined : findTwins(column)
  if (twins?.areCodes) {
    const values = Float64Array.from(levels, (text) => (looksLikeNumber(text) ? 0 : NaN))
    return { kind: 'number', values, doubt: twinsDoubt(column, twins.codes) }
  }
  const readings = numberReadings(levels, file.options.decimal, stored)
  let { values } = readings[0]
  const disputed = firstDisputed(readings)
  if (disputed >= 0) {
    const mixed = values.some((value, code) => Number.isNaN(value) !== Number.isNaN(readings[1].values[code]))
    const plainPoints = file.commaDelimited && !levels.some((text) => text.includes(','))
    // Among comma-delimited cells a quoted "1,2" may be a list: too little to turn another column's 1.234 into 1234.
    const evident = plainPoints ? (file.decimal === 'comma' ? undefined : 'point') : file.decimal
    const mark = mixed ? undefined : evident
    const settled = readings.find(({ convention }) => convention === mark)
    if (!settled) return { kind: 'number', values, doubt: decimalDoubt(column, readings, disputed) }
    values = settled.values
  }
  const long = chosen ? -1 : levels.findIndex((text, code) => losesDigits(text, values[code]) && !stored?.has(text))
  if (long >= 0 && !values.some((value) => value % 1)) {
    return { kind: 'number', values, doubt: digitsDoubt(column, long, 'a number would lose some of its digits') }
  }
  const fits = (code: number) => !Number.isNaN(values[code])
  const styled = levels.findIndex((text, code) => fits(code) && (file.commaDelimited ? /[%(,]/ : /[%(]/).test(text))
  const shown = disputed >= 0 ? disputed : styled
  const remark = shown >= 0 ? `${quoted(levels[shown])} was read as ${values[shown]}` : undefined
  const question = twins && twinsNote(column, twins.codes)
  return { kind: 'number', values, remark, question, doubt: chosen ? undefined : unitDoubt(column, values) }
}

function tryDates(column: TextColumn, file: Conventions): Attempt | undefined {
  const { levels } = column
  if (!probe(levels).some(looksLikeDate)) return undefined
  const schoolYears = levels.every(
    (text) => /^\d{4}[-/]\d\d$/.test(text) && (+text.slice(0, 4) + 1) % 100 === +text.slice(5),
  )
  if (schoolYears) return undefined
  const readings = dateReadings(levels, file.options.dateOrder)
  const disputed = firstDisputed(readings)
  const settled = disputed < 0 ? readings[0] : readings.find(({ convention }) => convention === file.dateOrder)
  if (!settled) return { kind: 'date', values: readings[0].values, doubt: dateOrderDoubt(column, readings, disputed) }
  const { values } = settled
  const shortYear = levels.findIndex((text, code) => !/\d{4}/.test(text) && !Number.isNaN(values[code]))
  const shown = disputed >= 0 ? disputed : shortYear
  const remark = shown >= 0 ? `${quoted(levels[shown])} was read as ${formatDate(values[shown])}` : undefined
  return { kind: 'date', values, remark }
}

function countCells({ codes }: TextColumn, values: Float64Array): { fitting: number; stray: number } {
  const counts = { fitting: 0, stray: 0 }
  for (const code of codes) {
    if (code < 0) continue
    if (Number.isNaN(values[code])) counts.stray++
    else counts.fitting++
  }
  return counts
}

function asText(raw: TextColumn, file: Conventions, doubt?: Doubt): Interpreted {
  const { name, levels } = raw
  const { options } = file
  const missing = missingRule(options)
  const notes: ImportNote[] = []
  // Among two-letter codes NA may be Namibia or North America.
  const naInDoubt =
    levels.includes('NA') &&
    !options.missing?.includes('NA') &&
    !options.notMissing?.includes('NA') &&
    levels.every((text) => /^[A-Z]{2}$/.test(text) || missing.inText(text))
  const keepNA = naInDoubt && !file.usesNA
  if (naInDoubt) {
    const reading = keepNA
      ? 'kept as a code like the others. If it means missing, say so (--missing NA).'
      : 'read as missing, as elsewhere in the file. If it is a code, say so (--not-missing NA).'
    notes.push({
      column: name,
      message: `In the column "${name}", NA was ${reading}`,
      choices: [
        { label: 'NA means missing', options: { missing: ['NA'] } },
        { label: 'NA is a code', options: { notMissing: ['NA'] } },
      ],
    })
  }
  const words = levels.filter((text) => text && missing.inText(text) && !(naInDoubt && text === 'NA'))
  if (words.length > 0 && !doubt) {
    notes.push({ column: name, message: `In the column "${name}", ${words.map(quoted).join(' and ')} means missing.` })
  }
  const column = dropLevels(raw, (text) => missing.inText(text) && !(keepNA && text === 'NA'))
  if (!doubt) return { column, notes }
  const { problem, remedy, choices } = doubt
  notes.push({ column: name, message: `${problem} ${remedy}`, choices })
  return { column: { ...column, whyNotNumber: { problem, remedy } }, notes }
}

/**
 * Decides a column's kind from all of its distinct texts. What has two meanings stays text, with the reason.
 * `stored` gives the values of the cells that a spreadsheet holds as numbers.
 */
export function interpretText(raw: TextColumn, file: Conventions, stored?: ReadonlyMap<string, number>): Interpreted {
  const { name, label } = raw
  const chosen = chosenKind(file.options, name)
  if (chosen === 'text') return asText(raw, file)
  const missing = missingRule(file.options)
  const written = dropLevels(raw, missing.amongNumbers)
  const { column: present, remarks } = couldBeValues(written)
    ? unflag(written, file.options.notMissing, chosen === 'number')
    : { column: written, remarks: [] }
  const notesOf = (...texts: (string | undefined)[]) =>
    [...remarks, ...texts].flatMap((text) =>
      text ? { column: name, message: `In the column "${name}", ${text}.` } : [],
    )
  if (present.levels.length === 0) {
    return {
      column: { name, label, kind: chosen ?? 'number', values: spreadLevels(present.codes, []) },
      notes: notesOf(),
    }
  }
  for (const attemptOn of [tryBooleans, tryDates, tryNumbers]) {
    const attempt = attemptOn(present, file, stored)
    if (!attempt || (chosen && chosen !== attempt.kind)) continue
    const { kind, values, doubt, remark, question } = attempt
    const { fitting, stray } = countCells(present, values)
    const strayLevels = values.filter(Number.isNaN).length
    if (!chosen && fitting < stray && 2 * strayLevels >= values.length) continue
    if (doubt) return asText(raw, file, doubt)
    if (stray > 0 && !chosen) return asText(raw, file, strayDoubt(present, kind, values, stray))
    const lost = stray > 0 ? `${countOf(stray, 'cell')} could not be read as a ${kind} and became missing` : undefined
    return {
      column: { name, label, kind, values: spreadLevels(present.codes, values) },
      notes: [...notesOf(remark, lost), ...(question ? [question] : [])],
    }
  }
  return asText(raw, file)
}

/** Text that a Stata, SPSS or Parquet file declares as such stays text, with a hint if it looks like something else. */
export function declaredText(column: TextColumn): TextColumn {
  const sample = probe(column.levels)
  const isMost = (test: (text: string) => boolean) => sample.filter(test).length > sample.length / 2
  const kind = isMost(looksLikeNumber) ? 'number' : isMost(looksLikeDate) ? 'date' : undefined
  return kind ? { ...column, whyNotNumber: digitsDoubt(column, 0, 'the file stores it so', kind) } : column
}
