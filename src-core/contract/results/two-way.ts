import { z } from 'zod'
import { columnName, number, perSize, shape, text } from './fields.ts'

/** What the treated units of a two-by-two comparison are set against (Goodman-Bacon 2021). */
export const CONTROL_KINDS = ['neverTreated', 'laterAsControl', 'earlierAsControl', 'alwaysTreated'] as const

const part = shape({ weight: number, estimate: number })

const pair = part.extend({
  kind: z.enum(CONTROL_KINDS),
  /** The start of the treated cohort, and that of the control cohort if it has one. */
  treated: text,
  control: text.optional(),
  /** Units in the treated cohort. */
  size: number,
})

/** What a two-way fixed effects estimate is made of when starts are staggered. */
export const twoWayDiagnostics = shape({
  /** Unit-periods under treatment. Their weights in the estimate add up to one. */
  treatedCells: number,
  negativeCells: number,
  negativeWeightSum: number,
  /** The negative weights' share of the sum of all absolute weights. */
  negativeWeightShare: number,
  /** A kind of comparison that does not occur is absent. */
  decomposition: shape({
    neverTreated: part.optional(),
    laterAsControl: part.optional(),
    earlierAsControl: part.optional(),
    alwaysTreated: part.optional(),
  }).optional(),
  /** The heaviest comparisons, one by one. */
  pairs: perSize(pair).optional(),
  /** Why there is no decomposition. */
  noDecomposition: text.optional(),
})

/** The panel in which a 0/1 treatment starts, as the review of the study found it. */
export const adoption = shape({
  time: columnName,
  /** Absent where the units are the clusters. */
  unit: columnName.optional(),
  kind: z.enum(['common-start', 'staggered', 'reversing']),
})

export type CoreTwoWayDiagnostics = z.output<typeof twoWayDiagnostics>
export type ControlKind = (typeof CONTROL_KINDS)[number]
