import { CFB, SSF } from '@e965/xlsx'
import { viewOf } from '../bytes.ts'

// Excel has built-in date formats for Chinese, Japanese, Korean and Thai, which a file names by number alone. The
// spreadsheet library drops the numbers that it does not know, so each is replaced by that of the plain date first.

/** ECMA-376, 18.8.30. Some are a time of day in one language and a date in another; the cell's value tells which. */
const LOCAL_DATES = new Set([
  27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 77, 81,
])
const PLAIN_DATE = 14
const RECORDS = { format: 0x041e, cellStyle: 0x00e0, end: 0x000a }
const RECORD_HEADER_BYTES = 4
/** A day or a year, also in Thai letters, and the year of an era. */
const DATE_PART = /[dyวป]|mmm|bb|g+e(?!neral)|^e+[^-+]/i

/** The library gives these parts no types. */
const NUMBER_FORMATS = SSF as { is_date(format: string): boolean }
const COMPOUND_FILES = CFB as {
  read(bytes: Uint8Array, options: { type: 'array' }): object
  find(file: object, path: string): { content: ArrayLike<number> } | null
  write(file: object, options: { type: 'array' }): ArrayLike<number>
}

/** A time of day or a duration has no day or year, and stays a number of days. */
export function isDateFormat(format: string): boolean {
  const codes = format.replace(/"[^"]*"|\[[^\]]*\]|\\./g, ' ').trim()
  return DATE_PART.test(codes) && (NUMBER_FORMATS.is_date(format) || /[วป]{2}/.test(codes))
}

/** For the styles of an .xlsx file. A number that the file defines itself is not a built-in one. */
export function stylesWithPlainDates(styles: Uint8Array): Uint8Array {
  const xml = new TextDecoder().decode(styles)
  const defined = [...xml.matchAll(/<(?:\w+:)?numFmt\s[^>]*?numFmtId=["'](\d+)/g)].map(([, id]) => Number(id))
  const plain = xml.replace(/(<(?:\w+:)?xf\s[^>]*?numFmtId=["'])(\d+)/g, (whole, start: string, id: string) =>
    LOCAL_DATES.has(Number(id)) && !defined.includes(Number(id)) ? `${start}${PLAIN_DATE}` : whole,
  )
  return plain === xml ? styles : new TextEncoder().encode(plain)
}

/** For an .xls file, whose formats precede its styles, and both its sheets. */
export function compoundFileWithPlainDates(saved: Uint8Array): Uint8Array {
  const file = COMPOUND_FILES.read(saved, { type: 'array' })
  const stream = COMPOUND_FILES.find(file, '/Workbook')
  if (!stream) return saved
  const records = Uint8Array.from(stream.content)
  const view = viewOf(records)
  const defined = new Set<number>()
  let changed = false
  for (let at = 0; at + 2 * RECORD_HEADER_BYTES <= records.length;) {
    const type = view.getUint16(at, true)
    const body = at + RECORD_HEADER_BYTES
    if (type === RECORDS.end) break
    if (type === RECORDS.format) defined.add(view.getUint16(body, true))
    const format = view.getUint16(body + 2, true)
    if (type === RECORDS.cellStyle && LOCAL_DATES.has(format) && !defined.has(format)) {
      view.setUint16(body + 2, PLAIN_DATE, true)
      changed = true
    }
    at = body + view.getUint16(at + 2, true)
  }
  if (!changed) return saved
  stream.content = records
  return Uint8Array.from(COMPOUND_FILES.write(file, { type: 'array' }))
}
