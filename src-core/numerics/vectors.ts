import { BLOCK, inBlocks } from './blocks.ts'

const SLAB_LENGTH = 8192
const LARGEST_POOLED = 1024
let slab = new ArrayBuffer(0)
let slabUsed = SLAB_LENGTH

/** Entry (i, j) of a result goes to `out[at + i * stride + j]`. */
export interface Destination {
  readonly out: Float64Array
  readonly at: number
  readonly stride: number
}

/** A zeroed vector. Short ones are cut from a shared slab, because allocating them singly dominates a simulation. */
export function zeros(length: number): Float64Array {
  if (length > LARGEST_POOLED || length <= 8) return new Float64Array(length)
  if (slabUsed + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(8 * SLAB_LENGTH)
    slabUsed = 0
  }
  const vector = new Float64Array(slab, 8 * slabUsed, length)
  slabUsed += length
  return vector
}

/** The same for whole numbers. */
export function wholeZeros(length: number): Int32Array {
  if (length > 2 * LARGEST_POOLED || length <= 16) return new Int32Array(length)
  const { buffer, byteOffset } = zeros((length + 1) >> 1)
  return new Int32Array(buffer, byteOffset, length)
}

export function copyOf(vector: Float64Array): Float64Array {
  const copy = zeros(vector.length)
  copy.set(vector)
  return copy
}

/** The inner product of `length` entries starting at the two offsets. */
export function dotAt(a: Float64Array, atA: number, b: Float64Array, atB: number, length: number): number {
  if (length === 0) return 0
  // Worked out for every length, or the first odd one would throw away the compiled code of all callers.
  const last = a[atA + length - 1] * b[atB + length - 1]
  const rest = length & 1 ? last : 0
  let even = 0
  let odd = 0
  for (let i = 0; i + 1 < length; i += 2) {
    even += a[atA + i] * b[atB + i]
    odd += a[atA + i + 1] * b[atB + i + 1]
  }
  return even + odd + rest
}

const LONG = 16 * BLOCK

/** From four places at once, which reads memory twice as fast. */
function dotByQuarters(a: Float64Array, b: Float64Array, quarter: number, from: number, to: number): number {
  let first = 0
  let second = 0
  let third = 0
  let fourth = 0
  for (let i = from; i < to; i++) {
    first += a[i] * b[i]
    second += a[quarter + i] * b[quarter + i]
    third += a[2 * quarter + i] * b[2 * quarter + i]
    fourth += a[3 * quarter + i] * b[3 * quarter + i]
  }
  return first + second + third + fourth
}

function longDot(a: Float64Array, b: Float64Array): number {
  const quarter = a.length >> 2
  let total = dotAt(a, 4 * quarter, b, 4 * quarter, a.length & 3)
  inBlocks(0, quarter, (from, to) => {
    total += dotByQuarters(a, b, quarter, from, to)
  })
  return total
}

export function dot(a: Float64Array, b: Float64Array): number {
  return a.length > LONG ? longDot(a, b) : dotAt(a, 0, b, 0, a.length)
}

export function norm(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector))
}

/** Apart from `sum`, since a loop that meets many kinds of list is several times slower on each. */
function sumOfDoubles(values: Float64Array): number {
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]
  return total
}

export function sum(values: ArrayLike<number>): number {
  if (values instanceof Float64Array) return sumOfDoubles(values)
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]
  return total
}

export function largest(values: ArrayLike<number>): number {
  let most = -Infinity
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i]
  return most
}

function addScaledBlock(target: Float64Array, factor: number, source: Float64Array, from: number, to: number): void {
  for (let i = from; i < to; i++) target[i] += factor * source[i]
}

/** target += factor * source, over all entries or a range. */
export function addScaled(
  target: Float64Array,
  factor: number,
  source: Float64Array,
  from = 0,
  to = target.length,
): Float64Array {
  if (to - from <= BLOCK) addScaledBlock(target, factor, source, from, to)
  else inBlocks(from, to, addScaledBlock.bind(null, target, factor, source))
  return target
}

function scaleBlock(vector: Float64Array, factor: number, from: number, to: number): void {
  for (let i = from; i < to; i++) vector[i] *= factor
}

export function scale(vector: Float64Array, factor: number): Float64Array {
  if (vector.length <= BLOCK) scaleBlock(vector, factor, 0, vector.length)
  else inBlocks(0, vector.length, scaleBlock.bind(null, vector, factor))
  return vector
}

export function product(a: Float64Array, b: Float64Array): Float64Array {
  const result = zeros(a.length)
  for (let i = 0; i < a.length; i++) result[i] = a[i] * b[i]
  return result
}

/** The sum of `vectors[j] * factors[j]`. */
export function combine(vectors: readonly Float64Array[], factors: ArrayLike<number>): Float64Array {
  const result = zeros(vectors[0].length)
  vectors.forEach((vector, j) => addScaled(result, factors[j], vector))
  return result
}

/** Takes orthonormal directions out of a vector and adds its coordinates on them. The second pass clears rounding error. */
export function removeDirections(
  vector: Float64Array,
  directions: readonly Float64Array[],
  coordinates: Float64Array,
): void {
  for (let pass = 0; pass < 2; pass++) {
    for (let i = 0; i < directions.length; i++) {
      const coordinate = dot(directions[i], vector)
      addScaled(vector, -coordinate, directions[i])
      coordinates[i] += coordinate
    }
  }
}

export function range(length: number): number[] {
  const items: number[] = []
  for (let i = 0; i < length; i++) items.push(i)
  return items
}
