import { readNumber } from '../../ui/read-number.ts'

/** null is missing. */
export type NewValue = number | string | null

/** What was typed as a new value: nothing, a number, the word "missing", or any other text. Codes such as 01 are text. */
export function readNewValue(typed: string): NewValue | undefined {
  const text = typed.trim()
  if (text === '') return undefined
  if (/^(?:missing|NA|\.)$/i.test(text)) return null
  const number = /^0\d/.test(text) ? NaN : readNumber(text)
  return Number.isFinite(number) ? number : text
}

export function writeNewValue(value: NewValue | undefined): string {
  return value === null ? 'missing' : String(value ?? '')
}
