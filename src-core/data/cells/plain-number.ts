const ZERO = 0x30
const MINUS = 0x2d
const PLUS = 0x2b
const LOWER_E = 0x65
/** Every whole number of this many digits is a double. */
const EXACT_DIGITS = 15
/** Up to 1e22, the last power of ten that is a double. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))
const SPLITTER = 2 ** 27 + 1

/** What rounding took from a * b (Dekker's product). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a)
  const bHigh = SPLITTER * b - (SPLITTER * b - b)
  const aLow = a - aHigh
  const bLow = b - bHigh
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow
}

/** (head * shift + tail) / divisor in twice the precision; NaN if that is too near a tie to be sure of the rounding. */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const high = head * shift
  const low = productError(head, shift) + tail
  const quotient = (high + low) / divisor
  const correction = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor
  const below = quotient + correction * (1 - 1e-9)
  return below === quotient + correction * (1 + 1e-9) ? below : NaN
}

/** Numbers with an exponent or more than 15 digits. The caller has checked the digits before `digitsEnd`. */
function parseLong(bytes: Uint8Array, start: number, digitsEnd: number, end: number, decimals: number): number {
  let exponent = -decimals
  if (digitsEnd < end) {
    if ((bytes[digitsEnd] | 0x20) !== LOWER_E) return NaN
    let at = digitsEnd + 1
    const sign = bytes[at] === MINUS ? -1 : 1
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++
    if (at >= end || end - at > 4) return NaN
    let written = 0
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO
      if (digit < 0 || digit > 9) return NaN
      written = written * 10 + digit
    }
    exponent += sign * written
  }
  let head = 0
  let tail = 0
  let tailDigits = 0
  for (let at = start; at < digitsEnd; at++) {
    const digit = bytes[at] - ZERO
    if (digit < 0) continue
    if (head < POWERS[EXACT_DIGITS - 1]) head = head * 10 + digit
    else {
      tail = tail * 10 + digit
      tailDigits++
    }
  }
  let value = NaN
  if (tailDigits === 0 && Math.abs(exponent) < POWERS.length) {
    value = exponent < 0 ? head / POWERS[-exponent] : head * POWERS[exponent]
  } else if (tailDigits <= 4 && exponent <= 0 && -exponent < POWERS.length) {
    value = longQuotient(head, POWERS[tailDigits], tail, POWERS[-exponent])
  }
  if (!Number.isNaN(value)) return value
  let digits = ''
  for (let at = start; at < digitsEnd; at++) if (bytes[at] >= ZERO) digits += bytes[at] - ZERO
  value = Number(`${digits}e${exponent}`)
  return Number.isFinite(value) ? value : NaN
}

/**
 * The correctly rounded value of a cell such as -12.5 or 1e-3, without making a string of it; `mark` is the decimal
 * mark's byte. NaN for anything else, and for digits that may be an identifier.
 */
export function parsePlainNumber(bytes: Uint8Array, start: number, end: number, mark: number): number {
  const negative = bytes[start] === MINUS
  const first = negative ? start + 1 : start
  let at = first
  let digits = 0
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO
    if (digit < 0 || digit > 9) break
    digits = digits * 10 + digit
  }
  const whole = at - first
  if (whole > 1 && bytes[first] === ZERO) return NaN
  if (at === end) return whole === 0 || digits > Number.MAX_SAFE_INTEGER - 64 ? NaN : negative ? 0 - digits : digits
  let decimals = 0
  if (bytes[at] === mark) {
    for (at++; at < end; at++) {
      const digit = bytes[at] - ZERO
      if (digit < 0 || digit > 9) break
      digits = digits * 10 + digit
      decimals++
    }
  }
  if (whole + decimals === 0) return NaN
  // Both sides of the division are exact, so the quotient is correctly rounded.
  const short = at === end && whole + decimals <= EXACT_DIGITS
  if (!short && at === end && whole > EXACT_DIGITS) return NaN
  const size = short ? digits / POWERS[decimals] : parseLong(bytes, first, at, end, decimals)
  return negative ? 0 - size : size
}
