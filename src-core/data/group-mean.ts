import { UserError } from '../contract/errors.ts'
import { requireNumbers } from './column.ts'
import { groupsOf } from './keys.ts'
import type { Column, NumberColumn } from './table.ts'

export interface MeanOptions {
  readonly weights?: Column
  /** Each row gets the mean of the others in its group. */
  readonly leaveOut?: boolean
  /** Only these rows count, and the others get no mean. */
  readonly keep?: Uint8Array
}

function weightsOf(column: Column): Float64Array {
  const { values } = requireNumbers(column)
  if (!values.some((weight) => weight < 0)) return values
  throw new UserError(`The weights in "${column.name}" include negative numbers.`, 'Choose other weights, or none.')
}

/** For each row, the mean of the values in its group. A row whose own value is missing gets it too. */
export function groupMeans(column: Column, by: readonly Column[], options: MeanOptions = {}): NumberColumn {
  const { values, kind } = requireNumbers(column)
  const weights = options.weights && weightsOf(options.weights)
  const weightAt = (row: number) => (Number.isNaN(values[row]) ? 0 : weights ? weights[row] || 0 : 1)
  const { codes, count } = groupsOf(by, values.length, options.keep)
  // Sums are of distances from a group's first value, so that a constant is its own mean exactly.
  const firsts = new Float64Array(count)
  const sums = new Float64Array(count)
  const totals = new Float64Array(count)
  const sizes = new Int32Array(count)
  for (let row = 0; row < values.length; row++) {
    const group = codes[row]
    const weight = weightAt(row)
    if (group < 0 || weight === 0) continue
    if (sizes[group] === 0) firsts[group] = values[row]
    sums[group] += weight * (values[row] - firsts[group])
    totals[group] += weight
    sizes[group]++
  }
  const means = values.map((value, row) => {
    const group = codes[row]
    const own = options.leaveOut ? weightAt(row) : 0
    if (group < 0 || sizes[group] === (own > 0 ? 1 : 0)) return NaN
    const ownSum = own > 0 ? own * (value - firsts[group]) : 0
    return firsts[group] + (sums[group] - ownSum) / (totals[group] - own)
  })
  return { name: '', kind, values: means }
}
