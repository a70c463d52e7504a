import { departure } from '../../inference/covariance.ts'
import { packedIndex, packedQuadratic } from '../../numerics/small-matrix.ts'
import { addScaled, combine, copyOf, dot, dotAt, scale, zeros } from '../../numerics/vectors.ts'
import { crossProducts, type Equation, valuesOf } from './equation.ts'
import { KClass } from './k-class.ts'

/** The vectors on which draws are recorded: MA's columns, then those that span the fitted values. */
export interface Basis {
  /** The latter, as coordinates on the instruments. */
  readonly fitted: readonly Float64Array[]
  /** The fitted values of each column of A, as multiples of them. */
  readonly onFitted: readonly Float64Array[]
  /** A'MA. */
  readonly unexplainedProducts: Float64Array
  /** The packed covariance of the parts of the clusters' terms that no weight multiplies. */
  readonly fixedMoments: Float64Array
  /** A record holds the moments of a wild bootstrap, then the cross forms, then LIML's sums of products. */
  readonly crossAt: number
  readonly totalsAt: number
  readonly size: number
}

/** The residuals under the null as multiples of A's columns. The untested coefficients come from LIML. */
function restrictedFit(equation: Equation, { unexplainedProducts }: Basis, departed: number): Float64Array {
  const { loadings, instruments } = equation
  const width = loadings.length
  const free = width - 2
  const multiples = zeros(width)
  multiples[0] = 1
  multiples[width - 1] = departed
  if (free === 0) return multiples
  const mixes = loadings.slice(0, -1).map((_, a) => (a === 0 ? multiples : zeros(width).map((__, b) => +(a === b))))
  const solver = new KClass(free, instruments.length, true)
  solver.projected.set(crossProducts(mixes.map((mix) => combine(loadings, mix))))
  const images = mixes.map((mix) => zeros(width).map((_, a) => dotAt(unexplainedProducts, a * width, mix, 0, width)))
  solver.total.set(mixes.flatMap((mix) => images.map((image) => dot(mix, image))))
  addScaled(solver.total, 1, solver.projected)
  solver.solve()
  for (let j = 0; j < free; j++) multiples[1 + j] = -solver.coefficients[j]
  return multiples
}

/** One null's samples, A* = Â + vE, and the fit of each. Matrices have a row for each column of A. */
class Refit {
  readonly #basis: Basis
  readonly #solver: KClass
  readonly #departed: number
  readonly #width: number
  readonly #count: number
  readonly #vectors: number
  /** E on the basis, Â on the fitted vectors, and Â on the instruments. */
  readonly #errors: Float64Array
  readonly #means: Float64Array
  readonly #meanLoadings: Float64Array
  /** Z'(vE) and Z'A* in the present draw. */
  readonly #drawn: Float64Array
  readonly #loadings: Float64Array
  readonly #inverseRow: Float64Array
  readonly #onVectors: Float64Array
  readonly #onFitted: Float64Array
  readonly #varying: Float64Array
  readonly #fixed: Float64Array

  constructor(equation: Equation, basis: Basis, nullValues: readonly number[]) {
    const { fitted, onFitted, unexplainedProducts } = basis
    const width = onFitted.length
    const count = equation.instruments.length
    const [departed] = departure(equation.scales, valuesOf(equation), nullValues)
    const multiples = restrictedFit(equation, basis, departed)
    const products = zeros(width).map((_, a) => dotAt(unexplainedProducts, a * width, multiples, 0, width))
    const square = dot(products, multiples)
    const shifts = onFitted.map((_, a) => scale(combine(onFitted, multiples), square > 0 ? products[a] / square : 0))
    const means = onFitted.map((whole, a) => addScaled(copyOf(whole), -1, shifts[a]))
    this.#basis = basis
    this.#solver = new KClass(width - 1, count, equation.liml)
    this.#departed = departed
    this.#width = width
    this.#count = count
    this.#vectors = width + fitted.length
    this.#errors = Float64Array.from(shifts.flatMap((shift, a) => [...shifts.map((_, b) => +(a === b)), ...shift]))
    this.#means = Float64Array.from(means.flatMap((mean) => [...mean]))
    this.#meanLoadings = Float64Array.from(means.flatMap((mean) => [...combine(fitted, mean)]))
    this.#drawn = zeros(width * count)
    this.#loadings = zeros(width * count)
    this.#inverseRow = zeros(width - 1)
    this.#onVectors = zeros(this.#vectors)
    this.#onFitted = zeros(fitted.length)
    this.#varying = zeros(count * this.#vectors)
    this.#fixed = zeros(count * fitted.length)
  }

  /** The CV1 t of the draw whose record starts at `at`. */
  statistic(records: Float64Array, at: number): number {
    this.#project(records, at)
    if (this.#solver.findsKappa) this.#total(records, at + this.#basis.totalsAt)
    if (this.#solver.solve() >= 0) return Infinity
    const numerator = this.#solver.coefficients[this.#width - 2] + this.#departed
    this.#residuals()
    const variance = this.#variance(records, at)
    return variance > 0 ? numerator / Math.sqrt(variance) : numerator < 0 ? -Infinity : Infinity
  }

  #project(records: Float64Array, at: number): void {
    const width = this.#width
    const count = this.#count
    const vectors = this.#vectors
    const errors = this.#errors
    const loadings = this.#loadings
    const { projected } = this.#solver
    for (let a = 0; a < width; a++) {
      for (let i = 0; i < count; i++) {
        let drawn = records[at + i * vectors + a]
        for (let b = width; b < vectors; b++) drawn += errors[a * vectors + b] * records[at + i * vectors + b]
        this.#drawn[a * count + i] = drawn
        loadings[a * count + i] = this.#meanLoadings[a * count + i] + drawn
      }
      for (let b = 0; b <= a; b++) {
        let entry = 0
        for (let i = 0; i < count; i++) entry += loadings[a * count + i] * loadings[b * count + i]
        projected[a * width + b] = entry
        projected[b * width + a] = entry
      }
    }
  }

  /** A*'A* is its projected part, and what the instruments leave of vE. */
  #total(records: Float64Array, at: number): void {
    const width = this.#width
    const count = this.#count
    const vectors = this.#vectors
    const errors = this.#errors
    const { projected, total } = this.#solver
    for (let a = 0; a < width; a++) {
      for (let b = 0; b <= a; b++) {
        let entry = projected[a * width + b] - dotAt(this.#drawn, a * count, this.#drawn, b * count, count)
        for (let s = 0; s < vectors; s++) {
          const left = errors[a * vectors + s]
          if (left === 0) continue
          for (let t = 0; t < vectors; t++) entry += left * errors[b * vectors + t] * records[at + packedIndex(s, t)]
        }
        total[a * width + b] = entry
        total[b * width + a] = entry
      }
    }
  }

  /** The draw's residuals A*(1, -b*), as multiples of the weighted vectors and of the fixed ones. */
  #residuals(): void {
    const { coefficients } = this.#solver
    const width = this.#width
    const vectors = this.#vectors
    const fitted = vectors - width
    for (let b = 0; b < vectors; b++) {
      let multiple = this.#errors[b]
      for (let a = 1; a < width; a++) multiple -= coefficients[a - 1] * this.#errors[a * vectors + b]
      this.#onVectors[b] = multiple
    }
    for (let p = 0; p < fitted; p++) {
      let multiple = this.#means[p]
      for (let a = 1; a < width; a++) multiple -= coefficients[a - 1] * this.#means[a * fitted + p]
      this.#onFitted[p] = multiple
    }
  }

  /** A cluster's term is h'Z_g'u*_g, where h is the tested row of H⁻¹X*'Z. */
  #variance(records: Float64Array, at: number): number {
    const width = this.#width
    const count = this.#count
    const vectors = this.#vectors
    const fitted = vectors - width
    const varying = this.#varying
    const fixed = this.#fixed
    const inverseRow = this.#solver.inverseRow(width - 2, this.#inverseRow)
    for (let i = 0; i < count; i++) {
      let weight = 0
      for (let a = 1; a < width; a++) weight += inverseRow[a - 1] * this.#loadings[a * count + i]
      for (let b = 0; b < vectors; b++) varying[i * vectors + b] = weight * this.#onVectors[b]
      for (let p = 0; p < fitted; p++) fixed[i * fitted + p] = weight * this.#onFitted[p]
    }
    let cross = 0
    for (let s = 0, row = at + this.#basis.crossAt; s < varying.length; s++, row += fixed.length)
      for (let c = 0; c < fixed.length; c++) cross += varying[s] * records[row + c] * fixed[c]
    const ofVarying = packedQuadratic(records, at + varying.length, varying)
    return ofVarying + 2 * cross + packedQuadratic(this.#basis.fixedMoments, 0, fixed)
  }
}

export function wreStatistics(equation: Equation, basis: Basis, records: Float64Array, nullValues: readonly number[]) {
  const refit = new Refit(equation, basis, nullValues)
  const statistics = new Float64Array(records.length / basis.size)
  for (let draw = 0; draw < statistics.length; draw++) statistics[draw] = refit.statistic(records, draw * basis.size)
  return statistics
}
