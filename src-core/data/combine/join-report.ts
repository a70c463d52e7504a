import { countOf, formatCount } from '../../contract/count.ts'
import type { Grouping } from '../../numerics/grouping.ts'
import { tidyText } from '../cells/tidy-text.ts'
import { quoted } from '../column.ts'
import { keyText } from '../keys.ts'
import { skeleton } from '../look-alikes.ts'
import { listSome } from '../step-result.ts'
import type { Column } from '../table.ts'
import type { KeyPair } from './key-pair.ts'

const MOST_KEYS_LISTED = 50
const MOST_NAMES_COMPARED = 100_000

/** The rows of one table that have no partner in the other. */
export interface Unmatched {
  readonly rows: number
  /** How many of those rows have a missing key. */
  readonly withoutKey: number
  /** How many entries `listed` would have in full. */
  readonly keys: number
  /** A value that the other table lacks altogether is listed once, and not with each value of the other keys. */
  readonly listed: readonly { readonly key: string; readonly rows: number }[]
}

/** Of the rows that pass the filters. */
export interface JoinReport {
  readonly rows: number
  readonly matched: number
  readonly unmatched: Unmatched
  /** The rows of the second table that no row takes. */
  readonly unused: Unmatched
  /** Pairs of unmatched names that differ only in capitals, accents or punctuation. */
  readonly lookAlikes: readonly string[]
  /** How keys of different kinds were compared, and which columns were renamed. */
  readonly remarks: readonly string[]
}

/** One table's rows among the codes that both share. */
export interface Side {
  readonly columns: readonly Column[]
  readonly start: number
  readonly rows: number
  readonly keep?: Uint8Array
}

function occurringIn({ start, rows, keep }: Side, { codes, count }: Grouping): Uint8Array {
  const occurs = new Uint8Array(count)
  for (let row = 0; row < rows; row++) if (keep?.[row] !== 0 && codes[start + row] >= 0) occurs[codes[start + row]] = 1
  return occurs
}

export function unmatchedIn(side: Side, other: Side, keys: readonly Grouping[], combined: Grouping): Unmatched {
  // Each key alone, then all together: a row is put down to the first of these that the other table lacks.
  const causes = [...keys, combined].map((grouping, place) => ({
    codes: grouping.codes,
    columns: place < keys.length ? [side.columns[place]] : side.columns,
    inOther: occurringIn(other, grouping),
    counts: new Int32Array(grouping.count),
  }))
  const whole = causes[keys.length]
  const firsts: { cause: typeof whole; row: number }[] = []
  const totals = { rows: 0, withoutKey: 0, keys: 0 }
  for (let row = 0; row < side.rows; row++) {
    const at = side.start + row
    if (side.keep?.[row] === 0 || (whole.codes[at] >= 0 && whole.inOther[whole.codes[at]])) continue
    totals.rows++
    if (whole.codes[at] < 0) {
      totals.withoutKey++
      continue
    }
    const cause = causes.find(({ codes, inOther }) => !inOther[codes[at]]) ?? whole
    cause.counts[cause.codes[at]]++
    if (cause.counts[cause.codes[at]] > 1) continue
    totals.keys++
    if (firsts.length < MOST_KEYS_LISTED) firsts.push({ cause, row })
  }
  const listed = firsts.map(({ cause, row }) => ({
    key: keyText(cause.columns, row),
    rows: cause.counts[cause.codes[side.start + row]],
  }))
  return { ...totals, listed }
}

export function lookAlikesIn({ names }: KeyPair): string[] {
  if (!names || names.some(({ length }) => length > MOST_NAMES_COMPARED)) return []
  const [own, other] = names
  const exact = new Set(other.map(tidyText))
  const bySkeleton = new Map(other.map((name) => [skeleton(name), name]))
  return own.flatMap((name) => {
    const twin = exact.has(tidyText(name)) ? undefined : bySkeleton.get(skeleton(name))
    return twin === undefined ? [] : [`${quoted(name)} and ${quoted(twin)}`]
  })
}

function describeUnmatched({ withoutKey, keys, listed }: Unmatched): string {
  const named = listed.map(({ key }) => key)
  const causes = [
    keys > 0 && listSome(named, keys, '; '),
    withoutKey > 0 && `${countOf(withoutKey, 'row')} with a missing key`,
  ]
  return causes.filter(Boolean).join('; ')
}

export function lookAlikeAdvice(lookAlikes: readonly string[]): string {
  return `Some names look alike but did not match: ${listSome(lookAlikes, lookAlikes.length, '; ')}. If they mean the same, match names that look alike (--merge-names with the key).`
}

export function joinNotes(
  { rows, matched, unmatched, unused, lookAlikes, remarks }: JoinReport,
  file: string,
): string[] {
  return [
    `Matched ${formatCount(matched)} of ${countOf(rows, 'row')} with "${file}".`,
    unmatched.rows > 0 &&
      `No match for ${countOf(unmatched.rows, 'row')}, kept with the new columns missing: ${describeUnmatched(unmatched)}.`,
    unused.rows > 0 && `Not used: ${countOf(unused.rows, 'row')} of "${file}": ${describeUnmatched(unused)}.`,
    lookAlikes.length > 0 && lookAlikeAdvice(lookAlikes),
    ...remarks,
  ].filter((note) => note !== false)
}
