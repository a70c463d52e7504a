import { lazy, perObject } from '../numerics/memo.ts'
import { Random } from '../numerics/random.ts'
import type { NumberColumn } from './table.ts'

/** Every single-precision number is told from its neighbours by this many digits. */
const SINGLE_DIGITS = 9
/** Whole numbers are exact in single precision up to here. */
const SINGLE_WHOLE = 2 ** 24
const SINGLE_SPACING = 2 ** -23

/** How far each value of a column may be from the number that it stands for. Both are worked out when first needed. */
export interface Rounding {
  /** The most that it can be. */
  readonly bound: () => Float64Array
  /** One draw of errors of that size. Columns computed from the same source share its draw, so that it can cancel. */
  readonly draw: () => Float64Array
}

/**
 * What the values show of their storage, so that it survives any file or project that keeps them. Halves and small
 * whole numbers fit single precision too, but lost nothing to it. Large whole numbers may or may not have.
 */
const storageOf = perObject((values: Float64Array): 'exact' | 'single' | 'perhaps-single' => {
  let isRounded = false
  let isLarge = false
  for (let row = 0; row < values.length; row++) {
    const value = values[row]
    if (Math.fround(value) !== value) {
      if (Number.isNaN(value)) continue
      return 'exact'
    }
    const size = Math.abs(value)
    if (Number.isInteger(value)) isLarge ||= size > SINGLE_WHOLE
    else if (!isRounded && (size > 1e4 || !Number.isInteger(16 * value))) isRounded = isLongFraction(value)
  }
  return isRounded ? 'single' : isLarge ? 'perhaps-single' : 'exact'
})

function isLongFraction(value: number): boolean {
  return Number(value.toPrecision(SINGLE_DIGITS)) !== value
}

/** The shortest decimal that single precision stores as this value: 0.1 for 0.10000000149011612. Others are unchanged. */
export function shortestSingle(value: number): number {
  if (Number.isInteger(value) || Math.fround(value) !== value || !isLongFraction(value)) return value
  for (let digits = 6; ; digits++) {
    const short = Number(value.toPrecision(digits))
    if (Math.fround(short) === value) return short
  }
}

/** Whether the column's fractions were rounded to single precision. */
export function isSingle({ kind, values }: NumberColumn): boolean {
  return kind === 'number' && storageOf(values) === 'single'
}

/** A value of the column as it was typed. */
export function typedValue({ kind, values }: NumberColumn, value: number): number {
  return kind === 'number' && !Number.isInteger(value) && storageOf(values) === 'single' ? shortestSingle(value) : value
}

/** A typed number as the column would store it. */
export function storedNumber({ values }: NumberColumn, value: number): number {
  return !Number.isInteger(value) && storageOf(values) === 'single' ? Math.fround(value) : value
}

/** Half the distance between neighbouring numbers, which is `spacing` between 1 and 2. */
function halfStep(value: number, spacing: number): number {
  return (2 ** Math.floor(Math.log2(Math.abs(value))) * spacing) / 2
}

function drawWithin(bounds: Float64Array, name: string): Float64Array {
  const random = new Random('rounding', name)
  // Between a half and the whole of the bound, either way.
  return bounds.map((bound) => {
    const share = random.uniform() - 0.5
    return bound * (share + (share < 0 ? -0.5 : 0.5))
  })
}

const known = new WeakMap<Float64Array, Rounding | undefined>()

function storedRounding({ name, kind, values, precision }: NumberColumn): Rounding | undefined {
  const storage = kind === 'date' ? 'exact' : storageOf(values)
  if (storage === 'exact' && !precision) return undefined
  const largest = lazy(() =>
    values.map((value) => (precision ? precision * Math.abs(value) : halfStep(value, SINGLE_SPACING))),
  )
  // Identifiers and counts must still compare exactly, and so must decimals that were restored at import.
  const bound = storage === 'single' && !precision ? largest : lazy(() => new Float64Array(values.length))
  return { bound, draw: lazy(() => drawWithin(largest(), name)) }
}

/** Undefined for a column at full precision. */
export function roundingOf(column: NumberColumn): Rounding | undefined {
  if (!known.has(column.values)) known.set(column.values, storedRounding(column))
  return known.get(column.values)
}

/** Records the rounding that computed values inherit, or that they have none. */
export function setRounding(values: Float64Array, rounding: Rounding | undefined): void {
  known.set(values, rounding)
}
