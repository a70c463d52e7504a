import type { Fit } from '../../model/design.ts'
import type { Random } from '../../numerics/random.ts'

/** One simulated data set. Its design is settled; the outcome is drawn on whichever frame a method needs. */
export interface Replication {
  /** Mean size of the treated clusters. */
  readonly treatedSize?: number
  /** Undefined when the effect is not identified. */
  fit(errors: Random): Fit | undefined
  /** The same design with every row, for methods that treat rows singly. Absent when `fit` already has them. */
  fitOnRows?(errors: Random): Fit | undefined
}

/** Makes the replications of one simulation, by their number. */
export type Scenario = (index: number, random: Random) => Replication
