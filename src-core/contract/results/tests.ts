import { z } from 'zod'
import { WILD_WEIGHTS } from '../spec.ts'
import { clusterId, flag, list, number, ownWords, perCluster, shape, text } from './fields.ts'

/** Disjoint intervals in ascending order; `null` is an infinite end. */
export const confidenceSet = list(z.tuple([number.nullable(), number.nullable()]))

const histogram = shape({
  /** Lower edge of the first bin. */
  start: number,
  width: number,
  counts: list(number),
  /** Draws beyond the bins. */
  outside: number,
})

const groupContrast = shape({
  id: clusterId,
  /** Rows, or the sum of the cell sizes. */
  size: number,
  w: number,
  /** Fitted standard deviation of `w`. */
  sd: number,
  treated: flag,
})

const testValues = shape({
  label: ownWords,
  /** For lists and narrow columns, where it differs. */
  shortLabel: ownWords.optional(),
  /** Only where the method has an estimate of its own (FGLS, Donald-Lang, Andrews). */
  estimate: number.optional(),
  se: number.optional(),
  /** t, or F for a joint test, or the estimate less the null for tests that do not studentize. */
  statistic: number.optional(),
  df: number.optional(),
  /** Numerator degrees of freedom of a joint test. */
  restrictions: number.optional(),
  p: number,
  /** The p-value with ties left out. */
  pLower: number.optional(),
  /** Simulation error of `p`; absent under full enumeration. */
  pSe: number.optional(),
  ci: confidenceSet.optional(),
  draws: number.optional(),
  /** True when the draws are all possible cases, so that `p * draws` is a whole number and exact. */
  enumerated: flag.optional(),
  weights: z.enum(WILD_WEIGHTS).exclude(['auto']).optional(),
  /** The draws of the statistic. */
  histogram: histogram.optional(),
  /** Pairs of a null value and its p-value. */
  curve: list(z.tuple([number, number])).optional(),
  /** Ferman-Pinto only: what the correction sees, for the largest cohort. */
  groups: perCluster(groupContrast).optional(),
  notes: list(text).optional(),
})

export const unavailable = shape({ label: ownWords, shortLabel: ownWords.optional(), unavailable: text })
export const testResult = z.union([unavailable, testValues])

export type Histogram = z.output<typeof histogram>
export type GroupContrast = z.output<typeof groupContrast>
export type CoreTestValues = z.output<typeof testValues>
export type CoreTestResult = z.output<typeof testResult>
export type ConfidenceSet = z.output<typeof confidenceSet>
