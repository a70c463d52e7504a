// score_g' M (v u) for many sets of weights v, without a pass over the rows for each. With M = I - P, the first part
// needs only each term's sums by weight group, and the second only sums on the dummies and on the basis.
import { groupDots } from '../numerics/group-sums.ts'
import { type Grouping, sortByGroup } from '../numerics/grouping.ts'
import { inParts, repaysHelpers, shared, type Work } from '../numerics/shared-work.ts'
import { addRow, rowDot, SparseBuilder, type SparseRows } from '../numerics/sparse.ts'
import { addScaled, dot, product, zeros } from '../numerics/vectors.ts'
import type { EffectSolver } from './absorber.ts'
import { helperBytes, type SharedSpan, sharedGrouping, sharedSpan, type Span, spanFrom } from './shared-span.ts'

/** A vector whose inner product is wanted within each group. */
export interface Scored {
  readonly score: Float64Array
  readonly grouping: Grouping
}

/** Adds `values` of each group's rows into the columns that each list of codes gives, from its offset on. */
function sumByGroup(
  grouping: Grouping,
  values: Float64Array,
  keys: { codes: Int32Array; offset: number }[],
  width: number,
) {
  const { order, starts } = sortByGroup(grouping)
  const rows = new SparseBuilder(order.length >> 1, width)
  for (let g = 0; g < grouping.count; g++) {
    for (const { codes, offset } of keys) {
      for (let i = starts[g]; i < starts[g + 1]; i++) rows.addTo(offset + codes[order[i]], values[order[i]])
    }
    rows.endRow()
  }
  return rows.build()
}

/** A vector's sums in each group: on the other sets' dummies and then the main set's, and on each basis column. */
interface Pieces {
  readonly onDummies: SparseRows
  readonly onBasis: Float64Array[]
}

function piecesOf({ absorber, basis }: Span, vector: Float64Array, grouping: Grouping): Pieces {
  const { main, others, otherLevels, mainWeights, rootWeights } = absorber
  const keys = [
    ...others.map((codes) => ({ codes, offset: 0 })),
    ...(main ? [{ codes: main.codes, offset: otherLevels }] : []),
  ]
  return {
    onDummies: sumByGroup(grouping, product(rootWeights, vector), keys, otherLevels + mainWeights.length),
    onBasis: basis.map((column) => groupDots(grouping, column, vector)),
  }
}

/** What the terms are made of, as plain data. */
interface SharedTerms {
  readonly span: SharedSpan
  readonly residuals: Float64Array
  readonly groups: Grouping
  readonly scored: readonly Scored[]
  readonly sets: number
}

export class WeightedTerms {
  readonly #share: () => SharedTerms
  readonly solver: EffectSolver
  readonly #span: Span
  readonly #ofResiduals: Pieces
  readonly #squares: Float64Array
  readonly #ofScores: (Pieces & { readonly direct: SparseRows })[]

  /** Rows in one of `groups` share a weight. `sets` is how many sets of weights there will be. */
  constructor(span: Span, residuals: Float64Array, groups: Grouping, scored: readonly Scored[], sets: number) {
    this.solver = span.absorber.solverFor(sets)
    this.#span = span
    this.#share = () => ({
      span: sharedSpan(span),
      residuals: shared(residuals),
      groups: sharedGrouping(groups),
      scored: scored.map(({ score, grouping }) => ({ score: shared(score), grouping: sharedGrouping(grouping) })),
      sets,
    })
    this.#ofResiduals = piecesOf(span, residuals, groups)
    this.#squares = groupDots(groups, residuals, residuals)
    this.#ofScores = scored.map(({ score, grouping }) => ({
      ...(score === residuals && grouping === groups ? this.#ofResiduals : piecesOf(span, score, grouping)),
      direct: sumByGroup(grouping, product(score, residuals), [{ codes: groups.codes, offset: 0 }], groups.count),
    }))
  }

  /** The sums of v u on the dummies, with the main set's share taken out of the others'. */
  #sums(weights: Float64Array): { all: Float64Array; values: Float64Array; length: number } {
    const { otherLevels, mainWeights, overlaps } = this.#span.absorber
    const all = zeros(otherLevels + mainWeights.length)
    let squares = 0
    for (let h = 0; h < weights.length; h++) {
      if (weights[h] === 0) continue
      addRow(this.#ofResiduals.onDummies, h, weights[h], all)
      squares += weights[h] * weights[h] * this.#squares[h]
    }
    for (let level = 0; otherLevels > 0 && level < mainWeights.length; level++)
      if (all[otherLevels + level] !== 0) addRow(overlaps, level, -all[otherLevels + level], all)
    return { all, values: all.subarray(0, otherLevels), length: Math.sqrt(squares) }
  }

  /** `effects` holds the other sets' effects, and still the main set's sums. */
  #terms(weights: Float64Array, effects: Float64Array): Float64Array[] {
    const { otherLevels, mainWeights, overlaps } = this.#span.absorber
    for (let level = 0; level < mainWeights.length; level++) {
      effects[otherLevels + level] /= mainWeights[level]
      if (otherLevels > 0) effects[otherLevels + level] -= rowDot(overlaps, level, effects)
    }
    const coordinates = this.#ofResiduals.onBasis.map((sums) => dot(sums, weights))
    return this.#ofScores.map(({ direct, onDummies, onBasis }) => {
      const terms = zeros(direct.starts.length - 1)
      for (let g = 0; g < terms.length; g++) terms[g] = rowDot(direct, g, weights) - rowDot(onDummies, g, effects)
      onBasis.forEach((sums, j) => addScaled(terms, -coordinates[j], sums))
      return terms
    })
  }

  /** For each of up to `solver.batch` sets of weights, the terms of each scored vector. */
  at(batch: readonly Float64Array[]): Float64Array[][] {
    const sums = batch.map((weights) => this.#sums(weights))
    if (this.#span.absorber.otherLevels > 0) this.solver.solve(sums)
    return batch.map((weights, lane) => this.#terms(weights, sums[lane].all))
  }

  /** The terms that each group of one batch gives by itself. */
  columnsOf(part: number): Float64Array[][] {
    const groups = this.#squares.length
    const first = part * this.solver.batch
    const units = Array.from({ length: Math.min(this.solver.batch, groups - first) }, (_, lane) =>
      zeros(groups).fill(1, first + lane, first + lane + 1),
    )
    return this.at(units)
  }

  /** Visits those of all groups: the columns of the matrix that takes weights to terms. */
  eachColumn(visit: (group: number, terms: Float64Array[]) => void): void {
    const groups = this.#squares.length
    const isLong = repaysHelpers(groups * (this.solver.cost + this.#span.absorber.rootWeights.length))
    const offer = () => (isLong ? { data: this.#share(), bytes: helperBytes(this.#span) } : undefined)
    let group = 0
    for (const columns of inParts(
      'columns',
      Math.ceil(groups / this.solver.batch),
      (part) => this.columnsOf(part),
      offer,
    )) {
      for (const terms of columns) {
        visit(group, terms)
        group++
      }
    }
  }
}

export const columnsWork: Work<SharedTerms, Float64Array[][]> = ({ span, residuals, groups, scored, sets }) => {
  const terms = new WeightedTerms(spanFrom(span), residuals, groups, scored, sets)
  // A short vector would travel with the whole slab that it is cut from.
  return (part) => terms.columnsOf(part).map((column) => column.map((values) => values.slice()))
}
