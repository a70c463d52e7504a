// Leaving out cluster g turns λ into λ + δ_g, and z into z + d_g with d_g = S δ_g - S_g (λ + δ_g).
import type { Traces } from '../../inference/estimate.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { columnProducts, rowProducts } from '../../numerics/matrix-product.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, dot, dotAt, range, scale, sum, zeros } from '../../numerics/vectors.ts'
import type { Average } from './average.ts'
import { gramOf } from './comparison-fit.ts'
import type { SparseRows } from './sparse-rows.ts'

const MOST_DOUBLES = 1e7
const MOST_FACTOR_DOUBLES = 4e7
const MOST_WORK = 1e10

interface Jackknife {
  /** δ_g in row g. */
  readonly shifts: Float64Array
  /** S_g (λ + δ_g), each on its own cluster's rows. */
  readonly own: Float64Array
  /** The clusters without which the average is lost. */
  readonly pivotal: number[]
}

/** Whether the jackknife and its degrees of freedom take seconds at most. */
export function canLeaveOut({ frame, width, fits }: Average): boolean {
  const clusters = frame.cluster.count
  const widths = [...fits].map(({ design }) => design.width)
  const work = clusters * (sum(widths.map((size) => size ** 3 / 3)) + width * Math.min(clusters, width))
  const factors = clusters * sum(widths.map((size) => size ** 2))
  return clusters * width <= MOST_DOUBLES && factors <= MOST_FACTOR_DOUBLES && work <= MOST_WORK
}

function rowsOf(matrix: Float64Array, width: number): Float64Array[] {
  return range(matrix.length / width).map((g) => matrix.subarray(g * width, (g + 1) * width))
}

export const jackknifeOf = perObject((average: Average): Jackknife => {
  const shifts = zeros(average.frame.cluster.count * average.width)
  const rows = rowsOf(shifts, average.width)
  const pivotal = range(rows.length).filter((g) => !average.writeCoefficients(g, rows[g]))
  const own = average.spread(shifts, true)
  for (const row of rows) addScaled(row, -1, average.coefficients)
  return { shifts, own, pivotal }
})

/** θ(g) - θ = d_g'y for each cluster. `sums` is S'y. */
export function movesOf(average: Average, outcome: Float64Array, sums: Float64Array): Float64Array {
  const { shifts, own } = jackknifeOf(average)
  const { width, frame } = average
  return groupDots(frame.cluster, own, outcome).map((part, g) => dotAt(shifts, g * width, sums, 0, width) - part)
}

/** The product of two blocks of S, or undefined if they share no row. `places` holds the first one's row numbers. */
function productOf(left: SparseRows, right: SparseRows, places: Int32Array): Float64Array | undefined {
  if (left === right) return gramOf(left)
  let product: Float64Array | undefined
  for (let j = 0; j < right.rows.length; j++) {
    if (places[right.rows[j]] < 0) continue
    product ??= zeros(left.width * right.width)
    left.addProduct(places[right.rows[j]], right, j, 1, product)
  }
  return product
}

/** Rows of S'S δ_g, block by block. */
function pulledByBlocks({ blocks, width, frame }: Average, shifts: Float64Array): Float64Array {
  const pulled = zeros(shifts.length)
  const places = new Int32Array(frame.length).fill(-1)
  const all = [...blocks]
  for (const [place, [left, leftAt]] of all.entries()) {
    for (const [i, row] of left.rows.entries()) places[row] = i
    for (const [right, rightAt] of all.slice(place)) {
      const product = productOf(left, right, places)
      for (let at = 0; product && at < shifts.length; at += width) {
        for (let i = 0; i < left.width; i++) {
          pulled[at + leftAt + i] += dotAt(product, i * right.width, shifts, at + rightAt, right.width)
          const shift = left === right ? 0 : shifts[at + leftAt + i]
          for (let j = 0; shift !== 0 && j < right.width; j++)
            pulled[at + rightAt + j] += shift * product[i * right.width + j]
        }
      }
    }
    for (const row of left.rows) places[row] = -1
  }
  return pulled
}

/** Rows of S'S δ_g, by whichever way is cheaper. */
function pulledBy(average: Average, shifts: Float64Array): Float64Array {
  const { width, frame } = average
  const blocks = [...average.blocks.keys()]
  const byPasses = frame.cluster.count * (frame.length + 2 * sum(blocks.map(({ values }) => values.length)))
  const byBlocks = blocks.length * sum(blocks.map(({ rows }) => rows.length)) + (frame.cluster.count * width ** 2) / 4
  if (byBlocks < byPasses) return pulledByBlocks(average, shifts)
  const pulled = zeros(shifts.length)
  rowsOf(shifts, width).forEach((shift, g) => pulled.set(average.gather(average.spread(shift)), g * width))
  return pulled
}

function dotWithTranspose(matrix: Float64Array, size: number): number {
  let total = 0
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) total += matrix[i * size + j] * matrix[j * size + i]
  return total
}

/** The sum of the squares of the entries of ΔH' + HΔ'. */
function squaresOfLowRank(shifts: Float64Array, halves: Float64Array, width: number): number {
  const rows = shifts.length / width
  if (rows > 3 * width) {
    const straight = dot(columnProducts(shifts, shifts, width), columnProducts(halves, halves, width))
    return 2 * (straight + dotWithTranspose(columnProducts(shifts, halves, width), width))
  }
  const mixed = rowProducts({ values: shifts, rows, columns: width }, { values: halves, rows, columns: width })
  return 2 * (dot(mixed, mixed) + dotWithTranspose(mixed, rows))
}

/**
 * Of B_gh = d_g'd_h, relative to z'z (Hansen 2025).
 * B is a diagonal plus ΔH' + HΔ', where row g of H is S'S δ_g / 2 - S_g'S_g (λ + δ_g).
 */
export const tracesOf = perObject((average: Average): Traces => {
  const { shifts, own } = jackknifeOf(average)
  const { width, frame, weights } = average
  const halves = addScaled(scale(pulledBy(average, shifts), 0.5), -1, average.gather(own, true))
  const diagonal = groupDots(frame.cluster, own, own)
  const lowRank = diagonal.map((_, g) => 2 * dotAt(shifts, g * width, halves, g * width, width))
  const squares = dot(diagonal, diagonal) + 2 * dot(diagonal, lowRank) + squaresOfLowRank(shifts, halves, width)
  const variance = dot(weights, weights)
  return { trace: (sum(diagonal) + sum(lowRank)) / variance, traceOfSquare: squares / variance ** 2 }
})
