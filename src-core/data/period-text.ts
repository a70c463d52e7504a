/** Where each of some texts lies in time. Moments are on one scale, on which neighbouring periods are evenly spaced. */
export type PeriodReading =
  | {
      readonly moments: readonly number[]
      /** False for numbered names such as "S1" and "S2", which may as well be schools. */
      readonly isTime: boolean
    }
  | { readonly doubt: 'century' | 'day-or-year' | 'unknown' }

/** A year as it is written, and the place within it: month 3 of 12. */
interface Period {
  readonly year: string
  readonly part: number
  readonly parts: number
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ')
/** Winter is missing because it may begin or end its year. */
const SEASONS: Readonly<Record<string, number>> = { spring: 1, summer: 2, fall: 3, autumn: 3 }
const PARTS_A_YEAR: Readonly<Record<string, number>> = { q: 4, t: 4, h: 2, s: 2, m: 12, w: 53 }
const YEAR_WORDS =
  /\b(?:s?fy|ffy|ay|sy|cy|ty|(?:fiscal|financial|academic|school|calendar|tax) year|fiscal|year|yr|y)\b/g
const COUNTED =
  /^(?:wave|w|round|period|time|t|year|yr|y|quarter|qtr|q|month|week|wk|day|visit|session|term|semester) \d+$/
/** Beyond this they are identifiers, which are not worth the time to read. */
const MOST_PERIODS = 50_000
const YEAR = /^(?:\d\d|[12]\d{3})$/
const LONG_YEAR = /^[12]\d{3}$/

/** Lower case, with one space between runs of letters and of digits: "FY'97" is "fy 97". */
function wordsOf(text: string): string {
  return (text.toLowerCase().match(/\p{L}+|\d+/gu) ?? []).join(' ')
}

function monthOf(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(word)) + 1
}

/** "1997", and "1997-98" or "97/98" by the first year. */
function wholeYear([year, next, ...more]: string[]): Period | undefined {
  const follows = next === undefined || (YEAR.test(next) && Number(next) % 100 === (Number(year) + 1) % 100)
  return more.length === 0 && YEAR.test(year) && follows ? { year, part: 1, parts: 1 } : undefined
}

/** "Jan-97", "1997 January" and "Fall 1997". */
function namedPart(words: string[]): Period | undefined {
  const [name, year] = YEAR.test(words[0]) ? words.toReversed() : words
  if (words.length !== 2 || !YEAR.test(year)) return undefined
  if (Object.hasOwn(SEASONS, name)) return { year, part: SEASONS[name], parts: 3 }
  return monthOf(name) > 0 ? { year, part: monthOf(name), parts: 12 } : undefined
}

/** Shapes of a numbered part of a year: "Q1 1997", "1Q97", "1997Q1", "FY97/98 Q1", "01/1997" and "1997-01". */
const NUMBERED_PARTS = [
  /^(?<unit>[qthsmw])(?:tr|uarter|k|eek|onth)? (?<part>\d\d?) (?<year>\d+(?: \d+)?)$/,
  /^(?<part>\d) (?:(?:st|nd|rd|th) )?(?<unit>[qh])(?:tr|uarter|alf)? (?<year>\d\d+)$/,
  /^(?<year>\d\d+(?: \d+)?) (?<unit>[qthsmw])(?:tr|uarter|k|eek|onth)? (?<part>\d\d?)$/,
  /^(?<part>\d\d?) (?<year>\d{4})$/,
  /^(?<year>\d{4}) (?<part>\d\d?)$/,
  // With two digits each, the year is known by being no month.
  /^(?<part>\d\d?) (?<year>\d\d)$/,
  /^(?<year>\d\d) (?<part>\d\d)$/,
].map((shape) => (words: string[]): Period | undefined => {
  const { unit = 'm', part, year = '' } = shape.exec(words.join(' '))?.groups ?? {}
  const whole = wholeYear(year.split(' '))
  const parts = PARTS_A_YEAR[unit]
  return whole && Number(part) >= 1 && Number(part) <= parts ? { ...whole, part: Number(part), parts } : undefined
})

const ascending = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b)

/** The first of some two-digit years: the one after the widest gap round the century, if that gap stands out. */
function firstShortYear(years: readonly number[]): number | undefined {
  const sorted = ascending(years)
  const gaps = sorted.map((year, i) => (i === 0 ? year + 100 - sorted[sorted.length - 1] : year - sorted[i - 1]))
  const [widest, next = 0] = gaps.toSorted((a, b) => b - a)
  return widest > 2 * next ? sorted[gaps.indexOf(widest)] : undefined
}

/** Counts of parts of a year. Undefined when two-digit years leave the century open. */
function momentsOf(periods: readonly Period[]): number[] | undefined {
  const first = firstShortYear(periods.map(({ year }) => Number(year) % 100))
  const allLong = periods.every(({ year }) => LONG_YEAR.test(year))
  if (!allLong && first === undefined) return undefined
  const yearOf = (year: string): number => (allLong ? Number(year) : (Number(year) + 100 - (first ?? 0)) % 100)
  return periods.map(({ year, part, parts }) => yearOf(year) * parts + part - 1)
}

function sameOrder(a: readonly number[], b: readonly number[]): boolean {
  const order = a.map((_, i) => i).sort((i, j) => a[i] - a[j])
  return order.every((at, place) => place === 0 || b[at] >= b[order[place - 1]])
}

function isEvenlySpaced(moments: readonly number[]): boolean {
  const sorted = ascending(moments)
  return sorted.length > 2 && sorted.every((moment, i) => i < 2 || moment - sorted[i - 1] === sorted[1] - sorted[0])
}

/** "Jan-05" may be the fifth of January. It is a year if the order is the same, or if the months follow evenly. */
function mayBeDays(periods: readonly Period[], moments: readonly number[]): boolean {
  if (!periods.every(({ year, parts }) => parts === 12 && Number(year) >= 1 && Number(year) <= 31)) return false
  const asDays = periods.map(({ year, part }) => 31 * part + Number(year))
  return !sameOrder(moments, asDays) && !isEvenlySpaced(moments)
}

/** Bare pairs of digits are as often codes, where 99 is "unknown". Only 98, 99 and 00 together show years. */
function readDigitPairs(texts: readonly string[], moments: readonly number[]): PeriodReading {
  if (sameOrder(moments, texts.map(Number))) return { moments, isTime: false }
  return ['98', '99', '00'].every((year) => texts.includes(year)) ? { moments, isTime: true } : { doubt: 'century' }
}

function readCalendar(texts: readonly string[]): PeriodReading | undefined {
  const words = texts.map((text) => wordsOf(text).replace(YEAR_WORDS, '').trim().split(/ +/))
  for (const shape of [wholeYear, namedPart, ...NUMBERED_PARTS]) {
    if (!words.every(shape)) continue
    const periods = words.flatMap((item) => shape(item) ?? [])
    if (periods.some(({ parts }) => parts !== periods[0].parts)) continue
    const moments = momentsOf(periods)
    if (!moments) return { doubt: 'century' }
    if (shape !== wholeYear && words.every((item) => item.length === 2) && mayBeDays(periods, moments)) {
      return { doubt: 'day-or-year' }
    }
    return texts.every((text) => /^\d\d$/.test(text)) ? readDigitPairs(texts, moments) : { moments, isTime: true }
  }
  return undefined
}

/** One number with the same words around it, as "wave 2"; or numbers that fall in size from a year, as "2011-03-04 b". */
function readNumbered(texts: readonly string[]): PeriodReading {
  const shapes = new Set(texts.map((text) => text.replace(/\d+/g, '0')))
  if (shapes.size > 1 || texts.some((text) => /^-|^\D+\d{5,}/.test(text))) return { doubt: 'unknown' }
  const numbers = texts.map((text) => text.match(/\d+/g) ?? [])
  if (numbers.every(({ length }) => length === 1)) {
    const moments = numbers.map(Number)
    const first = numbers.every(([digits]) => digits?.length === 2) ? firstShortYear(moments) : undefined
    const isCounted = texts.every((text) => COUNTED.test(wordsOf(text)))
    // "w98", "w99", "w00" may be years, while "day 00", "day 07", "day 90" are not.
    const countsDays = texts.every((text) => /^(?:day|week|month) /.test(wordsOf(text)))
    if (!countsDays && first !== undefined && first > Math.min(...moments)) return { doubt: 'century' }
    // Counting down, as "t-2", "t-1", looks just like counting up.
    return { moments, isTime: isCounted && !texts.some((text) => text.includes('-')) }
  }
  if (!texts.every((text) => /^\d{4}\D/.test(text))) return { doubt: 'unknown' }
  const keys = numbers.map((parts) => parts.map((digits) => digits.padStart(20, '0')).join())
  const ranks = new Map([...new Set(keys)].sort().map((key, rank) => [key, rank]))
  return { moments: keys.map((key) => ranks.get(key) ?? NaN), isTime: false }
}

/** Reads texts as periods: FY97, 1997-98, 97/98, Jan-97, Q1 1997, 2011Q3, wave 2. All must have one shape. */
export function readPeriods(texts: readonly string[]): PeriodReading {
  if (
    texts.length === 0 ||
    texts.length > MOST_PERIODS ||
    !texts.every((text) => /\d/.test(text) && !text.startsWith('-'))
  )
    return { doubt: 'unknown' }
  return readCalendar(texts) ?? readNumbered(texts)
}
