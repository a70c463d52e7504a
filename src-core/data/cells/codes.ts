import type { TextColumn } from '../table.ts'

/** Two levels that are one number, as 1.1 and 1.10 are. */
export interface Twins {
  readonly codes: readonly [number, number]
  /** The column shows that they are codes. Otherwise they may be one measurement, written in two ways. */
  readonly areCodes: boolean
}

const TWO_PARTS = /^(\d+)[.,](\d+)$/
/** A section or an item is not numbered 0.5, 1.0 or 1.05. */
const MEASURED = /^0[.,]|[.,]0|\de/i
/** Up to here, items are believed without those between 10 and them. */
const FEW_ITEMS = 20

export function showsMeasurement(text: string): boolean {
  return MEASURED.test(text) || /^-.*[.,]/.test(text)
}

/** The first two levels that differ only in the zeros that `shorten` removes. */
function firstTwins(levels: readonly string[], shorten: (text: string) => string): [number, number] | undefined {
  const padded = [...levels.keys()].filter((code) => shorten(levels[code]) !== levels[code])
  if (padded.length === 0) return undefined
  const byShortForm = new Map(padded.map((code) => [shorten(levels[code]), code]))
  for (let code = 0; code < levels.length; code++) {
    const twin = byShortForm.get(shorten(levels[code]))
    if (twin !== undefined && twin !== code) return [code, twin]
  }
  return undefined
}

const withoutLeadingZeros = (text: string) => (text[0] === '0' ? text.replace(/^0+(?=\d)/, '') : text)
const withoutTrailingZeros = (text: string) => (text.endsWith('0') ? text.replace(/([.,]\d*[1-9])0+$/, '$1') : text)

export function hasTrailingTwins(levels: readonly string[]): boolean {
  return firstTwins(levels, withoutTrailingZeros) !== undefined
}

/** Whether the parts after the mark count items, as 1 to 12 do and 10, 25, 50, 75 do not. */
function countsItems(levels: readonly string[]): boolean {
  const items = new Set(levels.flatMap((text) => TWO_PARTS.exec(text)?.[2] ?? []).map(Number))
  const last = [...items].reduce((most, item) => Math.max(most, item), 0)
  return last <= FEW_ITEMS || items.size > 0.6 * last
}

/** Levels that would merge if the column were read as numbers, unless they are plainly measurements. */
export function findTwins({ codes, levels }: TextColumn): Twins | undefined {
  const padded = firstTwins(levels, withoutLeadingZeros)
  if (padded) return { codes: padded, areCodes: true }
  const twins = firstTwins(levels, withoutTrailingZeros)
  if (!twins) return undefined
  const rowsWith = (wanted: number) => codes.reduce((count, code) => count + (code === wanted ? 1 : 0), 0)
  const [rarer, commoner] = twins.map(rowsWith).sort((a, b) => a - b)
  const repeats = rarer > 1 && codes.length - rowsWith(-1) >= 2 * levels.length
  const stem = withoutTrailingZeros(levels[twins[0]]).slice(0, -1)
  const runsToTen = 4 * rarer >= commoner && [...'23456789'].every((item) => levels.includes(stem + item))
  if ((repeats || runsToTen) && !levels.some(showsMeasurement) && countsItems(levels)) {
    return { codes: twins, areCodes: true }
  }
  return repeats && !levels.some((text) => /^-.*[.,]|^0[.,]/.test(text)) ? { codes: twins, areCodes: false } : undefined
}
