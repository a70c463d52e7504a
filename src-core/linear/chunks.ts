// The data rows, a few at a time in the order of a layout, so that no regressor is ever held whole.
import type { Sample } from '../model/sample.ts'
import { fillRegressor, type Regressor } from '../model/terms.ts'
import { eachAlone } from '../numerics/grouping.ts'
import type { Layout } from './layout.ts'

export const CHUNK = 256

export interface Chunk {
  /** Its first place in the layout's order. */
  readonly start: number
  readonly count: number
  readonly positions: Int32Array
  readonly tableRows: Int32Array
  readonly frameRows: Int32Array
  readonly weights: Float64Array
}

/** A column's value in row i of a chunk is `values[places[i]]`. */
interface ChunkValues {
  readonly values: Float64Array
  readonly places: Int32Array
}

const IN_ORDER = eachAlone(CHUNK).codes
const ONES = new Float64Array(CHUNK).fill(1)
const room = { tableRows: new Int32Array(CHUNK), weights: new Float64Array(CHUNK), values: new Float64Array(CHUNK) }

export function eachChunk(
  { sample, order, target }: Layout & { readonly sample: Sample },
  from: number,
  to: number,
  visit: (chunk: Chunk) => void,
): void {
  const { tableRows } = room
  const { rows, weights: given } = sample
  const weights = given ? room.weights : ONES
  for (let start = from; start < to; start += CHUNK) {
    const count = Math.min(CHUNK, to - start)
    const positions = order.subarray(start, start + count)
    for (let i = 0; i < count; i++) tableRows[i] = rows[positions[i]]
    if (given) for (let i = 0; i < count; i++) weights[i] = given[positions[i]]
    visit({ start, count, positions, tableRows, frameRows: target.subarray(start, start + count), weights })
  }
}

/** A plain column is read where it lies. Any other is worked out, and holds until the next call. */
export function valuesOf({ recipes }: { readonly recipes: Regressor[] }, column: number, chunk: Chunk): ChunkValues {
  const { numbers, levels } = recipes[column]
  if (numbers.length === 1 && levels.length === 0) return { values: numbers[0], places: chunk.tableRows }
  fillRegressor(recipes[column], chunk.positions, chunk.tableRows, chunk.count, room.values, 0)
  return { values: room.values, places: IN_ORDER }
}

export function copyValues({ values, places }: ChunkValues, count: number, out: Float64Array, at: number): void {
  // Places ascend, so these are consecutive, as in a file that is sorted by cluster.
  if (places[count - 1] - places[0] === count - 1) out.set(values.subarray(places[0], places[0] + count), at)
  else for (let i = 0; i < count; i++) out[at + i] = values[places[i]]
}
