import { z } from 'zod'
import {
  clusterId,
  flag,
  groupMeans,
  inClusterOrder,
  list,
  number,
  ownWords,
  perCluster,
  shape,
  text,
  withheld,
} from './fields.ts'

const clusterDiagnostics = shape({
  id: clusterId,
  /** The value label of a numeric id. */
  label: withheld(z.string()),
  size: number,
  treated: flag.optional(),
  leverage: number.optional(),
  partialLeverage: number.optional(),
  estimateWithout: number.optional(),
})

const treatmentTiming = shape({
  /** Period names, ascending; empty with no time variable. */
  periods: list(text),
  kind: z.enum(['cluster-level', 'common-start', 'staggered', 'reversing', 'within-cluster']),
  neverTreated: number,
  alwaysTreated: number,
  reversals: number,
  emptyCells: number,
  /** One sentence for the user. */
  summary: text,
  /** A character a period: 0, 1, m (mixed) or . (no rows). Absent for huge panels. */
  paths: inClusterOrder(ownWords).optional(),
  /** Weighted mean outcome by period, for ever-treated and never-treated clusters. */
  means: groupMeans(shape({ treated: list(number.nullable()), control: list(number.nullable()) })),
})

export const diagnostics = shape({
  rho: number.optional(),
  gStar: shape({
    rho0: number,
    rho1: number.optional(),
    rhoHat: number.optional(),
    /** At the spec's `rho`. */
    chosen: number.optional(),
    /** Pairs of rho and G*. */
    curve: list(z.tuple([number, number])),
  }).optional(),
  treatedClusters: number.optional(),
  treatment: treatmentTiming.optional(),
  /** Ids ascending. */
  clusters: perCluster(clusterDiagnostics),
})

export const verdict = shape({
  method: ownWords,
  label: ownWords,
  grade: z.enum(['reliable', 'caution', 'unreliable']),
  reasons: list(text),
  /** What the grade takes for granted. */
  assumes: text,
})

export type ClusterDiagnostics = z.output<typeof clusterDiagnostics>
export type CoreTreatmentTiming = z.output<typeof treatmentTiming>
export type CoreDiagnostics = z.output<typeof diagnostics>
export type CoreVerdict = z.output<typeof verdict>
