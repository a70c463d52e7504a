import { z } from 'zod'
import { FINDINGS } from '../spec.ts'
import {
  clusterId,
  flag,
  groupMeans,
  inClusterOrder,
  list,
  number,
  ownWords,
  perCluster,
  perCoefficient,
  shape,
  text,
  withheld,
} from './fields.ts'
import { clusterLevel, firstStage } from './models.ts'
import { adoption, twoWayDiagnostics } from './two-way.ts'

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
  adoption: adoption.optional(),
  staggered: twoWayDiagnostics.optional(),
  /** One for each instrumented regressor. */
  firstStage: perCoefficient(firstStage).optional(),
  /** With `finerCluster`. */
  clusterLevel: clusterLevel.optional(),
  /** Ids ascending. */
  clusters: perCluster(clusterDiagnostics),
})

/** A change to the analysis that settles a finding: these settings, or a column that the user must choose for a role. */
const fix = z.object({
  label: text,
  changes: z.record(z.string(), z.union([z.string(), z.number(), z.array(z.string()), z.null()])).optional(),
  choose: z.enum(['cluster', 'cellSize']).optional(),
})

/** `offer` is a change that shows more of the matter. */
const finding = shape({ id: z.enum(FINDINGS), message: text, fix: withheld(fix), offer: withheld(fix) })

/** False rejections on the user's own design. Each rate is a share of the replications where the test applied. */
const verification = shape({
  reps: number,
  /** Of the recommended test, and of the usual clustered t test, over all the kinds of error. */
  rate: number,
  usualRate: number.optional(),
  laws: list(shape({ id: ownWords, label: ownWords, rate: number, usualRate: number.optional() })),
  /** The test that the rules chose, where the measurement replaced it. */
  replaced: shape({ method: ownWords, label: ownWords, rate: number }).optional(),
  /** The sentence that also leads the verdict's reasons. */
  summary: text,
})

export const verdict = shape({
  method: ownWords,
  label: ownWords,
  /** `ungraded`: the estimator's tests were never measured on such a design. Least squares always has a grade. */
  grade: z.enum(['reliable', 'caution', 'unreliable', 'ungraded']),
  reasons: list(text),
  /** What the grade takes for granted. */
  assumes: text,
  /** What is wrong with the study. Each keeps the grade below reliable. Absent where no study was reviewed. */
  findings: list(finding).optional(),
  /** The findings that the user answered with "this is intended". */
  accepted: list(finding).optional(),
  verification: verification.optional(),
  /** The bootstrap that gave way to a quick test, and its expected time with 9,999 draws. */
  slower: shape({ method: ownWords, seconds: number }).optional(),
})

export type ClusterDiagnostics = z.output<typeof clusterDiagnostics>
export type CoreTreatmentTiming = z.output<typeof treatmentTiming>
export type CoreDiagnostics = z.output<typeof diagnostics>
export type CoreVerdict = z.output<typeof verdict>
export type CoreFinding = z.output<typeof finding>
export type CoreVerification = z.output<typeof verification>
