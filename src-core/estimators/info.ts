import type { OptionGroup, Options } from '../contract/option.ts'
import type { AnalysisResult } from '../contract/result.ts'
import { LIML, TWO_STAGE } from './instruments/options.ts'
import { LEAST_SQUARES } from './least-squares/options.ts'
import { LOGIT, POISSON, PROBIT } from './nonlinear/options.ts'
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
  /** One of its options, which chooses this estimator when the spec names none. */
  readonly impliedBy?: string
  /** What its coefficients are changes in, where that is not the outcome. */
  readonly coefficientScale?: string
  /** Whether the data behind a result call for it, so that the window offers it beside the roles. */
  readonly offeredFor?: (result: AnalysisResult) => boolean
}

/** Every estimator; the first is the default. */
export const ESTIMATOR_INFO = [LEAST_SQUARES, IMPUTATION, GROUP_TIME, TWO_STAGE, LIML, LOGIT, PROBIT, POISSON] as const

export type EstimatorId = (typeof ESTIMATOR_INFO)[number]['id']

/** The default, for an id that is absent or unknown. */
export function estimatorInfo(id?: string): EstimatorInfo & { readonly id: EstimatorId } {
  return ESTIMATOR_INFO.find((info) => info.id === id) ?? LEAST_SQUARES
}

/** The estimator that a spec names or implies; undefined for the default. */
export function estimatorIdOf(spec: { readonly estimator?: EstimatorId }): EstimatorId | undefined {
  const isImplied = ({ impliedBy }: EstimatorInfo) =>
    impliedBy !== undefined && Reflect.get(spec, impliedBy) !== undefined
  return spec.estimator ?? ESTIMATOR_INFO.find(isImplied)?.id
}
