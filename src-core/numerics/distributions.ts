import betainc from '@stdlib/math-base-special-betainc'

/** P(F > f) on (numerator, denominator) degrees of freedom, accurate in both tails. */
export function fUpperTail(f: number, numerator: number, denominator: number): number {
  if (f === Infinity) return 0
  const scaled = numerator * f
  return scaled > denominator
    ? betainc(denominator / (denominator + scaled), denominator / 2, numerator / 2, true, false)
    : betainc(scaled / (denominator + scaled), numerator / 2, denominator / 2, true, true)
}

/** P(T > t). The degrees of freedom may be any positive number. */
export function tUpperTail(t: number, df: number): number {
  const half = fUpperTail(t * t, 1, df) / 2
  return t >= 0 ? half : 1 - half
}

/**
 * The t with upper tail `probability` (at most one half), or Infinity beyond 1e100.
 * Bisection in logs stays accurate at the tiny degrees of freedom that G* - 1 reaches with one treated cluster.
 */
export function tCritical(probability: number, df: number): number {
  if (probability >= 0.5) return 0
  let low = -40
  let high = 230
  if (tUpperTail(Math.exp(high), df) > probability) return Infinity
  while (high - low > 1e-13) {
    const middle = (low + high) / 2
    if (tUpperTail(Math.exp(middle), df) > probability) low = middle
    else high = middle
  }
  return Math.exp((low + high) / 2)
}

/** The standard error of a share estimated from independent trials. */
export function shareError(share: number, trials: number): number {
  return Math.sqrt((share * (1 - share)) / trials)
}
