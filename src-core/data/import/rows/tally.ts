import { unitOf, type Amount } from './roles.ts'

/** For each amount in turn: the sum, the sum of sizes, how many values are not zero, and how many there are. */
export type Tally = Float64Array

/** How well a row agrees with a tally of other rows. */
export interface Match {
  /** The surprise if it were chance: minus the binary logarithm of its probability, roughly. */
  readonly bits: number
  /** The amounts that agree, of those that could. */
  readonly agreeing: number
  readonly compared: number
}

/** A row may be the sum of the others, their mean, or a half, third or quarter of their sum. */
export type Relation = number | 'mean'

export const ENTRIES = 4
const EXACT = 1e-9
const DISPLAYED = 1e-6
const LARGEST_ROUNDING = 0.005
const BITS_OF_COMMON_VALUE = 2

export function addRow(tally: Tally, amounts: readonly Amount[], row: number, sign = 1, offset = 0): void {
  for (let i = 0, at = offset; i < amounts.length; i++, at += ENTRIES) {
    const value = amounts[i].values[row]
    if (Number.isNaN(value)) continue
    tally[at] += sign * value
    tally[at + 1] += sign * Math.abs(value)
    tally[at + 2] += value === 0 ? 0 : sign
    tally[at + 3] += sign
  }
}

/** The width of the range in which a published value counts as the expected one; NaN if it lies outside. */
function widthOfAgreement(value: number, expected: number, sizes: number, terms: number, unit: number): number {
  const gap = Math.abs(value - expected)
  if (gap <= EXACT * sizes) return Math.max(unit, EXACT * sizes)
  if (gap > LARGEST_ROUNDING * Math.abs(value)) return NaN
  // Each term was rounded by up to half a unit; the errors of many mostly cancel.
  const ofTerms = Math.min(unit, 1) * Math.min((terms + 1) / 2, 1.5 * Math.sqrt(terms))
  const tolerance = Math.max(ofTerms, DISPLAYED * sizes, Math.min(unitOf([value]), 1) / 2)
  return gap <= tolerance ? 2 * tolerance : NaN
}

/** The same for a value that was computed from the terms as they stand, and then rounded. */
function widthOfRounding(value: number, expected: number): number {
  const width = Math.max(Math.min(unitOf([value]), 1), DISPLAYED * Math.abs(value))
  return Math.abs(value - expected) <= (0.5 + DISPLAYED) * width ? width : NaN
}

/** Undefined if no amount agrees. An amount with fewer than `fewestTerms` values other than zero shows nothing. */
export function compare(
  row: number,
  tally: Tally,
  amounts: readonly Amount[],
  relation: Relation,
  fewestTerms: number,
): Match | undefined {
  let agreed: Map<number, number> | undefined
  let agreeing = 0
  let compared = 0
  for (let i = 0, at = 0; i < amounts.length; i++, at += ENTRIES) {
    const { values, unit, common } = amounts[i]
    const value = values[row]
    const terms = tally[at + 2]
    const divisor = relation === 'mean' ? tally[at + 3] : relation
    if (Number.isNaN(value) || (terms < fewestTerms && value === tally[at])) continue
    compared++
    if (terms < fewestTerms) continue
    const expected = tally[at] / divisor
    const width =
      relation === 'mean'
        ? widthOfRounding(value, expected)
        : widthOfAgreement(value, expected, tally[at + 1] / divisor, terms, unit)
    if (Number.isNaN(width)) continue
    agreeing++
    const bits = Math.max(0, Math.log2(Math.abs(value) / width))
    // Keyed by value, so that a column and its copy count once.
    agreed ??= new Map()
    agreed.set(value, common.has(value) ? Math.min(bits, BITS_OF_COMMON_VALUE) : bits)
  }
  if (!agreed) return undefined
  const choiceOfColumns = Math.min(agreeing, compared - agreeing) * Math.log2(compared)
  return { bits: [...agreed.values()].reduce((sum, bits) => sum + bits) - choiceOfColumns, agreeing, compared }
}
