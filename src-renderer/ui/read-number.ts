export interface NumberLimits {
  readonly min?: number
  readonly max?: number
  /** Exclusive limits. */
  readonly above?: number
  readonly below?: number
  readonly whole?: boolean
}

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i
const GROUPED = /^\d{1,3}([, ]\d{3})+$/

/** NaN unless the text is plainly one number. A comma is read only in counts, where it cannot be a decimal mark. */
export function readNumber(text: string, { whole }: NumberLimits = {}): number {
  const plain = whole && GROUPED.test(text) ? text.replace(/[, ]/g, '') : text.replace('−', '-')
  return DECIMAL.test(plain) ? Number(plain) : NaN
}

export function numberProblem(text: string, limits: NumberLimits): string | undefined {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity, whole } = limits
  const value = readNumber(text, limits)
  if (whole && !Number.isSafeInteger(value)) return 'Enter a whole number.'
  if (!Number.isFinite(value)) return 'Enter a number, with a point for decimals.'
  if (value < min) return `Enter ${min.toLocaleString('en')} or more.`
  if (value > max) return `Enter ${max.toLocaleString('en')} or less.`
  if (value <= above) return `Enter more than ${above}.`
  if (value >= below) return `Enter less than ${below}.`
  return undefined
}
