import type { NumberColumn } from './table.ts'

/** How far a gap may be from a whole number of steps, as months are from one another. */
const STEP_TOLERANCE = 0.15

/** The step that most neighbouring periods are apart, if every other gap is a multiple of it. */
function regularStep(gaps: Float64Array): number | undefined {
  const step = gaps.toSorted()[(gaps.length - 1) >> 1]

  const isMultiple = (gap: number) => gap > step / 2 && Math.abs(gap / step - Math.round(gap / step)) < STEP_TOLERANCE
  return gaps.every(isMultiple) ? step : undefined
}

/**
 * Numbers the periods of a time column from 0, so that biennial waves and monthly dates both go up by one.
 * With regular spacing, periods that no row has are counted too. Any other moment belongs to the next period.
 */
export function periodNumbering({ values }: NumberColumn): (moment: number) => number {
  const observed = Float64Array.from(new Set(values))
    .filter((value) => !Number.isNaN(value))
    .sort()
  const gaps = observed.subarray(1).map((value, i) => value - observed[i])
  const step = regularStep(gaps)
  const numbers = new Map([[NaN, NaN]])
  let period = 0
  observed.forEach((value, i) =>
    numbers.set(value, (period += i === 0 ? 0 : step ? Math.round(gaps[i - 1] / step) : 1)),
  )

  const numberOfUnobserved = (moment: number): number => {
    const before = observed.findLastIndex((value) => value < moment)
    const from = observed[Math.max(0, before)]
    const spacing = step ?? gaps[Math.min(Math.max(0, before), gaps.length - 1)] ?? 1
    const steps = Math.ceil((moment - from) / spacing - STEP_TOLERANCE)
    return (numbers.get(from) ?? NaN) + (before < 0 ? steps : Math.max(1, steps))
  }
  return (moment) => {
    let number = numbers.get(moment)
    if (number === undefined) numbers.set(moment, (number = numberOfUnobserved(moment)))
    return number
  }
}
