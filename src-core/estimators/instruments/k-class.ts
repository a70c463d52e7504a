import { factorInPlace, smallestRatio, solveFactored } from '../../numerics/small-matrix.ts'
import { zeros } from '../../numerics/vectors.ts'

/**
 * b = H⁻¹X'(I - κM)y with H = X'(I - κM)X, from the cross products of A = [y X] net of the controls.
 * One object serves fit after fit: fill `projected`, and for LIML `total`, then call `solve`.
 */
export class KClass {
  /** A'(I - M)A. */
  readonly projected: Float64Array
  /** A'A. */
  readonly total: Float64Array
  readonly coefficients: Float64Array
  /** False for 2SLS, and for LIML with no instrument to spare, where κ is one as well. */
  readonly findsKappa: boolean
  kappa = 1
  readonly #size: number
  readonly #factor: Float64Array
  readonly #above: Float64Array
  readonly #below: Float64Array

  constructor(regressors: number, instruments: number, liml: boolean) {
    const area = (regressors + 1) ** 2
    this.#size = regressors
    this.findsKappa = liml && instruments > regressors
    this.projected = zeros(area)
    this.total = zeros(area)
    this.#above = zeros(area)
    this.#below = zeros(area)
    this.#factor = zeros(regressors ** 2)
    this.coefficients = zeros(regressors)
  }

  /** Returns the last regressor whose pivot in H is at or below `floor`, or -1 if all are identified. */
  solve(floor = 0): number {
    const { projected, total, coefficients } = this
    const size = this.#size
    const factor = this.#factor
    if (this.findsKappa) {
      for (let at = 0; at < total.length; at++) {
        this.#above[at] = projected[at]
        this.#below[at] = total[at]
      }
      // κ is the least of x'A'Ax / x'A'MAx. A'MA is singular where a regressor is its own instrument; A'A is not.
      this.kappa = 1 / (1 - smallestRatio(this.#above, this.#below, size + 1))
    }
    const { kappa } = this
    for (let i = 0; i < size; i++) {
      const row = (i + 1) * (size + 1)
      coefficients[i] = kappa * projected[row] + (1 - kappa) * total[row]
      for (let j = 0; j <= i; j++)
        factor[i * size + j] = kappa * projected[row + j + 1] + (1 - kappa) * total[row + j + 1]
    }
    const lost = factorInPlace(factor, size, floor)
    solveFactored(factor, size, coefficients)
    return lost
  }

  /** Writes one row of H⁻¹. */
  inverseRow(index: number, out: Float64Array): Float64Array {
    for (let i = 0; i < out.length; i++) out[i] = i === index ? 1 : 0
    solveFactored(this.#factor, this.#size, out)
    return out
  }
}
