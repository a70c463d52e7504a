// An average of cells is λ's, where s = S'y holds a few sums of the outcome and λ depends on the design alone.
import type { Frame } from '../../linear/frame.ts'
import { addScaled, copyOf, scale, sum, zeros } from '../../numerics/vectors.ts'
import { type Cell, MOST_ENTRIES, type Term, tooLarge } from './cell.ts'
import type { ComparisonFit, Solver } from './comparison-fit.ts'
import type { SparseRows } from './sparse-rows.ts'

/** In place of a cluster to leave out. */
const NO_CLUSTER = -1

const solverOf = (fit: ComparisonFit, without: number): Solver =>
  without === NO_CLUSTER ? fit.whole : fit.without(without)

function hasRows({ terms, needs }: Cell, without: number): boolean {
  return !needs?.includes(without) && terms.every(({ totals }) => totals.hasRowsWithout(without))
}

function isPredicted({ terms }: Cell, without = NO_CLUSTER): boolean {
  return terms.every(
    ({ fit, totals }) => !fit || solverOf(fit, without).predicts(totals.all, totals.byCluster.get(without)),
  )
}

function weightOf({ weight, orphaned }: Cell, without = NO_CLUSTER): number {
  return weight.all[0] - (weight.byCluster.get(without)?.[0] ?? 0) - (orphaned?.get(without) ?? 0)
}

/** The cells that enter their average; none if it cannot be estimated. */
export function usableCells(cells: readonly Cell[]): Cell[] {
  const usable = cells.filter((cell) => isPredicted(cell))
  return usable.length < cells.length && cells[0].required ? [] : usable
}

export function treatedClustersOf(cells: readonly Cell[]): Set<number> {
  return new Set(cells.flatMap(({ terms }) => [...terms[0].totals.byCluster.keys()]))
}

export class Average {
  readonly frame: Frame
  /** The blocks of columns of S, each with its place in s. */
  readonly blocks = new Map<SparseRows, number>()
  readonly fits = new Set<ComparisonFit>()
  /** The length of s. */
  readonly width: number
  /** λ. */
  readonly coefficients: Float64Array
  /** z = Sλ, on the frame. */
  readonly weights: Float64Array
  readonly #cells: readonly Cell[]

  /** Some of the cells must be usable. The others count too, as they may be so without some cluster. */
  constructor(frame: Frame, cells: readonly Cell[]) {
    let width = 0
    for (const { outcome, fit } of cells.flatMap(({ terms }) => terms)) {
      if (fit) this.fits.add(fit)
      for (const block of [outcome, fit?.sums]) {
        if (!block || this.blocks.has(block)) continue
        this.blocks.set(block, width)
        width += block.width
      }
    }
    if (width * frame.cluster.count > MOST_ENTRIES) throw tooLarge('Use fewer controls, or longer periods.')
    this.frame = frame
    this.#cells = cells
    this.width = width
    this.coefficients = zeros(width)
    this.writeCoefficients(NO_CLUSTER, this.coefficients)
    this.weights = this.spread(this.coefficients)
  }

  /** S times the coefficients: one set, or with `byCluster` each cluster's own on its rows. */
  spread(coefficients: Float64Array, byCluster = false): Float64Array {
    const out = zeros(this.frame.length)
    const stride = byCluster ? this.width : 0
    const clusters = this.frame.cluster.codes
    for (const [block, first] of this.blocks) block.spread(coefficients, { first, stride, clusters }, out)
    return out
  }

  /** S' times a vector: in all, or with `byCluster` a row of sums for each cluster. */
  gather(vector: Float64Array, byCluster = false): Float64Array {
    const { codes: clusters, count } = this.frame.cluster
    const sums = zeros(this.width * (byCluster ? count : 1))
    const stride = byCluster ? this.width : 0
    for (const [block, first] of this.blocks) block.gather(vector, { first, stride, clusters }, sums)
    return sums
  }

  /** Multiplies each fit's part of a vector by the inverse of its X'WX. In s, that turns X'Wy into β. */
  solve(vector: Float64Array, without = NO_CLUSTER): Float64Array {
    for (const fit of this.fits) {
      const first = this.#placeOf(fit.sums)
      solverOf(fit, without).factor.solve(vector.subarray(first, first + fit.sums.width))
    }
    return vector
  }

  /** Fills a zeroed vector with λ for the sample without a cluster. False if the average is lost with it. */
  writeCoefficients(without: number, out: Float64Array): boolean {
    if (!this.#writeUnsolved(without, out)) return false
    this.solve(out, without)
    return true
  }

  /**
   * Row g is the derivative of λ in a multiplier on cluster g's weights, before `solve`.
   * So the derivative of the estimate is ψ_g = z_g'y_g + (row g)' solve(s).
   */
  loadings(): Float64Array {
    const { width } = this
    const clusters = this.frame.cluster.count
    const loadings = zeros(clusters * width)
    const cells = usableCells(this.#cells)
    const total = sum(cells.map((cell) => weightOf(cell)))
    const shares = zeros(clusters)
    for (const cell of cells) {
      for (const [g, own] of cell.weight.byCluster) shares[g] += own[0] / total
      for (const term of cell.terms) {
        const { all, byCluster } = term.totals
        const perWeight = term.sign / all[0] / total
        const factor = weightOf(cell) * perWeight
        for (const [g, own] of cell.weight.byCluster) this.#addTerm(term, own[0] * perWeight, loadings, g * width)
        for (const [g, own] of byCluster) {
          this.#addTerm(term, (-factor * own[0]) / all[0], loadings, g * width)
          this.#addMeans(term, -factor, own, loadings, g * width)
        }
      }
    }
    const unsolved = zeros(width)
    this.#writeUnsolved(NO_CLUSTER, unsolved)
    shares.forEach((share, g) => addScaled(loadings.subarray(g * width, (g + 1) * width), -share, unsolved))
    const solved = this.solve(copyOf(unsolved))
    for (const fit of this.fits) fit.subtractProducts(solved, this.#placeOf(fit.sums), width, loadings)
    return loadings
  }

  #placeOf(block: SparseRows): number {
    return this.blocks.get(block) ?? NaN
  }

  #writeUnsolved(without: number, out: Float64Array): boolean {
    let total = 0
    for (const cell of this.#cells) {
      if (!hasRows(cell, without)) continue
      if (!isPredicted(cell, without)) {
        if (cell.required) return false
        continue
      }
      const weight = weightOf(cell, without)
      total += weight
      for (const term of cell.terms) {
        const own = term.totals.byCluster.get(without)
        const factor = (weight * term.sign) / (term.totals.all[0] - (own?.[0] ?? 0))
        this.#addTerm(term, factor, out, 0)
        if (own) this.#addMeans(term, factor, own, out, 0)
      }
    }
    if (total > 0) scale(out, 1 / total)
    return total > 0
  }

  /** Adds a multiple of r - m'β. */
  #addTerm(term: Term, factor: number, out: Float64Array, at: number): void {
    if (term.outcome) out[at + this.#placeOf(term.outcome)] += factor
    this.#addMeans(term, -factor, term.totals.all, out, at)
  }

  #addMeans({ fit }: Term, factor: number, totals: Float64Array, out: Float64Array, at: number): void {
    if (!fit) return
    const first = at + this.#placeOf(fit.sums)
    for (let j = 0; j < fit.sums.width; j++) out[first + j] += factor * totals[1 + j]
  }
}
