// A simulation leaves clusters out of the same controls thousands of times. For small clusters, (I - P_gg)^+ is then
// worth writing out.
import { ownWorkspace } from '../numerics/kernels.ts'
import { lazy } from '../numerics/memo.ts'
import { mapEigenvalues } from '../numerics/symmetric.ts'
import { copyOf, largest, range, sum, zeros } from '../numerics/vectors.ts'
import { ClusterBlocks } from './cluster-blocks.ts'
import { NULL_EIGENVALUE } from './cluster-iteration.ts'
import { leaveOutCosts } from './cluster-krylov.ts'
import type { Projection } from './projection.ts'

/** The sum of the cubes of the clusters' rows: about a fifth of a second. */
const MOST_WORK = 1e7

type Multiply = (vector: Float64Array) => Float64Array

const inverses = new WeakMap<Projection, () => Multiply>()

function invertBlocks(span: Projection, sizes: number[]): Float64Array[] {
  const { absorber, basis } = span
  const { starts, length } = span.frame
  const blocks = new ClusterBlocks({ absorber, basis, starts }, absorber.solverFor())
  const unit = zeros(length)
  const image = zeros(length)
  return sizes.map((size, cluster) => {
    const matrix = zeros(size * size)
    for (let j = 0; j < size; j++) {
      unit[starts[cluster] + j] = 1
      blocks.apply([{ cluster, slack: 0 }], unit, image)
      unit[starts[cluster] + j] = 0
      matrix.set(image.subarray(starts[cluster], starts[cluster + 1]), j * size)
    }
    return mapEigenvalues(matrix, size, (value) => (value > NULL_EIGENVALUE ? 1 / value : 0))
  })
}

/** Keeps symmetric blocks where the SIMD kernel can read them, after the vector and its image. */
function blockDiagonal(blocks: Float64Array[], sizes: number[]): Multiply {
  const length = sum(sizes)
  // The kernel takes columns in pairs; an odd block's last one is zero, and adds nothing to the next block's image.
  const widths = sizes.map((size) => size + (size & 1))
  const firstBlock = 2 * length + 1
  const { heap, kernels } = ownWorkspace(firstBlock + sum(sizes.map((size, g) => size * widths[g])))
  let next = firstBlock
  blocks.forEach((block, g) => {
    for (let row = 0; row < sizes[g]; row++, next += widths[g])
      heap.set(block.subarray(row * sizes[g], (row + 1) * sizes[g]), next)
  })
  return (vector) => {
    heap.fill(0, length, firstBlock).set(vector)
    for (let g = 0, from = 0, at = firstBlock; g < sizes.length; from += sizes[g], at += sizes[g] * widths[g], g++)
      kernels.multiply(from, 0, sizes[g], at, widths[g], length + from, 0, 1)
    return copyOf(heap.subarray(length, 2 * length))
  }
}

/** Says that clusters will be left out of this span many times. It is told, not counted, so that results repeat. */
export function expectRepeats(span: Projection): void {
  const { starts, cluster } = span.frame
  const sizes = range(cluster.count).map((g) => starts[g + 1] - starts[g])
  const isSmall = sum(sizes.map((size) => size ** 3)) <= MOST_WORK && span.absorber.factoringCost === 0
  if (!isSmall || 2 * largest(sizes) * span.frame.length > leaveOutCosts(span).whole) return
  inverses.set(
    span,
    lazy(() => blockDiagonal(invertBlocks(span, sizes), sizes)),
  )
}

/** As `leaveOut`; undefined unless the span's blocks are written out. */
export function leaveOutByInverses(span: Projection, vector: Float64Array): Float64Array | undefined {
  return inverses.get(span)?.()(vector)
}
