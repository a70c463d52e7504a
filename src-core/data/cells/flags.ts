import { countOf } from '../../contract/count.ts'
import { mergeLevels, quoted } from '../column.ts'
import type { TextColumn } from '../table.ts'
import { looksLikeNumber } from './number-text.ts'

// Statistical agencies write a sign in place of a number that they withhold, and a flag after one that they qualify.

const SIGN = /^(?::(?: ?[a-z]{1,3}| ?@[A-Z])?|\.\.\.|…|\*{1,3}|\((?:D|NA|NM|S|T|X)\))$/
const WORD = /^(?:suppressed|unreliable|withheld|confidential|missing|not (?:applicable|available))$/i
/** Eurostat's letters, and the bracketed flags of American agencies. */
const FLAGGED = /^(.*\d)(?: ([bcdefinprsuz]{1,3})| ?\(([bcdefnprsuzEPR]{1,3}|Unreliable)\))$/
const EXAMPLES = 3
const LARGEST_CODE = 999

export function isWithheld(text: string): boolean {
  return SIGN.test(text) || WORD.test(text)
}

/** "11.98" for "11.98 p". */
export function withoutFlag(text: string): string {
  const number = FLAGGED.exec(text)?.[1]
  return number !== undefined && looksLikeNumber(number) ? number : text
}

/** "12 b" may be a house or a class, and "1.5 s" a time, unless the rest of the column shows an agency's hand. */
function showsFlags(levels: readonly string[], flagged: readonly string[]): boolean {
  if (levels.some(isWithheld) || flagged.every((text) => text.endsWith(')'))) return true
  const couldBeCodes = levels.map(withoutFlag).every((text) => /^\d+$/.test(text) && Number(text) <= LARGEST_CODE)
  const letters = new Set(flagged.map((text) => text.slice(text.lastIndexOf(' ') + 1)))
  if ([...letters].every((flag) => /^(?:e|p|ep)$/.test(flag))) return true
  return !couldBeCodes && (flagged.length < levels.length || letters.has('p') || letters.has('e'))
}

export interface Unflagged {
  readonly column: TextColumn
  /** What to tell the user if the column is then read as numbers. */
  readonly remarks: readonly string[]
}

/** The column without flags, and with withheld cells missing. `asNumbers` says that the user asked for numbers. */
export function unflag(column: TextColumn, notMissing: readonly string[] = [], asNumbers = false): Unflagged {
  const { codes, levels } = column
  const withheld = levels.filter((text) => isWithheld(text) && !notMissing.includes(text))
  const lettered = levels.filter((text) => withoutFlag(text) !== text)
  const flagged = lettered.length > 0 && (asNumbers || showsFlags(levels, lettered)) ? lettered : []
  const wordsOnly = withheld.length === levels.length && !withheld.some((text) => /^[:(]/.test(text))
  if (withheld.length + flagged.length === 0 || (wordsOnly && !asNumbers)) return { column, remarks: [] }
  const cellsWith = (texts: readonly string[]) => {
    const wanted = new Set(texts)
    const count = codes.reduce((sum, code) => sum + (code >= 0 && wanted.has(levels[code]) ? 1 : 0), 0)
    const examples = texts.slice(0, EXAMPLES).map(quoted).join(', ') + (texts.length > EXAMPLES ? ', ...' : '')
    return `${countOf(count, 'cell')} (${examples})`
  }
  const remarks: string[] = []
  if (flagged.length > 0) remarks.push(`the number was kept and its flag left out in ${cellsWith(flagged)}`)
  if (withheld.length > 0) remarks.push(`a sign for a withheld value was read as missing in ${cellsWith(withheld)}`)
  const rewrite = (text: string) => (withheld.includes(text) ? null : flagged.length > 0 ? withoutFlag(text) : text)
  return { column: mergeLevels(column, rewrite), remarks }
}
