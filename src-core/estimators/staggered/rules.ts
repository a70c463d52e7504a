import type { UserError } from '../../contract/errors.ts'
import type { Message } from '../../contract/message.ts'
import type { FramedData } from '../../linear/frame.ts'
import type { Projection } from '../../linear/projection.ts'
import type { Regression } from '../../linear/regression.ts'
import type { Breakdown } from '../breakdown.ts'
import type { EstimatorInfo } from '../info.ts'
import type { Cell } from './cell.ts'
import type { Panel } from './panel.ts'

/** The periods before the start, in an event study. */
export interface Leads extends Pick<Breakdown, 'reference' | 'notes'> {
  readonly cells: readonly Cell[]
  /** Those that the pre-trend test averages. */
  readonly pooled: readonly Cell[]
}

/** What sets one estimator for staggered starts apart from the other. */
export interface Rules {
  readonly info: EstimatorInfo
  /** Whether it can absorb fixed effects beyond those of units and periods. */
  readonly takesOtherEffects: boolean
  /** A regression whose basis spans the covariates as the estimator uses them. */
  covariates(data: FramedData): Regression
  /** The terms that the estimate does not depend on. The bootstraps take their residuals from these. */
  nuisance(panel: Panel): Projection
  treatedCells(panel: Panel): Cell[]
  leads(panel: Panel, wanted?: number): Leads
  /** Why the treated cells have no average. */
  refusal(panel: Panel, cells: readonly Cell[]): UserError
  /** Counts, by cause, the treated rows that are in the sample but in none of the cells that were `used`. */
  uncompared(panel: Panel, cells: readonly Cell[], used: readonly Cell[]): Message[]
}
