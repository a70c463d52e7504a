import type { OptionGroup, Options } from '../contract/option.ts'
import type { AnalysisResult } from '../contract/result.ts'
import { LEAST_SQUARES } from './least-squares/options.ts'
import { GROUP_TIME, IMPUTATION } from './staggered/options.ts'

/** What an estimator says of itself. It stands apart from the algebra, so that the window and the reports can load it. */
export interface EstimatorInfo<Declared extends Options = Options> extends OptionGroup<Declared> {
  readonly id: string
  /** In running text, after "by". */
  readonly phrase: string
  /** A sentence or two for someone who has never met the estimator. */
  readonly explanation: string
  /** Key into REFERENCES. */
  readonly source?: { readonly reference: string; readonly at?: string }
  /** Whether the data behind a result call for it, so that the window offers it beside the roles. */
  readonly offeredFor?: (result: AnalysisResult) => boolean
}

/** Every estimator; the first is the default. */
export const ESTIMATOR_INFO = [LEAST_SQUARES, IMPUTATION, GROUP_TIME] as const

export type EstimatorId = (typeof ESTIMATOR_INFO)[number]['id']

/** The default, for an id that is absent or unknown. */
export function estimatorInfo(id?: string): EstimatorInfo & { readonly id: EstimatorId } {
  return ESTIMATOR_INFO.find((info) => info.id === id) ?? LEAST_SQUARES
}
