import type { WeightPlan } from '../wild/weights.ts'

/** A wild bootstrap that reduces each draw to a record, from which its statistic follows under any null. */
export interface RecordedSamples {
  /** How many weights a draw has. */
  readonly groups: number
  /** The numbers in one record. */
  readonly size: number
  /** The records of the plan's draws, one after another. */
  record(plan: WeightPlan): Float64Array
  statistics(records: Float64Array, nullValues: readonly number[]): Float64Array
}

/** The regression of the outcome, less the null's part of it, on the instruments. */
export interface ReducedForm {
  readonly instruments: number
  /** The instruments' coefficients and their CV1 covariance, in any one set of units. Polynomials in the null. */
  at(nullValues: readonly number[]): { readonly coefficients: Float64Array; readonly covariance: Float64Array }
  /** The same F under the restricted wild cluster bootstrap. */
  readonly samples: RecordedSamples
}
