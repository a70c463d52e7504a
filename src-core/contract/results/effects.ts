import { z } from 'zod'
import { BREAKDOWNS } from '../spec.ts'
import { byId, flag, list, number, ownWords, shape, text, withheld } from './fields.ts'
import { testResult } from './tests.ts'

/** A part of the effect, with two-sided tests against zero. */
export const partialEffect = shape({
  estimate: number,
  /** The treated clusters behind it. */
  clusters: number,
  /** They are so few that the estimate may be one cluster's chance shock. */
  thin: flag,
  tests: byId(testResult),
})

const pooled = z.enum(['earlier', 'later']).optional()

export const effect = z.union([
  /** `at` counts periods from the start. A `pooled` end takes in all that lie beyond it. */
  partialEffect.extend({ at: number, pooled, cohort: z.never().optional() }),
  /** `at` is the period in which the cohort starts, and `cohort` its name. */
  partialEffect.extend({ at: withheld(z.union([z.number(), z.string()])), pooled, cohort: text }),
])

export const breakdown = shape({
  by: z.enum(BREAKDOWNS),
  /** The test whose intervals and p-values are shown. */
  method: ownWords,
  /** The event time that is zero by construction. */
  reference: shape({ at: number, pooled }).optional(),
  /** What the effects are measured against, and which could not be estimated. */
  notes: list(text),
})

export type CorePartialEffect = z.output<typeof partialEffect>
export type CoreEffect = z.output<typeof effect>
export type CoreBreakdown = z.output<typeof breakdown>
