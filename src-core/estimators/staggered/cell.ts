// Both estimators average cells. A cell is a signed sum of means of the outcome and of predictions at means of x.
import { UserError } from '../../contract/errors.ts'
import { addScaled, zeros } from '../../numerics/vectors.ts'
import type { ComparisonFit } from './comparison-fit.ts'
import type { SparseRows } from './sparse-rows.ts'

/** Over some rows, their weight n and then m = Σ w x: in all, and for each cluster that has any. */
export class Totals {
  readonly all: Float64Array
  readonly byCluster = new Map<number, Float64Array>()

  constructor(regressors: number) {
    this.all = zeros(1 + regressors)
  }

  add(cluster: number, values: Float64Array): void {
    const own = this.byCluster.get(cluster) ?? zeros(this.all.length)
    this.byCluster.set(cluster, addScaled(own, 1, values))
    addScaled(this.all, 1, values)
  }

  hasRowsWithout(cluster: number): boolean {
    return this.byCluster.size > (this.byCluster.has(cluster) ? 1 : 0)
  }
}

/** sign × (r - m'β) / n, where r is a sum of the outcome and β a fit's coefficients. Either may be absent. */
export interface Term {
  readonly sign: 1 | -1
  readonly totals: Totals
  readonly outcome?: SparseRows
  readonly fit?: ComparisonFit
}

/** One cohort in one period. */
export interface Cell {
  readonly start: number
  readonly period: number
  /** The first holds the cohort's rows in the period. */
  readonly terms: readonly Term[]
  /** The cell's weight in an average is the first of these totals. */
  readonly weight: Totals
  /** Without one of these clusters, the cell's rows have no untreated ones to go by, and leave the sample. */
  readonly needs?: readonly number[]
  /** For a cluster, the weight of others' rows that leave the sample with it. */
  readonly orphaned?: ReadonlyMap<number, number>
  /** Whether a prediction that is not unique loses the whole average. Otherwise the cell is skipped. */
  readonly required: boolean
}

/** Entries of sparse or dense matrices beyond which a gigabyte would not do. */
export const MOST_ENTRIES = 4e7

export function tooLarge(remedy: string): UserError {
  return new UserError('The model is too large for this estimator to hold in memory.', remedy)
}
