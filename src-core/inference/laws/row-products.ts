// Products with a law's shared rows. They are the largest arrays of a law, so each panel keeps one place for them.
import type { Law } from '../../linear/laws/law.ts'
import type { LawPanel } from '../../linear/laws/panel.ts'
import { ownWorkspace, type Workspace } from '../../numerics/kernels.ts'
import type { Dense } from '../../numerics/matrix-product.ts'
import { perObject } from '../../numerics/memo.ts'
import { tiled } from '../wild/linear-forms.ts'

/** The vectors that a bootstrap's residuals are made of. */
const INGREDIENTS = { residuals: 0, leftOutResiduals: 1, direction: 2, leftOutDirection: 3 } as const
export type IngredientName = keyof typeof INGREDIENTS
const SLOTS = Object.keys(INGREDIENTS).length

class RowProducts {
  readonly #space: Workspace
  /** A slot holds coordinates, and then their products. The law's rows come after the slots, transposed. */
  readonly #productsAt: number
  readonly #slot: number
  readonly #held: (Float64Array | undefined)[] = []
  #done: boolean[] = []
  #law?: Law

  constructor({ width, patterns }: LawPanel, mostRows: number) {
    const height = Math.max(mostRows, patterns.ofCluster.length)
    this.#productsAt = height * width
    this.#slot = this.#productsAt + height * tiled(mostRows)
    this.#space = ownWorkspace(SLOTS * this.#slot + width * tiled(mostRows))
  }

  #take(law: Law): void {
    const { values, rows, columns } = law.rows.coordinates
    const { heap } = this.#space
    const stride = tiled(rows)
    const at = SLOTS * this.#slot
    for (let row = 0; row < rows; row++)
      for (let j = 0; j < columns; j++) heap[at + j * stride + row] = values[row * columns + j]
    this.#law = law
    this.#done = []
  }

  of(law: Law, name: IngredientName, { values, rows, columns }: Dense): Dense {
    if (this.#law !== law) this.#take(law)
    const { heap, kernels } = this.#space
    const slot = INGREDIENTS[name]
    const at = slot * this.#slot
    const stride = tiled(law.rows.squares.length)
    const products = heap.subarray(at + this.#productsAt, at + this.#productsAt + rows * stride)
    if (!this.#done[slot]) {
      if (this.#held[slot] !== values) heap.set(values, at)
      products.fill(0)
      kernels.multiply(at, columns, columns, SLOTS * this.#slot, stride, at + this.#productsAt, stride, rows)
      this.#held[slot] = values
      this.#done[slot] = true
    }
    return { values: products, rows, columns: stride }
  }
}

/** Beyond this many rows for each column of Q, the coordinates themselves make fewer forms. */
const MOST_ROWS_A_COLUMN = 8
const MOST_PRODUCTS = 2e6

/** The most shared rows that a law may have for its bootstraps to go by them. */
export function mostSharedRows({ width, patterns }: LawPanel): number {
  const clusters = patterns.ofCluster.length
  return Math.min(clusters + patterns.pooled, MOST_ROWS_A_COLUMN * (width + 1), Math.floor(MOST_PRODUCTS / clusters))
}

const productsOn = perObject((panel: LawPanel) => new RowProducts(panel, mostSharedRows(panel)))

/** Each row of `coordinates` times each shared row, padded at the end. It holds until another law of the panel asks. */
export function onSharedRows(law: Law, name: IngredientName, coordinates: Dense): Dense {
  return productsOn(law.panel).of(law, name, coordinates)
}
