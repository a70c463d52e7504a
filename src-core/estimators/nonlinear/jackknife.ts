import { departure } from '../../inference/covariance.ts'
import type { Fit } from '../../linear/design.ts'
import { positionOf } from '../../numerics/grouping.ts'
import { lazy } from '../../numerics/memo.ts'
import { range } from '../../numerics/vectors.ts'
import type { Restrictions } from '../estimator.ts'
import { splitBy } from '../least-squares/restrictions.ts'
import { keepsTested, type Step, valuesAt } from './newton.ts'
import type { Rows } from './rows.ts'
import { fitUnseparated } from './separation.ts'

/** The last step, which is still taken, leaves an error of about its square. */
const TOLERANCE = 1e-5
/** A standard error that grows this many times rests on rows that have no weight. */
const LOST = 1e5
/** Multiplications for all the refits: about a hundredth of a second, a second, and a minute. */
const WORK = { instant: 1e7, quick: 1e9, slow: 6e10 }
const STEPS_PER_REFIT = 3

export interface LeftOut {
  readonly speed: keyof typeof WORK | 'too-slow'
  /** How far the tested coordinates fall without a cluster, by a true refit; undefined if they become infinite or are lost. */
  fallOf(cluster: number): Float64Array | undefined
}

/** Roughly the multiplications in one Newton step. */
export function costOfStep({ outcome, deviations }: Rows, { regression }: Step): number {
  const varying = deviations.filter(Boolean).length + 1
  const framing = outcome.length * (60 + 8 * varying + varying ** 2 / 2)
  return 5e4 + framing + (deviations.length + 6) * regression.model.span.cost
}

export function leftOutOf(rows: Rows, step: Step, fit: Fit, restrictions: Restrictions): LeftOut {
  const { cluster } = fit.design.frame
  const { scales } = fit.design
  const refit = (g: number): Float64Array | undefined => {
    const { target } = rows.layout
    const { starts } = rows.shape.frame
    // Rows are sorted by cluster, and so are the rows of the frame that they go to.
    const weights = rows.weights.slice().fill(0, positionOf(target, starts[g]), positionOf(target, starts[g + 1]))
    const fitted = fitUnseparated({ ...rows, weights }, TOLERANCE, step.point)
    if (!fitted || !keepsTested(fitted.step, restrictions)) return undefined
    const without = splitBy(fitted.step.regression, restrictions).fit.design.scales
    if (without.some((row, j) => !(row[j] < LOST * scales[j][j]))) return undefined
    return departure(scales, fit.estimates, valuesAt(fitted.maximum, restrictions))
  }
  const falls = range(cluster.count).map((g) => lazy(() => refit(g)))
  const work = cluster.count * STEPS_PER_REFIT * costOfStep(rows, step)
  const speed = (['instant', 'quick', 'slow'] as const).find((name) => work <= WORK[name]) ?? 'too-slow'
  return { speed, fallOf: (g) => falls[g]() }
}
