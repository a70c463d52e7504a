import { addGroupDotsToColumn } from '../numerics/group-sums.ts'
import { type Grouping, isNested, oneGroup } from '../numerics/grouping.ts'
import { addScaled, copyOf, dot, norm, scale, zeros } from '../numerics/vectors.ts'
import { Absorber } from './absorber.ts'
import type { Frame } from './frame.ts'

/** A column is collinear when less than this share of its variation is left, or only rounding error of its level. */
const VARIATION_TOLERANCE = 1e-7
const LEVEL_TOLERANCE = 1e-13
/** Where less than this share of a sum of squares is left, rounding leaves a part inside the span. */
export const HEAVY_CANCELLATION = 1e-3

/** The length below which what is left of a column counts as nothing. It scales with the column, so units do not matter. */
export function collinearityFloor(column: Float64Array, absorber: Absorber): number {
  const { rootWeights } = absorber
  const mean = absorber.main ? dot(rootWeights, column) / dot(rootWeights, rootWeights) : 0
  let variation = 0
  for (let i = 0; i < column.length; i++) {
    const deviation = column[i] - mean * rootWeights[i]
    variation += deviation * deviation
  }
  return Math.max(VARIATION_TOLERANCE * Math.sqrt(variation), LEVEL_TOLERANCE * norm(column))
}

/** Whether what is left of a column is more than nothing. Mostly the column's own length settles that. */
export function isIndependent(left: number, column: Float64Array, absorber: Absorber, length = norm(column)): boolean {
  return left > VARIATION_TOLERANCE * length || left > collinearityFloor(column, absorber)
}

/** The span of the fixed effects and of some regressors, the latter held as orthonormal columns. */
export class Projection {
  readonly frame: Frame
  readonly absorber: Absorber
  readonly basis: readonly Float64Array[]

  constructor(frame: Frame, absorber: Absorber, basis: readonly Float64Array[] = []) {
    this.frame = frame
    this.absorber = absorber
    this.basis = basis
  }

  static ofEffects(frame: Frame, sets: readonly Grouping[], intercept = true): Projection {
    const all = sets.length === 0 && intercept ? [oneGroup(frame.length)] : sets
    return new Projection(frame, new Absorber(frame.rootWeights, all))
  }

  get rank(): number {
    return this.absorber.rank + this.basis.length
  }

  /** Roughly the multiplications in the passes over the rows of one `remove`. */
  get passCost(): number {
    return this.frame.length * (3 * this.absorber.sets.length + 2 * this.basis.length + 2)
  }

  /** The same with its solve. */
  get cost(): number {
    return this.passCost + this.absorber.solverFor().cost
  }

  /** With further columns, already orthonormal to it and to each other. */
  extendedBy(columns: readonly Float64Array[]): Projection {
    return new Projection(this.frame, this.absorber, [...this.basis, ...columns])
  }

  /** With further columns of any kind; collinear ones add nothing. */
  including(columns: readonly Float64Array[], floor?: number): Projection {
    return columns.reduce<Projection>((span, column) => {
      const residual = span.residual(column)
      const length = norm(residual)
      const independent = floor === undefined ? isIndependent(length, column, this.absorber) : length > floor
      return independent ? span.extendedBy([scale(residual, 1 / length)]) : span
    }, this)
  }

  /** Replaces a vector by its residual, adding its coordinates on the basis to `coordinates` if given. */
  remove(vector: Float64Array, coordinates?: Float64Array): Float64Array {
    const before = dot(vector, vector)
    return this.removeAfterEffects(this.absorber.remove(vector), before, coordinates)
  }

  /** The rest of `remove`, for a vector that had the given sum of squares before the absorber took its part. */
  removeAfterEffects(vector: Float64Array, before: number, coordinates?: Float64Array): Float64Array {
    this.#removeBasis(vector, coordinates)
    if (dot(vector, vector) < HEAVY_CANCELLATION * before) this.#removeBasis(this.absorber.remove(vector), coordinates)
    return vector
  }

  residual(vector: Float64Array): Float64Array {
    return this.remove(copyOf(vector))
  }

  #removeBasis(vector: Float64Array, coordinates?: Float64Array): void {
    for (let j = 0; j < this.basis.length; j++) {
      const coordinate = dot(this.basis[j], vector)
      addScaled(vector, -coordinate, this.basis[j])
      if (coordinates) coordinates[j] += coordinate
    }
  }

  /** Whether each level of the main fixed effect lies inside one group, so that a residual has no part on it there. */
  nestsMainIn(grouping: Grouping): boolean {
    return !this.absorber.main || isNested(this.absorber.main, grouping)
  }

  /** The number of entries that `coordinates` gives for each group; Infinity when the effects have no factor. */
  width(withMain: boolean): number {
    return this.basis.length + this.#otherWidth + (withMain ? this.absorber.mainWeights.length : 0)
  }

  /** A large factor is not made just to learn its rank, so some coordinates may always be zero. */
  get #otherWidth(): number {
    const { absorber } = this
    if (absorber.factoringCost === Infinity) return Infinity
    return (absorber.factoringCost === 0 ? absorber.factor?.rank : undefined) ?? absorber.otherLevels
  }

  /**
   * Row g holds the coordinates, on an orthonormal basis of the span, of the vector cut down to group g.
   * So a_g' P b_h is the inner product of two such rows: the low-rank part of every bootstrap.
   */
  coordinates(vector: Float64Array, { codes, count }: Grouping, withMain: boolean): Float64Array {
    const width = this.width(withMain)
    const out = zeros(count * width)
    const { main, mainWeights, rootWeights, factor } = this.absorber
    this.basis.forEach((column, at) => addGroupDotsToColumn(codes, column, vector, { out, at, stride: width }))
    if (factor && factor.rank > 0) {
      const sums = this.#otherSums(vector, codes, count)
      factor.whitenRows(sums, count, { out, at: this.basis.length, stride: width })
    }
    if (main && withMain) {
      const offset = width - main.count
      const roots = copyOf(mainWeights)
      for (let level = 0; level < roots.length; level++) roots[level] = 1 / Math.sqrt(roots[level])
      const levels = main.codes
      for (let i = 0; i < codes.length; i++)
        out[codes[i] * width + offset + levels[i]] += rootWeights[i] * vector[i] * roots[levels[i]]
    }
    return out
  }

  /** Z'M v_g for each group g, with Z the dummies of the smaller sets and M the removal of the main one. */
  #otherSums(vector: Float64Array, groups: Int32Array, count: number): Float64Array {
    const { others, otherLevels, rootWeights, overlaps } = this.absorber
    const main = this.absorber.sets[0].codes
    const sums = zeros(count * otherLevels)
    const { starts, columns, values: shares } = overlaps
    for (const codes of others) {
      for (let i = 0; i < codes.length; i++) sums[groups[i] * otherLevels + codes[i]] += rootWeights[i] * vector[i]
    }
    for (let i = 0, run = 0; i < groups.length; i++) {
      run += rootWeights[i] * vector[i]
      if (i + 1 < groups.length && groups[i + 1] === groups[i] && main[i + 1] === main[i]) continue
      const row = groups[i] * otherLevels
      for (let e = starts[main[i]], end = starts[main[i] + 1]; e < end; e++) sums[row + columns[e]] -= shares[e] * run
      run = 0
    }
    return sums
  }

  /** The basis vector behind entry `j` of `coordinates`. */
  basisVector(j: number): Float64Array {
    const { factor, others, rootWeights, mainWeights, sets } = this.absorber
    if (j < this.basis.length || !factor) return this.basis[j]
    const place = j - this.basis.length
    if (place >= this.#otherWidth) {
      const level = place - this.#otherWidth
      return rootWeights.map((root, i) => (sets[0].codes[i] === level ? root / Math.sqrt(mainWeights[level]) : 0))
    }
    const unit = zeros(factor.size)
    const effects = zeros(factor.size)
    const vector = zeros(rootWeights.length)
    unit[place] = 1
    factor.unwhiten(unit, effects)
    for (const codes of others) for (let i = 0; i < codes.length; i++) vector[i] += rootWeights[i] * effects[codes[i]]
    return this.absorber.removeMain(vector)
  }
}
