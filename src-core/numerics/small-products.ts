import { ownWorkspace } from './kernels.ts'
import { copyOf } from './vectors.ts'

/** Square matrices of one size, kept where the SIMD kernel can read them. A vector multiplies them from the left. */
export class KeptMatrices {
  readonly #size: number
  /** The kernel takes columns in pairs; an odd matrix's last one is zero, and adds nothing to the next image. */
  readonly #stride: number
  readonly #imagesAt: number
  readonly #matricesAt: number
  readonly #space: ReturnType<typeof ownWorkspace>

  /** A call gives at most `mostImages` images. */
  constructor(matrices: readonly Float64Array[], size: number, mostImages: number) {
    this.#size = size
    this.#stride = size + (size & 1)
    this.#imagesAt = mostImages * size
    this.#matricesAt = 2 * this.#imagesAt + 1
    this.#space = ownWorkspace(this.#matricesAt + matrices.length * size * this.#stride)
    matrices.forEach((matrix, m) => {
      for (let j = 0; j < size; j++)
        this.#space.heap.set(
          matrix.subarray(j * size, (j + 1) * size),
          this.#matricesAt + (m * size + j) * this.#stride,
        )
    })
  }

  /** Image i is vector i times matrix `chosen[i]`. The vectors lie end to end; a single one serves for all. */
  times(vectors: Float64Array, chosen: Int32Array): Float64Array {
    const { heap, kernels } = this.#space
    const size = this.#size
    const step = vectors.length > size ? size : 0
    const end = this.#imagesAt + chosen.length * size
    heap.fill(0, this.#imagesAt, end).set(vectors)
    for (let i = 0; i < chosen.length; i++) {
      const matrixAt = this.#matricesAt + chosen[i] * size * this.#stride
      kernels.multiply(i * step, 0, size, matrixAt, this.#stride, this.#imagesAt + i * size, 0, 1)
    }
    return copyOf(heap.subarray(this.#imagesAt, end))
  }
}
