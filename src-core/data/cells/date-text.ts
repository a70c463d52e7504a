import type { DateOrder } from '../import/options.ts'

const MONTHS = 'january february march april may june july august september october november december'.split(' ')
const TIME =
  /(?:T|,?\s+|(?<=\d{4}):)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(?:z|utc|gmt|([+-])(\d\d):?(\d\d)?)?$/i
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i
const NUMERIC = /^(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})$/
const YEAR_MONTH = /^(\d{4})[-/](\d\d)$/
const DAY_NAME_YEAR = /^(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?[-/, ]*(\d{4}|\d\d)$/i
const NAME_DAY_YEAR = /^([a-z]{3,9})\.?[-/ ](\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d\d)$/i
const YEAR_NAME_DAY = /^(\d{4})[-/ ]([a-z]{3,9})[-/ ](\d{1,2})$/i
const NAME_YEAR = /^([a-z]{3,9})\.?[-/ ](\d{4})$/i
const LONGEST_DATE = 60
/** Two-digit years below this are in the 2000s, as in POSIX and R. */
const CENTURY_PIVOT = 69

/** Days since 1970-01-01, or NaN if the calendar has no such day. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const date = new Date(0)
  date.setUTCFullYear(year, month - 1, day)
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 86_400_000 : NaN
}

function daysFromParts(year: string, month: string | number, day: string): number {
  if ((year.length !== 2 && year.length !== 4) || day.length > 2) return NaN
  const century = year.length === 4 ? 0 : Number(year) < CENTURY_PIVOT ? 2000 : 1900
  return daysFromCivil(century + Number(year), Number(month), Number(day))
}

function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1
}

const SPELLINGS: readonly [RegExp, (parts: string[]) => number][] = [
  [YEAR_MONTH, ([, year, month]) => daysFromParts(year, month, '1')],
  [DAY_NAME_YEAR, ([, day, name, year]) => daysFromParts(year, monthNumber(name), day)],
  [NAME_DAY_YEAR, ([, name, day, year]) => daysFromParts(year, monthNumber(name), day)],
  [YEAR_NAME_DAY, ([, year, name, day]) => daysFromParts(year, monthNumber(name), day)],
  [NAME_YEAR, ([, name, year]) => daysFromParts(year, monthNumber(name), '1')],
]

function parseDay(text: string, order: DateOrder | undefined): number {
  const parts = NUMERIC.exec(text)
  if (parts) {
    const [, first, separator, second, third] = parts
    if (first.length === 4) return daysFromParts(first, second, third)
    // 1.2.10 is far more often a section or version number than a date.
    if (separator === '.' && third.length === 2 && first.length + second.length < 4) return NaN
    if (order === 'dmy') return daysFromParts(third, second, first)
    if (order === 'mdy') return first.length > 2 ? NaN : daysFromParts(third, first, second)
    return order === 'ymd' ? daysFromParts(first, second, third) : NaN
  }
  for (const [pattern, read] of SPELLINGS) {
    const found = pattern.exec(text)
    if (found) return read(found)
  }
  return NaN
}

function millisecondsOfDay(time: RegExpExecArray): number {
  const [, hourText, minute, second = '0', half, zoneSign, zoneHour = '0', zoneMinute = '0'] = time
  const seconds = Number(second.replace(',', '.'))
  if (Number(hourText) > (half ? 12 : 24) || Number(minute) > 59 || seconds >= 61) return NaN
  const hour = half ? (Number(hourText) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hourText)
  const zone = (zoneSign === '-' ? -1 : 1) * (Number(zoneHour) * 60 + Number(zoneMinute))
  return Math.round(((hour * 60 + Number(minute) - zone) * 60 + seconds) * 1000)
}

/** Every reader goes through whole milliseconds, so that one moment is one number whatever the format. */
export function daysFromMilliseconds(milliseconds: number): number {
  return Math.round(milliseconds) / 86_400_000
}

/** Days since 1970-01-01, or NaN. Without `order`, only spellings that have one meaning are read. */
export function parseDate(text: string, order?: DateOrder): number {
  if (text.length < 6 || text.length > LONGEST_DATE) return NaN
  const time = TIME.exec(text)
  const day = parseDay((time ? text.slice(0, time.index) : text).replace(WEEKDAY, ''), order)
  return time ? daysFromMilliseconds(day * 86_400_000 + millisecondsOfDay(time)) : day
}

export function looksLikeDate(text: string): boolean {
  return !Number.isNaN(parseDate(text, 'dmy')) || !Number.isNaN(parseDate(text, 'mdy'))
}
