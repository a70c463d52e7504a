import { countOf, formatCount } from '../contract/count.ts'
import type { ConfidenceSet, Grade, TestValues } from '../contract/result.ts'

export { countOf, formatCount }

// Nothing here depends on the locale, so that the same result gives the same bytes everywhere.

const DEFAULT_DECIMALS = 3
const MAX_DECIMALS = 10
const MAX_PLAIN = 1e12

export const GRADE_NAMES: Readonly<Record<Grade, string>> = {
  reliable: 'Reliable',
  caution: 'Use with caution',
  unreliable: 'Unreliable',
  ungraded: 'Not graded',
}

/**
 * The decimals for an estimate, its standard error and its interval, given the standard error as `scale`.
 * Chosen `digits` are obeyed unless they would print the scale as zero.
 */
export function decimalsFor(scale: number | undefined, digits?: number): number {
  const size = Math.abs(scale ?? 0)
  if (size === 0 || !Number.isFinite(size)) return digits ?? DEFAULT_DECIMALS
  const leading = Math.floor(Math.log10(size))
  if (digits !== undefined && size >= 0.5 * 10 ** -digits) return digits
  return leading >= 1 ? Math.max(0, DEFAULT_DECIMALS - leading) : Math.max(digits ?? DEFAULT_DECIMALS, 1 - leading)
}

/** Fixed decimals, or powers of ten where those would be unreadable. */
export function formatFixed(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'n/a' : value > 0 ? '∞' : '-∞'
  if (decimals > MAX_DECIMALS || Math.abs(value) >= MAX_PLAIN) return value === 0 ? '0' : value.toExponential(2)
  const text = value.toFixed(decimals)
  return Number(text) === 0 ? text.replace('-', '') : text
}

/** A number on its own, with decimals that suit its size. */
export function formatNumber(value: number, digits?: number): string {
  return formatFixed(value, decimalsFor(value, digits))
}

/** Up to `significant` digits with no trailing zeros, for settings and axis ticks. */
export function formatShort(value: number, significant = 6): string {
  return String(Number(value.toPrecision(significant)))
}

export function formatGStar(gStar: number): string {
  return gStar < 1000 ? formatFixed(gStar, 1) : formatCount(gStar)
}

/** With no `decimals`, as many as the share needs: "95%", "97.5%". */
export function formatPercent(share: number, decimals?: number): string {
  return `${decimals === undefined ? formatShort(share * 100) : formatFixed(share * 100, decimals)}%`
}

export function formatDf({ df, restrictions }: Pick<TestValues, 'df' | 'restrictions'>): string {
  if (df === undefined) return ''
  const text = Number.isInteger(df) ? String(df) : formatFixed(df, df < 1 ? 2 : 1)
  return restrictions === undefined ? text : `${restrictions}, ${text}`
}

/** "[0.1, 0.5]", "(-∞, -2.0] ∪ [0.1, ∞)". */
export function formatSet(set: ConfidenceSet, decimals: number): string {
  if (set.length === 0) return 'empty'
  const piece = ([low, high]: ConfidenceSet[number]) => {
    // The decimals of an absurdly wide interval would only widen its column.
    const isHuge = decimals >= DEFAULT_DECIMALS && low !== null && high !== null && high - low > 1e6
    const end = (value: number) => formatFixed(value, isHuge ? Infinity : decimals)
    return `${low === null ? '(-∞' : `[${end(low)}`}, ${high === null ? '∞)' : `${end(high)}]`}`
  }
  return set.map(piece).join(' ∪ ')
}

export type PValue = Pick<TestValues, 'p' | 'pLower' | 'pSe' | 'draws' | 'enumerated'>

/** What a p-value is known to lie below, where it is too small to print. */
function boundOf({ p, draws }: PValue, digits = DEFAULT_DECIMALS): string | undefined {
  if (p === 0 && draws !== undefined) return `1/${draws}`
  const decimals = Math.max(digits, DEFAULT_DECIMALS)
  return p < 10 ** -decimals ? (10 ** -decimals).toFixed(decimals) : undefined
}

/** A p-value as a decimal, never as zero: "0.023", "< 0.001", or "< 1/9999" when no draw was as extreme. */
export function formatP(test: PValue, digits = DEFAULT_DECIMALS): string {
  const bound = boundOf(test, digits)
  return bound ? `< ${bound}` : formatFixed(test.p, Math.max(digits, DEFAULT_DECIMALS))
}

/** Webb's p-value interval, "4/256 to 6/256", where enumeration met ties. */
export function formatPInterval({ p, pLower, draws, enumerated }: PValue): string | undefined {
  if (!enumerated || draws === undefined || pLower === undefined || pLower === p) return undefined
  return `${Math.round(pLower * draws)}/${draws} to ${Math.round(p * draws)}/${draws}`
}

/** What belongs beside a p-value from draws: "± 0.0015", "4/256 to 6/256" or "6/256". Empty for a t test. */
export function formatPPrecision(test: PValue, errorMark = '±'): string {
  const { p, pSe, draws, enumerated } = test
  if (enumerated && draws !== undefined) return formatPInterval(test) ?? `${Math.round(p * draws)}/${draws}`
  return pSe ? `${errorMark} ${formatFixed(pSe, Math.max(4, -Math.floor(Math.log10(pSe))))}` : ''
}

/** For running text: "p = 0.023 (4/256 to 6/256)", "p = 0.041 (simulation error 0.0020)", "p < 1/9999". */
export function describeP(test: PValue, digits?: number): string {
  const value = formatP(test, digits)
  const precision = test.p === 0 ? '' : formatPPrecision(test, 'simulation error')
  return `p ${boundOf(test, digits) ? '' : '= '}${value}${precision && ` (${precision})`}`
}

export const STARS_LEGEND = '* p ≤ 0.10, ** p ≤ 0.05, *** p ≤ 0.01'

/** With few draws a p-value of zero shows only that p is below 1/draws, and earns no more stars than that. */
export function starsFor({ p, draws }: PValue): string {
  const bound = p === 0 && draws !== undefined ? 1 / draws : p
  return '*'.repeat([0.1, 0.05, 0.01].filter((level) => bound <= level).length)
}

/** Turns the hyphens of formatted numbers into minus signs, for display only: spreadsheets do not read them. */
export function typeset(figure: string): string {
  return figure.replaceAll('-', '−')
}

/** "a", "a and b", "a, b and c"; with semicolons where the items hold commas. */
export function joinWords(words: readonly string[]): string {
  if (words.length < 2) return words.join('')
  const holdsCommas = words.some((word) => word.replace(/\(.*?\)/g, '').includes(', '))
  return `${words.slice(0, -1).join(holdsCommas ? '; ' : ', ')}${holdsCommas ? ';' : ''} and ${words[words.length - 1]}`
}
