import { UserError } from '../contract/errors.ts'
import { Cholesky } from '../numerics/cholesky.ts'
import { solveByConjugateGradients } from '../numerics/conjugate-gradients.ts'
import { countComponents, type Grouping, groupDots, isNested, sortByGroup } from '../numerics/grouping.ts'
import { copyOf, norm, sum, zeros } from '../numerics/vectors.ts'

/** Beyond these the smaller sets are solved by iteration instead of by a dense factor. */
const MOST_FACTORED_LEVELS = 3000
const MOST_FACTORING_WORK = 3e9

/** For each level of the main set, the weight it shares with each level of the others (sparse rows). */
interface Overlaps {
  readonly starts: Int32Array
  readonly levels: Int32Array
  /** As shares of the main level's weight. */
  readonly shares: Float64Array
}

/**
 * The projection on any number of fixed-effect sets, with no dummy ever stored.
 * The set with most levels (the main one) is removed by means; the others through the Schur complement
 * S = Z'MZ of their dummies Z, whose pivoted factor also gives the exact rank.
 */
export class Absorber {
  readonly rootWeights: Float64Array
  /** The sets that add something, largest first. */
  readonly sets: readonly Grouping[]
  readonly main?: Grouping
  /** Total weight of each level of the main set. */
  readonly mainWeights: Float64Array
  /** The other sets' codes, numbered on from each other. */
  readonly others: Int32Array[]
  readonly otherLevels: number
  readonly overlaps: Overlaps
  /** Absent when S is too large and is solved by iteration. */
  readonly factor?: Cholesky
  readonly rank: number
  /** False when the rank is an upper bound: three or more sets that are too large to factor. */
  readonly rankIsExact: boolean
  readonly #otherWeights: Float64Array
  readonly #mainWork: Float64Array
  readonly #otherWork: Float64Array
  readonly #seen: Uint8Array
  readonly #touched: Int32Array

  constructor(rootWeights: Float64Array, sets: readonly Grouping[]) {
    const bySize = sets.toSorted((a, b) => b.count - a.count)
    this.rootWeights = rootWeights
    this.sets = bySize.filter((set, i) => !bySize.slice(0, i).some((finer) => isNested(finer, set)))
    this.main = this.sets[0]
    this.mainWeights = this.main ? groupDots(this.main, rootWeights, rootWeights) : zeros(0)
    let levels = 0
    this.others = this.sets.slice(1).map(({ codes, count }) => {
      const offset = levels
      levels += count
      return codes.map((code) => code + offset)
    })
    this.otherLevels = levels
    this.#mainWork = zeros(this.mainWeights.length)
    this.#otherWork = zeros(levels)
    this.#seen = new Uint8Array(levels > 0 ? this.mainWeights.length : 0)
    this.#touched = new Int32Array(this.#seen.length)
    this.#otherWeights = zeros(levels)
    for (const codes of this.others)
      for (let i = 0; i < codes.length; i++) this.#otherWeights[codes[i]] += rootWeights[i] ** 2
    this.overlaps = this.#findOverlaps()
    this.factor = this.#factorSchur()
    const reach = (set: Grouping, i: number): number =>
      set.count - Math.max(0, ...this.sets.slice(0, i).map((earlier) => countComponents(earlier, set)))
    this.rank = this.factor ? this.mainWeights.length + this.factor.rank : sum(this.sets.map(reach))
    this.rankIsExact = this.factor !== undefined || this.sets.length < 3
  }

  /** Replaces a vector by its residual. */
  remove(vector: Float64Array): Float64Array {
    if (this.main) this.addFitted(vector, vector, -1, 0, vector.length)
    return vector
  }

  /** The effects of the sets other than the main one, in the numbering of `others`. */
  otherEffects(vector: Float64Array): Float64Array {
    this.addFitted(vector, zeros(vector.length), 0, 0, vector.length)
    return copyOf(this.#otherWork)
  }

  /** Over the rows `from` to `to`, adds `factor` times the projection of the vector cut down to those rows. */
  addFitted(vector: Float64Array, out: Float64Array, factor: number, from: number, to: number): void {
    if (!this.main) return
    const { rootWeights, mainWeights, others } = this
    const main = this.main.codes
    const sums = this.#mainWork
    for (let i = from; i < to; i++) sums[main[i]] += rootWeights[i] * vector[i]
    if (others.length > 0) this.#fitOthers(vector, main, from, to)
    for (let i = from; i < to; i++) out[i] += (factor * rootWeights[i] * sums[main[i]]) / mainWeights[main[i]]
    for (let i = from; i < to; i++) sums[main[i]] = 0
    const effects = this.#otherWork
    for (const codes of others) for (let i = from; i < to; i++) out[i] += factor * rootWeights[i] * effects[codes[i]]
  }

  /** Solves S a = Z'Mv for the other sets' effects (Frisch-Waugh-Lovell), and takes what they explain out of the main set's sums. */
  #fitOthers(vector: Float64Array, main: Int32Array, from: number, to: number): void {
    const { starts, levels, shares } = this.overlaps
    const { rootWeights, mainWeights } = this
    const sums = this.#mainWork
    const effects = this.#otherWork.fill(0)
    const touched = this.#touchedLevels(main, from, to)
    for (const codes of this.others) for (let i = from; i < to; i++) effects[codes[i]] += rootWeights[i] * vector[i]
    for (const level of touched) {
      for (let e = starts[level]; e < starts[level + 1]; e++) effects[levels[e]] -= shares[e] * sums[level]
    }
    if (this.factor) this.factor.solve(effects)
    else this.#iterate(effects, vector.subarray(from, to))
    for (const level of touched) {
      let mean = 0
      for (let e = starts[level]; e < starts[level + 1]; e++) mean += shares[e] * effects[levels[e]]
      sums[level] -= mainWeights[level] * mean
    }
  }

  #touchedLevels(main: Int32Array, from: number, to: number): Int32Array {
    const seen = this.#seen
    const touched = this.#touched
    let count = 0
    for (let i = from; i < to; i++) {
      if (seen[main[i]]) continue
      seen[main[i]] = 1
      touched[count] = main[i]
      count++
    }
    for (let i = 0; i < count; i++) seen[touched[i]] = 0
    return touched.subarray(0, count)
  }

  #findOverlaps(): Overlaps {
    if (!this.main || this.others.length === 0) return NO_OVERLAPS
    const { order, starts: rowStarts } = sortByGroup(this.main)
    const starts = new Int32Array(this.main.count + 1)
    const levels = new Int32Array(order.length * this.others.length)
    const shares = new Float64Array(levels.length)
    const slot = new Int32Array(this.otherLevels).fill(-1)
    let count = 0
    for (let level = 0; level < this.main.count; level++) {
      for (const codes of this.others) {
        for (let i = rowStarts[level]; i < rowStarts[level + 1]; i++) {
          const other = codes[order[i]]
          if (slot[other] < starts[level]) {
            slot[other] = count
            levels[count] = other
            count++
          }
          shares[slot[other]] += this.rootWeights[order[i]] ** 2 / this.mainWeights[level]
        }
      }
      starts[level + 1] = count
    }
    return { starts, levels: levels.slice(0, count), shares: shares.slice(0, count) }
  }

  /** S = Z'Z - Z'D (D'D)⁻¹ D'Z, with D the main set's dummies, whose D'D is diagonal. */
  #factorSchur(): Cholesky | undefined {
    const size = this.otherLevels
    const { starts, levels, shares } = this.overlaps
    let work = 0
    for (let level = 0; level + 1 < starts.length; level++) work += (starts[level + 1] - starts[level]) ** 2
    if (size > MOST_FACTORED_LEVELS || work > MOST_FACTORING_WORK) return undefined
    const schur = zeros(size * size)
    for (const left of this.others) {
      for (const right of this.others) {
        for (let i = 0; i < left.length; i++) schur[left[i] * size + right[i]] += this.rootWeights[i] ** 2
      }
    }
    for (let level = 0; level + 1 < starts.length; level++) {
      for (let e = starts[level]; e < starts[level + 1]; e++) {
        const row = levels[e] * size
        const weight = shares[e] * this.mainWeights[level]
        for (let f = starts[level]; f < starts[level + 1]; f++) schur[row + levels[f]] -= weight * shares[f]
      }
    }
    return new Cholesky(schur, size, this.#otherWeights)
  }

  /** Replaces b by a solution of S x = b. `source` sets the scale below which b is rounding error. */
  #iterate(b: Float64Array, source: Float64Array): void {
    const { starts, levels, shares } = this.overlaps
    const { rootWeights, others, mainWeights } = this
    const timesSchur = (x: Float64Array, out: Float64Array): void => {
      for (const left of others) {
        for (const right of others)
          for (let i = 0; i < left.length; i++) out[left[i]] += rootWeights[i] ** 2 * x[right[i]]
      }
      for (let level = 0; level < mainWeights.length; level++) {
        let mean = 0
        for (let e = starts[level]; e < starts[level + 1]; e++) mean += shares[e] * x[levels[e]]
        for (let e = starts[level]; e < starts[level + 1]; e++) out[levels[e]] -= mainWeights[level] * shares[e] * mean
      }
    }
    const floor = 1e-13 * norm(source)
    if (solveByConjugateGradients(timesSchur, b, this.#otherWeights, floor)) return
    throw new UserError(
      'The fixed effects could not be removed accurately, because very few rows link their levels.',
      'Drop one set of fixed effects, or keep the best connected part of the sample.',
    )
  }
}

const NO_OVERLAPS: Overlaps = { starts: new Int32Array(1), levels: new Int32Array(0), shares: new Float64Array(0) }
