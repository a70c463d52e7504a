import { UserError } from '../contract/errors.ts'
import type { Cholesky } from '../numerics/cholesky.ts'
import { LANES } from '../numerics/conjugate-gradients.ts'
import { addGroupDots, groupDots, subtractByGroup } from '../numerics/group-sums.ts'
import type { Grouping } from '../numerics/grouping.ts'
import { countComponents } from '../numerics/links.ts'
import type { SparseRows } from '../numerics/sparse.ts'
import { addScaled, copyOf, dot, norm, sum, zeros } from '../numerics/vectors.ts'
import { type EffectLayout, layOutEffects } from './effect-layout.ts'
import { factorSchur, formingCost } from './schur.ts'
import { ACCURACY, iterateOnSchur, type SchurIteration } from './schur-iteration.ts'

/** Up to the first S is always factored, and beyond the second never. */
const FACTORED_LEVELS = { always: 400, most: 3000 }
const MOST_FORMING_COST = 3e9
/** The solves of one fit. */
const FEW_SOLVES = 10

/** A right-hand side Z'Mv for S, which a solve replaces by the effects. */
export interface EffectSums {
  readonly values: Float64Array
  /** The length of v. An exact solver does not read it. */
  readonly length: number
  /** The length of an error in the fitted values that would do no harm. Absent: full accuracy. */
  readonly slack?: number
}

export interface EffectSolver {
  /** Roughly the multiplications in one solve. */
  readonly cost: number
  readonly isExact: boolean
  /** The most right-hand sides that `solve` takes. */
  readonly batch: number
  solve(sums: readonly EffectSums[]): void
}

function divideBy(values: Float64Array, divisors: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] /= divisors[i]
}

export function notAccurate(): UserError {
  return new UserError(
    'The fixed effects could not be removed accurately, because very few rows link their levels.',
    'Drop one set of fixed effects, or keep the best connected part of the sample.',
  )
}

/**
 * The projection on any number of fixed-effect sets, with no dummy ever stored.
 * The set with most levels (the main one) is removed by means; the others through the Schur complement
 * S = Z'MZ of their dummies Z, by a dense factor or by iteration. Neither is made before it is needed.
 */
export class Absorber implements EffectLayout {
  readonly rootWeights: Float64Array
  readonly sets: readonly Grouping[]
  readonly main?: Grouping
  readonly mainWeights: Float64Array
  readonly others: Int32Array[]
  readonly otherLevels: number
  readonly overlaps: SparseRows
  /** What the dense factor adds to the work: zero where every solve uses it, and Infinity where it is too large. */
  readonly factoringCost: number
  #factor?: Cholesky
  #iteration?: { readonly held?: SchurIteration }
  #rank?: number

  constructor(rootWeights: Float64Array, sets: readonly Grouping[], main?: Grouping) {
    const layout = layOutEffects(rootWeights, sets, main)
    const levels = layout.otherLevels
    const forming = formingCost(layout)
    this.rootWeights = rootWeights
    this.sets = layout.sets
    this.main = layout.sets[0]
    this.mainWeights = layout.mainWeights
    this.others = layout.others
    this.otherLevels = levels
    this.overlaps = layout.overlaps
    const isTooLarge = levels > FACTORED_LEVELS.most || forming > MOST_FORMING_COST
    this.factoringCost = isTooLarge ? Infinity : levels <= FACTORED_LEVELS.always ? 0 : forming + levels ** 3 / 6
  }

  /** Absent when S is too large for it. */
  get factor(): Cholesky | undefined {
    if (this.factoringCost < Infinity) this.#factor ??= factorSchur(this)
    return this.#factor
  }

  #iterated(): SchurIteration | undefined {
    if (this.factoringCost > 0) this.#iteration ??= { held: iterateOnSchur(this) }
    return this.#iteration?.held
  }

  get rank(): number {
    this.#rank ??= this.#findRank()
    return this.#rank
  }

  /** False when the rank is an upper bound: three or more sets, too large to factor, that repeat each other often. */
  get rankIsExact(): boolean {
    return this.factoringCost < Infinity || this.sets.length < 3 || this.#iterated()?.rankIsExact === true
  }

  #findRank(): number {
    const iteration = this.#iterated()
    const exact = iteration?.rankIsExact ? iteration : this.factor
    if (exact) return this.mainWeights.length + exact.rank
    const reach = (set: Grouping, i: number): number =>
      set.count - Math.max(0, ...this.sets.slice(0, i).map((earlier) => countComponents(earlier, set)))
    return Math.min(sum(this.sets.map(reach)), this.mainWeights.length + (iteration?.rank ?? Infinity))
  }

  /** The cheaper way to make this many solves. It does not depend on what was solved before, so results repeat. */
  solverFor(solves = FEW_SOLVES): EffectSolver {
    const iteration = this.#iterated()
    const cost = this.otherLevels ** 2
    const byFactor = (sums: readonly EffectSums[]): void => {
      const { factor } = this
      if (!factor) throw notAccurate()
      for (const { values } of sums) factor.solve(values)
    }
    if (!iteration || this.factoringCost + solves * cost < solves * iteration.cost)
      return { cost, isExact: true, batch: 1, solve: byFactor }
    const solve = (sums: readonly EffectSums[]): void => {
      const equations = sums.map(({ values, length, slack = 0 }) => ({
        values,
        aim: Math.max(slack, ACCURACY.aim * length),
        most: Math.max(slack, ACCURACY.most * length),
      }))
      // The running residuals drift by far less than a loose aim.
      const isTight = equations.some(({ aim, most }) => 1e3 * aim < most)
      if (!iteration.solve(equations, isTight)) byFactor(sums)
    }
    return { cost: iteration.cost, isExact: false, batch: LANES, solve }
  }

  /** Replaces a vector by its residual from the main set alone. */
  removeMain(vector: Float64Array): Float64Array {
    if (!this.main) return vector
    const { rootWeights, mainWeights } = this
    if (mainWeights.length === 1) return addScaled(vector, -dot(rootWeights, vector) / mainWeights[0], rootWeights)
    const means = groupDots(this.main, rootWeights, vector)
    divideBy(means, mainWeights)
    subtractByGroup(vector, this.main.codes, rootWeights, means)
    return vector
  }

  /** Solves S a = Z'Mv for each v (Frisch-Waugh-Lovell). It leaves Mv in place of v. */
  #solveFor(vectors: readonly Float64Array[]): Float64Array[] {
    const { rootWeights, others, otherLevels } = this
    const solver = this.solverFor()
    const sums = vectors.map((vector) => {
      const length = solver.isExact ? 0 : norm(vector)
      const values = zeros(otherLevels)
      this.removeMain(vector)
      for (const codes of others) addGroupDots(codes, rootWeights, vector, values)
      return { values, length }
    })
    for (let first = 0; first < sums.length; first += solver.batch)
      solver.solve(sums.slice(first, first + solver.batch))
    return sums.map(({ values }) => values)
  }

  /** Replaces each vector by its residual. Several together take less time than one by one. */
  removeEach(vectors: readonly Float64Array[]): void {
    const { rootWeights, others } = this
    const allEffects = others.length > 0 ? this.#solveFor(vectors) : []
    allEffects.forEach((effects, j) => {
      for (const codes of others) subtractByGroup(vectors[j], codes, rootWeights, effects)
    })
    for (const vector of vectors) this.removeMain(vector)
  }

  /** Replaces a vector by its residual. */
  remove(vector: Float64Array): Float64Array {
    if (this.others.length === 0) return this.removeMain(vector)
    this.removeEach([vector])
    return vector
  }

  /** Over the rows `from` to `to`, adds `factor` times the projection of the vector cut down to those rows. */
  addFitted(vector: Float64Array, out: Float64Array, factor: number, from: number, to: number): void {
    const piece = addScaled(zeros(vector.length), 1, vector, from, to)
    addScaled(out, factor, addScaled(piece, -1, this.remove(copyOf(piece))), from, to)
  }

  /** The effects of the sets other than the main one, in the numbering of `others`. */
  otherEffects(vector: Float64Array): Float64Array {
    return this.#solveFor([copyOf(vector)])[0]
  }
}
