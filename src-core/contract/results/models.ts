// What instruments, nonlinear models and the test of the level of clustering add to a result.
import { z } from 'zod'
import { coefficientName, columnName, flag, number, perCoefficient, shape, text } from './fields.ts'

export const firstStage = shape({
  /** The instrumented regressor. */
  name: coefficientName,
  /** The instruments' CV1 Wald statistic over their number. Absent where their covariance is singular. */
  f: number.optional(),
  /** That of Montiel Olea and Pflueger. */
  effectiveF: number,
  instruments: perCoefficient(shape({ name: coefficientName, estimate: number, se: number.optional() })),
})

/** The weighted mean change in the outcome's expected value. */
export const marginalEffect = shape({
  estimate: number,
  /** CV1, by the delta method. */
  se: number.optional(),
  /** The change is from 0 to 1, and not a slope. */
  discrete: flag,
  /** Poisson only: 100 (exp(b) - 1). */
  percentChange: number.optional(),
})

export const clusterLevel = z.union([
  shape({ unavailable: text }),
  shape({ finer: columnName, groups: number, statistic: number, p: number, summary: text }),
])

export type CoreFirstStage = z.output<typeof firstStage>
export type CoreMarginalEffect = z.output<typeof marginalEffect>
export type CoreClusterLevel = z.output<typeof clusterLevel>
