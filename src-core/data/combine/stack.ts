import { lazy } from '../../numerics/memo.ts'
import { changeKind } from '../cells/change-kind.ts'
import { encodeText, mergeLevels, numberText } from '../column.ts'
import { isSingle, type Rounding, roundingOf, setRounding, shortestSingle } from '../precision.ts'
import type { Column, NumberColumn, Outline, TextColumn } from '../table.ts'
import { isAllLabelled, labelsDiffer, labelsHaveMoved } from './labels.ts'

/** A column whose cells go to the rows start, start + stride, and so on. Rows that no part fills are missing. */
export interface Part<Kind extends Column = Column> {
  readonly column: Kind
  readonly start: number
  readonly stride: number
}

export interface Stacked {
  readonly column: Column
  /** What the parts disagreed in, so that numbers had to become text. */
  readonly conflict?: 'kinds' | 'labels'
}

const holdsValues = (column: Column): boolean =>
  column.kind === 'text' ? column.codes.some((code) => code >= 0) : column.values.some((value) => !Number.isNaN(value))

type Cells = (column: NumberColumn) => Float64Array | undefined

function spread(parts: readonly Part<NumberColumn>[], target: Float64Array, cellsOf: Cells): Float64Array {
  for (const { column, start, stride } of parts) {
    const cells = cellsOf(column) ?? []
    for (let row = 0; row < cells.length; row++) target[start + row * stride] = cells[row]
  }
  return target
}

function stackNumbers(parts: readonly Part<NumberColumn>[], rows: number): NumberColumn {
  const columns = parts.map(({ column }) => column)
  // Beside full precision, a single-precision 0.2 would no longer equal 0.2.
  const isMixed = columns.some(({ values }) => values.some((value) => Math.abs(Math.fround(value) - value) > 0))
  const values = spread(parts, new Float64Array(rows).fill(NaN), (column) =>
    isMixed && isSingle(column) ? column.values.map(shortestSingle) : column.values,
  )
  const errors = (part: keyof Rounding) =>
    lazy(() => spread(parts, new Float64Array(rows), (column) => roundingOf(column)?.[part]()))
  setRounding(values, columns.some(roundingOf) ? { bound: errors('bound'), draw: errors('draw') } : undefined)
  const labels = columns.toReversed().flatMap(({ valueLabels = {} }) => Object.entries(valueLabels))
  return { ...columns[0], values, valueLabels: labels.length > 0 ? Object.fromEntries(labels) : undefined }
}

/** A number takes the spelling that the text parts have for it, so that 6 and "06" stay one group. */
function asText(column: Column, spellings: ReadonlyMap<string, string>): TextColumn {
  if (column.kind === 'text') return column
  const byLabel = changeKind(column, 'text') as TextColumn
  if (column.kind === 'date') return byLabel
  const isSpeltInDigits = spellings.size > 0 && column.values.some((value) => spellings.has(String(value)))
  if (column.valueLabels && !isSpeltInDigits) return byLabel
  const { name, values } = column
  const digits = encodeText(values.length, (row) => (Number.isNaN(values[row]) ? null : numberText(values[row])))
  // Codes of one width set it for the others too, since a later file may have "01" where this one has 1.
  const [width = 0, ...otherWidths] = new Set([...spellings.values()].map(({ length }) => length))
  const hasZeros = [...spellings].some(([number, spelling]) => number !== spelling)
  const padded = (level: string) =>
    hasZeros && otherWidths.length === 0 && /^\d+$/.test(level) ? level.padStart(width, '0') : level
  return mergeLevels({ name, kind: 'text', ...digits }, (level) => spellings.get(level) ?? padded(level))
}

function stackText(parts: readonly Part[], rows: number, name: string): TextColumn {
  const columns = parts.map(({ column }) => column)
  const written = columns.filter((column) => column.kind === 'text')
  const hasNumbers = written.length < columns.length
  const codesInDigits = hasNumbers ? written.flatMap(({ levels }) => levels.filter((level) => /^\d+$/.test(level))) : []
  const spellings = new Map(codesInDigits.map((level) => [level.replace(/^0+(?=\d)/, ''), level]))
  const texts = columns.map((column) => asText(column, spellings))
  const allLevels = texts.flatMap(({ levels }) => levels)
  const { codes: shared, levels } = encodeText(allLevels.length, (place) => allLevels[place])
  const codes = new Int32Array(rows).fill(-1)
  let offset = 0
  for (const [place, { start, stride }] of parts.entries()) {
    const own = texts[place].codes
    for (let row = 0; row < own.length; row++)
      if (own[row] >= 0) codes[start + row * stride] = shared[offset + own[row]]
    offset += texts[place].levels.length
  }
  const mixed = {
    problem: `The column "${name}" was put together from columns of different kinds, so it holds text.`,
    remedy: 'Give them one kind when the files are read (--kind), or change the kind of this column.',
  }
  const hadPlainNumbers = columns.some((column) => column.kind !== 'text' && !column.valueLabels)
  const whyNotNumber = written.find((column) => column.whyNotNumber)?.whyNotNumber
  return { name, kind: 'text', codes, levels, whyNotNumber: whyNotNumber ?? (hadPlainNumbers ? mixed : undefined) }
}

/** Codes that mean different things in different parts must not be pooled. */
function codesConflict(columns: readonly NumberColumn[]): boolean {
  const labelled = columns.filter(({ valueLabels }) => valueLabels)
  let [known] = labelled
  for (const column of labelled.slice(1)) {
    if (labelsHaveMoved(known, column) || labelsDiffer(known, column)) return labelled.every(isAllLabelled)
    known = { ...known, valueLabels: { ...column.valueLabels, ...known.valueLabels } }
  }
  return false
}

const isNumeric = (part: Part): part is Part<NumberColumn> => part.column.kind !== 'text'

/** One column of `rows` rows from several. A part with no values has no say in its kind. */
export function stackColumns(given: readonly Part[], rows: number, name: string): Stacked {
  const filled = given.filter(({ column }) => holdsValues(column))
  const parts = filled.length > 0 ? filled : given.slice(0, 1)
  const asWords = (conflict?: Stacked['conflict']) => ({ column: stackText(parts, rows, name), conflict })
  if (parts.some(({ column }) => column.kind !== parts[0].column.kind)) return asWords('kinds')
  if (!parts.every(isNumeric)) return asWords()
  if (codesConflict(parts.map(({ column }) => column))) return asWords('labels')
  return { column: { ...stackNumbers(parts, rows), name } }
}

/** Whether columns of these outlines stack without a conflict, so that their cells need not be read to tell. */
export function stackPlainly(outlines: readonly Outline[]): boolean {
  const labelled = outlines.filter(({ mayHaveLabels }) => mayHaveLabels)
  return labelled.length < 2 && outlines.every(({ kind }) => kind === outlines[0].kind)
}

export function conflictNote(name: string, conflict: Stacked['conflict'], where: string): string[] {
  if (conflict === 'kinds') return [`"${name}" is not of the same kind in ${where}, so it now holds text.`]
  if (conflict === 'labels') {
    return [`The numbers in "${name}" do not have the same labels in ${where}, so it now holds the labels as text.`]
  }
  return []
}
