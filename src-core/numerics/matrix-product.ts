import { ownWorkspace } from './kernels.ts'
import { lazy } from './memo.ts'
import { type Destination, zeros } from './vectors.ts'

const HELD_DOUBLES = 2 ** 17
/** Apart from the shared workspace, which a caller may be using. */
const held = lazy(() => ownWorkspace(HELD_DOUBLES))

/** A row-major matrix. */
export interface Dense {
  readonly values: Float64Array
  readonly rows: number
  readonly columns: number
}

/** Fewer multiplications are not worth copying to the kernel, and rows of one number never are. */
const FEWEST_FOR_KERNEL = 400
const FEW_COLUMNS = 4

function addPlainProducts(left: Dense, right: Dense, sign: number, { out, at, stride }: Destination): void {
  const inner = left.columns
  const { values, rows } = left
  // The rows are short here, so the loop over them is the inner one.
  for (let j = 0; j < right.rows; j++) {
    for (let k = 0; k < inner; k++) {
      const factor = sign * right.values[j * inner + k]
      for (let i = 0; i < rows; i++) out[at + i * stride + j] += factor * values[i * inner + k]
    }
  }
}

/** Adds `sign` times the product of each row of `left` with each row of `right`, by the SIMD kernel. */
export function addRowProducts(left: Dense, right: Dense, sign: number, destination: Destination): void {
  const inner = left.columns
  if (inner < 2 || left.rows * right.rows * inner < FEWEST_FOR_KERNEL)
    return addPlainProducts(left, right, sign, destination)
  const { out, at, stride } = destination
  const count = right.rows
  const width = count + (count & 1)
  const leftAt = inner * width
  const batch = Math.min(left.rows, Math.ceil(HELD_DOUBLES / 2 / (inner + width)))
  const productsAt = leftAt + batch * inner
  const doubles = productsAt + batch * width
  const { heap, kernels } = doubles <= HELD_DOUBLES ? held() : ownWorkspace(doubles)
  const { values } = right
  for (let j = 0; j < count; j++) for (let k = 0; k < inner; k++) heap[k * width + j] = sign * values[j * inner + k]
  for (let first = 0; first < left.rows; first += batch) {
    const rows = Math.min(batch, left.rows - first)
    heap.set(left.values.subarray(first * inner, (first + rows) * inner), leftAt)
    heap.fill(0, productsAt, doubles)
    kernels.multiply(leftAt, inner, inner, 0, width, productsAt, width, rows)
    for (let i = 0; i < rows; i++) {
      const target = at + (first + i) * stride
      const source = productsAt + i * width
      for (let j = 0; j < count; j++) out[target + j] += heap[source + j]
    }
  }
}

/** The product of each row of `left` with each row of `right`, with a row for each of the former. */
export function rowProducts(left: Dense, right: Dense): Float64Array {
  const out = zeros(left.rows * right.rows)
  addRowProducts(left, right, 1, { out, at: 0, stride: right.rows })
  return out
}

function transposed({ values, rows, columns }: Dense): Dense {
  const flipped = zeros(values.length)
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) flipped[j * rows + i] = values[i * columns + j]
  return { values: flipped, rows: columns, columns: rows }
}

/** A'B, for two matrices of the same shape. */
export function columnProducts(left: Float64Array, right: Float64Array, columns: number): Float64Array {
  const rows = left.length / columns
  if (columns > FEW_COLUMNS) {
    const flipped = transposed({ values: left, rows, columns })
    return rowProducts(flipped, left === right ? flipped : transposed({ values: right, rows, columns }))
  }
  const out = zeros(columns * columns)
  for (let i = 0; i < columns; i++) {
    for (let j = 0; j < columns; j++) {
      let total = 0
      for (let at = 0; at < left.length; at += columns) total += left[at + i] * right[at + j]
      out[i * columns + j] = total
    }
  }
  return out
}
