import type { DecimalMark } from '../import/options.ts'

export const CURRENCY = /^[$€£¥₹]\s?|\s?[$€£¥₹]$/u
const LONGEST_NUMBER = 400
const COULD_BE_NUMBER = /^[-+−–($€£¥₹.,\d－．０-９]/u

function numberPattern(decimal: string, separators: string): RegExp {
  const thousands = `[1-9]\\d{0,2}([${separators}])\\d{3}(?:\\1\\d{3})*`
  const lakhs = decimal === '.' ? '|[1-9]\\d?(?:,\\d\\d)+,\\d{3}' : ''
  return new RegExp(`^(?:(?:\\d+|${thousands}${lakhs})(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[-+]?\\d+)?$`, 'i')
}

const PATTERNS = {
  point: numberPattern('.', ",'’ \u00a0\u202f\u2009"),
  comma: numberPattern(',', ".'’ \u00a0\u202f\u2009"),
}

/** A number as people write it (1,234.5, 1 234,5, −3, 3-, (3), $5, 12%), or NaN. */
export function parseNumber(written: string, decimal: DecimalMark): number {
  if (written.length > LONGEST_NUMBER || !COULD_BE_NUMBER.test(written)) return NaN
  if (/^\d{1,30}$/.test(written)) return Number(written)
  const text = written.replace(/[，-．０-９]/g, (wide) => wide.normalize('NFKC')).replace(/^(\d.*)-$/, '-$1')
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

/** 1 or 0 for TRUE and FALSE as spreadsheets write them, and for those digits; otherwise NaN. */
export function parseTruth(text: string): number {
  return /^(?:true|wahr|vrai|1)$/i.test(text) ? 1 : /^(?:false|falsch|faux|0)$/i.test(text) ? 0 : NaN
}

export function isTruthWord(text: string): boolean {
  return text.length > 1 && !Number.isNaN(parseTruth(text))
}

export function looksLikeNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, 'point')) || !Number.isNaN(parseNumber(text, 'comma'))
}

/** Whether the text spells out a whole number with more digits than a double holds. */
export function losesDigits(text: string, value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && !/e/i.test(text)
}
