import { daysFromMilliseconds } from '../../cells/date-text.ts'
import type { NumberColumn } from '../../table.ts'
import { DAYS_FROM_1960_TO_1970 } from '../stata/dates.ts'

const DATE_FORMAT =
  /^(?:DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(?:[BE]|IS)8601DA|MONYY|YYMON|(?:WEEK|WORD)DAT[EX]|JULIAN|NLDATE[A-Z]*|EURDF(?:D[DE]|MY|W[DK]X))[\d.]*$/i
const DATETIME_FORMAT =
  /^(?:DATETIME|DATEAMPM|MDYAMPM|DT(?:DATE|MONYY|WKDATX)|(?:[BE]|IS)8601D[NTXZ]|NLDATM[A-Z]*|EURDFDT)[\d.]*$/i
/** What the last of eight bytes counts for, by the exponent: a power of 16, biased by 64. */
const UNITS = Float64Array.from({ length: 128 }, (_, exponent) => 16 ** (exponent - 64) / 2 ** 56)

/** An IBM hexadecimal float, cut to `width` bytes. The missing values . and ._ and .A to .Z are NaN. */
export function ibmNumber(bytes: Uint8Array, start: number, width: number): number {
  let fraction = 0
  for (let i = 1; i < 8; i++) fraction = 256 * fraction + (i < width ? bytes[start + i] : 0)
  const first = bytes[start]
  if (fraction === 0) return first === 0x2e || first === 0x5f || (first >= 0x41 && first <= 0x5a) ? NaN : 0
  return (first < 128 ? fraction : -fraction) * UNITS[first % 128]
}

function fitsBits(value: number, bits: number): boolean {
  return !value || Number.isInteger(value * 2 ** (bits - 1 - Math.floor(Math.log2(Math.abs(value)))))
}

/** The bits that every value is sure to have kept. On Windows and Unix, SAS cut an IEEE number before it wrote the file. */
function keptBits(values: Float64Array, width: number): number {
  const asIeee = [width - 1, width].filter((bytes) => bytes >= 3).map((bytes) => 8 * bytes - 11)
  const asIbm = 8 * (width - 1) - 3
  return Math.min(asIbm, ...asIeee.filter((bits) => values.every((value) => fitsBits(value, bits))))
}

/** SAS shortens a number by cutting it, so 0.2 is stored a little too small. This gives such decimals back. */
export function withShortPrecision(column: NumberColumn, width: number): NumberColumn {
  if (width === 8) return column
  const bits = keptBits(column.values, width)
  if (!column.values.some((value) => value % 1 || Math.abs(value) > 2 ** bits)) return column
  const precision = 2 ** (1 - bits)
  // At most one decimal of this many digits can have been cut to a given value.
  const digits = Math.max(1, Math.floor(-Math.log10(precision)))
  const values = column.values.map((value) => {
    if (!(value % 1)) return value
    const decimal = Number((value * (1 + precision / 2)).toPrecision(digits))
    return decimal / value >= 1 && decimal / value < 1 + precision ? decimal : value
  })
  return { ...column, values, precision }
}

/** Dates are days since 1960 and moments are seconds since then; undefined for any other format. */
export function asSasDate({ name, label, values }: NumberColumn, format: string): NumberColumn | undefined {
  const isMoment = DATETIME_FORMAT.test(format)
  if (!isMoment && !DATE_FORMAT.test(format)) return undefined
  const toDays = (value: number): number =>
    isMoment ? daysFromMilliseconds(1000 * (value - 86_400 * DAYS_FROM_1960_TO_1970)) : value - DAYS_FROM_1960_TO_1970
  return { name, label, kind: 'date', values: values.map(toDays) }
}
