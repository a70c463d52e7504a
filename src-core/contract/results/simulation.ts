import { z } from 'zod'
import { verdict } from './diagnostics.ts'
import { byId, exposure, flag, list, number, ownWords, perSize, shape, text } from './fields.ts'
import { unavailable } from './tests.ts'

const rate = shape({
  label: ownWords,
  /** For lists and narrow columns, where it differs. */
  shortLabel: ownWords.optional(),
  /** Share of the replications that rejected, among those where the method applied. */
  rate: number,
  se: number,
  /** The rate with ties left out of the p-value, where that differs. */
  rateLower: number.optional(),
  /** Replications where the method did not apply. */
  skipped: number.optional(),
})

const rateResult = z.union([unavailable, rate])
const rates = byId(rateResult)

const simulationRun = shape({
  treated: number.optional(),
  reps: number,
  enumerated: flag.optional(),
  rates,
  /** Where the design changes between replications, the most frequent verdict. */
  verdict,
  /** The grade from the design alone, where the measured rate has lowered it. */
  designGrade: verdict.shape.grade.optional(),
  /** Rejection against the mean size of the treated clusters, in up to ten bins, where that varies. */
  bySize: perSize(shape({ size: number, reps: number, rates })).optional(),
})

export const simulationResultSchema = shape({
  kind: z.enum(['check', 'placebo', 'lab']),
  /** Nominal size of the tests. */
  alpha: number,
  /** The effect added to the outcome; zero measures size. */
  effect: number,
  seed: number,
  runs: list(simulationRun),
  /** Design check: the error process that was drawn. */
  errors: shape({ rhoE: number, serial: number.optional(), sd: number }).optional(),
  /** Design check: power, and the smallest effect that each method detects 80% of the time. */
  power: shape({ points: list(shape({ effect: number, rates })), detectable: byId(number.nullable()) }).optional(),
  /** What the rates mean for the user's test, with numbers: "Your test passes: ...". Not for the Lab. */
  conclusion: text.optional(),
  /** The user cancelled, and the rates are those of the replications done by then. */
  stopped: flag.optional(),
  notes: list(text),
  exposure,
})

export type Rate = z.output<typeof rate>
export type CoreRateResult = z.output<typeof rateResult>
export type CoreSimulationRun = z.output<typeof simulationRun>
export type CoreSimulationResult = z.output<typeof simulationResultSchema>
