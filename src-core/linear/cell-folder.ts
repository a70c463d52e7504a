import { type Workspace, workspace } from '../numerics/kernels.ts'
import { CHUNK } from './chunks.ts'
import type { Layout } from './layout.ts'

/**
 * Turns the data rows of a block into its cells' weighted means and its spread rows: the triangle R of D = QR, where D
 * holds the deviations within cells. R'R = D'D, so every sum of products is kept. What is constant in a cell has
 * deviations of exactly zero. It holds the shared workspace while in use.
 */
export class CellFolder {
  readonly #layout: Pick<Layout, 'firstRow' | 'spreadStart'>
  readonly #width: number
  readonly #space: Workspace
  /** The heap holds a chunk of each column, and then these. */
  readonly #weightsAt: number
  readonly #triangleAt: number
  readonly #meansAt: number
  #block = 0

  constructor(layout: Pick<Layout, 'firstRow' | 'spreadStart'>, width: number) {
    const { firstRow, spreadStart } = layout
    const mostCells = spreadStart.reduce((most, spread, block) => Math.max(most, spread - firstRow[block]), 0)
    this.#layout = layout
    this.#width = width
    this.#weightsAt = width * CHUNK
    this.#triangleAt = this.#weightsAt + CHUNK + CHUNK / 2
    this.#meansAt = this.#triangleAt + width * width
    this.#space = workspace(this.#meansAt + mostCells * (width + 1))
  }

  start(block: number): void {
    const cells = this.#layout.spreadStart[block] - this.#layout.firstRow[block]
    this.#block = block
    this.#space.heap.fill(0, this.#triangleAt, this.#meansAt + cells * (this.#width + 1))
  }

  /** Adds at most CHUNK rows. `write` puts each column's values in the heap from the place given. */
  add(
    frameRows: Int32Array,
    weights: Float64Array,
    write: (column: number, heap: Float64Array, at: number) => void,
  ): void {
    const { heap, words, kernels } = this.#space
    const count = frameRows.length
    const padded = (count + 3) & ~3
    const first = this.#layout.firstRow[this.#block]
    const cellsAt = 2 * (this.#weightsAt + CHUNK)
    heap.set(weights, this.#weightsAt)
    for (let i = 0; i < count; i++) words[cellsAt + i] = frameRows[i] - first
    for (let j = 0; j < this.#width; j++) {
      write(j, heap, j * CHUNK)
      for (let i = count; i < padded; i++) heap[j * CHUNK + i] = 0
    }
    kernels.deviate(0, CHUNK, count, this.#width, cellsAt, this.#weightsAt, this.#meansAt)
    kernels.reflect(this.#triangleAt, 0, CHUNK, padded, this.#width)
  }

  /** Writes the block's rows of each column on the frame. */
  finish(columns: readonly Float64Array[]): void {
    const { heap } = this.#space
    const width = this.#width
    const first = this.#layout.firstRow[this.#block]
    const spread = this.#layout.spreadStart[this.#block]
    columns.forEach((column, j) => {
      for (let row = first; row < spread; row++) column[row] = heap[this.#meansAt + (row - first) * (width + 1) + 1 + j]
      for (let i = 0; i < width; i++) column[spread + i] = heap[this.#triangleAt + i * width + j]
    })
  }
}
