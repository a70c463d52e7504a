import { UserError } from '../contract/errors.ts'

export type ColumnKind = 'number' | 'text' | 'date'

export interface NumberColumn {
  readonly name: string
  /** A date is days since 1970-01-01, with the time of day as its fraction. */
  readonly kind: 'number' | 'date'
  readonly label?: string
  /** NaN is missing. */
  readonly values: Float64Array
  /** Keyed by the value written as a string. */
  readonly valueLabels?: Readonly<Record<string, string>>
  /** The share of a value that its file may have cut off, where the values do not show it, as in SAS's short numbers. */
  readonly precision?: number
}

export interface TextColumn {
  readonly name: string
  readonly kind: 'text'
  readonly label?: string
  /** Index into `levels`; -1 is missing. */
  readonly codes: Int32Array
  readonly levels: readonly string[]
  /** Set when the column looks numeric but was not read so (stray words, ambiguous separators). Using it as a number raises this. */
  readonly whyNotNumber?: { readonly problem: string; readonly remedy: string }
}

export type Column = NumberColumn | TextColumn

/** What can be known of a column without its cells. */
export interface Outline {
  readonly kind: ColumnKind
  readonly label?: string
  /** False is certain. */
  readonly mayHaveLabels: boolean
}

/** Columns of equal length, loaded or computed when first asked for. Never changed once made. */
export interface Table {
  readonly rows: number
  readonly names: readonly string[]
  /** Throws a UserError for an unknown name. */
  column(name: string): Column
  /** For a known name. A table that must load a column to tell leaves this out. */
  outline?(name: string): Outline
  /** 1 for the rows that pass the filters; absent when there is no filter. */
  readonly keep?: Uint8Array
}

export function unknownColumn(name: string, names: readonly string[]): UserError {
  const similar = names.find((other) => other.toLowerCase() === name.toLowerCase())
  if (similar) return new UserError(`There is no column named "${name}".`, `Capitals count: did you mean "${similar}"?`)
  const shown = names.slice(0, 20).join(', ') + (names.length > 20 ? ', ...' : '')
  return new UserError(`There is no column named "${name}".`, `Use one of: ${shown}.`)
}

export function tableOf(columns: readonly Column[]): Table {
  const byName = new Map(columns.map((column) => [column.name, column]))
  const names = [...byName.keys()]
  const [first] = columns
  return {
    rows: !first ? 0 : first.kind === 'text' ? first.codes.length : first.values.length,
    names,
    column(name) {
      const column = byName.get(name)
      if (!column) throw unknownColumn(name, names)
      return column
    },
  }
}

/** The name as it is written in a formula or an expression. */
export function quoteName(name: string): string {
  return /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(name) ? name : `\`${name.replaceAll('`', '``')}\``
}

/** The name that an option gives, bare or in backticks. */
export function unquoteName(text: string): string {
  return /^`(?:[^`]|``)+`$/s.test(text) ? text.slice(1, -1).replaceAll('``', '`') : text
}

/** A date value as ISO text, with the time of day only when it has one. */
export function formatDate(days: number): string {
  const date = new Date(Math.round(days * 86_400_000))
  if (Number.isNaN(date.getTime())) return String(days)
  return date
    .toISOString()
    .replace(/T00:00:00\.000Z$|(\.000)?Z$/, '')
    .replace('T', ' ')
}
