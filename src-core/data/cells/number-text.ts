import type { DecimalMark } from '../import/options.ts'

export const CURRENCY = /^[$€£¥₹]\s?|\s?[$€£¥₹]$/u
const LONGEST_NUMBER = 400
const COULD_BE_NUMBER = /^[-+−–($€£¥₹.,\d]/u

function numberPattern(decimal: string, separators: string): RegExp {
  const thousands = `[1-9]\\d{0,2}([${separators}])\\d{3}(?:\\1\\d{3})*`
  const lakhs = decimal === '.' ? '|[1-9]\\d?(?:,\\d\\d)+,\\d{3}' : ''
  return new RegExp(`^(?:(?:\\d+|${thousands}${lakhs})(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[-+]?\\d+)?$`, 'i')
}

const PATTERNS = {
  point: numberPattern('.', ",'’ \u00a0\u202f\u2009"),
  comma: numberPattern(',', ".'’ \u00a0\u202f\u2009"),
}

/** A number as people write it (1,234.5, 1 234,5, −3, (3), $5, 12%), or NaN. */
export function parseNumber(text: string, decimal: DecimalMark): number {
  if (text.length > LONGEST_NUMBER || !COULD_BE_NUMBER.test(text)) return NaN
  const bracketed = text.startsWith('(') && text.endsWith(')')
  const [sign] = /^[$€£¥₹]?\s?[-+−–]/u.exec(text) ?? ['']
  const unsigned = (bracketed ? text.slice(1, -1) : text.slice(sign.length)).replace(CURRENCY, '')
  const digits = unsigned.replace(/\s?%$/, '')
  if (!PATTERNS[decimal].test(digits)) return NaN
  const plain =
    decimal === 'point' ? digits.replace(/[^-+.\de]/gi, '') : digits.replace(/[^-+,\de]/gi, '').replace(',', '.')
  // Shifting the exponent, unlike dividing by 100, makes 7.1% exactly the number that 0.071 is.
  const size = Number(digits === unsigned ? plain : `${plain}e-2`)
  if (!Number.isFinite(size)) return NaN
  return bracketed || (sign && !sign.endsWith('+')) ? 0 - size : size
}

export function looksLikeNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, 'point')) || !Number.isNaN(parseNumber(text, 'comma'))
}

/** Digits that a number would not keep: leading zeros, or more of them than a double holds. */
export function looksLikeIdentifier(text: string): boolean {
  return /^0\d+$/.test(text) || (/^\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text)))
}
