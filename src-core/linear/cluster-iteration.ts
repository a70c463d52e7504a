// What the Krylov methods on one cluster's block have in common.
import type { EffectSolver } from './absorber.ts'
import type { BlockRequest } from './cluster-blocks.ts'

export const TOLERANCE = 1e-13
/** Eigenvalues below this belong to coefficients that the cluster alone identifies. */
export const NULL_EIGENVALUE = 1e-10
/** The relative error of a product with I - P_gg. */
const PRODUCT_ERROR = { exact: 1e-14, iterated: 1e-12 }

/**
 * Where the effects are themselves solved by iteration, the products with I - P_gg may grow coarser as the residual
 * falls (Simoncini and Szyld 2003). Each step then leaves an error of its length times the slack, and the iteration
 * ends when its residual is near their sum.
 */
export class Allowance {
  readonly #unit: number
  readonly #productError: number
  #stepLengths = 0
  #distance = 0
  #error = 0

  constructor({ isExact }: EffectSolver, length: number) {
    this.#unit = isExact ? 0 : PRODUCT_ERROR.iterated * length
    this.#productError = PRODUCT_ERROR[isExact ? 'exact' : 'iterated']
  }

  /** Long steps show small eigenvalues, which magnify errors. */
  get slack(): number {
    return this.#unit / Math.max(1, this.#stepLengths / 100)
  }

  /**
   * No residual falls below the error of a product with the solution, which is vast in a cluster that (nearly) alone
   * identifies a coefficient. Further steps would only find that eigenvalue again and again.
   */
  get floor(): number {
    return Math.max(10 * this.#error, this.#productError * this.#distance)
  }

  /** The solution moves by `stepLength` times a direction of the given length. */
  spend(stepLength: number, directionLength: number): void {
    this.#distance += stepLength * directionLength
    this.#error += stepLength * this.slack
    this.#stepLengths += stepLength
  }
}

/** One cluster's method. It leaves the vector to multiply in its rows of `probe`, and finds the product in `image`. */
export interface Iteration extends BlockRequest {
  /** Takes the product, and returns whether it wants another. */
  advance(): boolean
}

export interface Shared {
  readonly solver: EffectSolver
  readonly starts: Int32Array
  readonly probe: Float64Array
  readonly image: Float64Array
  readonly result: Float64Array
}
