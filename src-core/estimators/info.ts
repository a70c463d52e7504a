import type { OptionGroup, Options } from '../contract/option.ts'
import { LEAST_SQUARES } from './least-squares/options.ts'

/** What an estimator says of itself. It stands apart from the algebra, so that the window and the reports can load it. */
export interface EstimatorInfo<Declared extends Options = Options> extends OptionGroup<Declared> {
  readonly id: string
  /** A sentence or two for someone who has never met the estimator. */
  readonly explanation: string
  /** Key into REFERENCES. */
  readonly source?: { readonly reference: string; readonly at?: string }
}

/** Every estimator; the first is the default. */
export const ESTIMATOR_INFO = [LEAST_SQUARES] as const

export type EstimatorId = (typeof ESTIMATOR_INFO)[number]['id']
