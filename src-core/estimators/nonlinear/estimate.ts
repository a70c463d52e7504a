// The linearized bootstraps of MacKinnon, Nielsen and Webb (2024) are the linear ones on a fit's last weighted step.
import { message } from '../../contract/message.ts'
import { lostWithout, ONE_WAY_ONLY, unitOf } from '../../inference/covariance.ts'
import type { DrawRun, Estimate, Unavailable, WildCapability } from '../../inference/estimate.ts'
import { cv1Sandwich, varianceFloor, varianceOf } from '../../inference/least-squares/sandwich.ts'
import { wildSamples } from '../../inference/least-squares/wild-samples.ts'
import type { Fit } from '../../linear/design.ts'
import type { Regression } from '../../linear/regression.ts'
import { lazy, perObject } from '../../numerics/memo.ts'
import { combine, product, range } from '../../numerics/vectors.ts'
import type { Restrictions } from '../estimator.ts'
import { splitBy } from '../least-squares/restrictions.ts'
import { type LeftOut, leftOutOf } from './jackknife.ts'
import { afterStep, finalStep, maximise, type Step } from './newton.ts'
import type { Rows } from './rows.ts'

/** Under a null, the draws need the fit only to this precision in a linear predictor. */
const NULL_TOLERANCE = 1e-6
/** Doubles that the fits under different nulls may hold. */
const MOST_KEPT = 2e7

/** The step as a regression of the working outcome, so that its coefficients are the model's. */
export const asLeastSquares = perObject(({ point, regression }: Step): Regression => {
  const { data, kept, coefficients } = regression
  const effects = product(data.frame.rootWeights, point.effects)
  return {
    ...regression,
    data: { ...data, outcome: combine([data.outcome, effects, ...data.regressors], [1, 1, ...point.coefficients]) },
    coefficients: coefficients.map((change, place) => point.coefficients[kept[place]] + change),
  }
})

export function fitOn(step: Step, restrictions: Restrictions): Fit {
  return splitBy(asLeastSquares(step), restrictions).fit
}

/** Fits under any null, each starting from the nearest one so far. Undefined where there is no maximum to be found. */
function restrictedFits(rows: Rows, free: Step, fit: Fit, restrictions: Restrictions) {
  const known = [{ values: fit.estimates as readonly number[], step: free, fit }]
  const most = 2 + MOST_KEPT / (4 * fit.design.frame.length * (rows.anchors.length + 2))
  return (values: readonly number[]): Fit | undefined => {
    const distance = (entry: (typeof known)[number]) => Math.hypot(...values.map((value, j) => value - entry.values[j]))
    const [nearest] = known.toSorted((a, b) => distance(a) - distance(b))
    if (distance(nearest) === 0) return nearest.fit
    const constraint = { restrictions, values }
    const fitted = maximise(rows, afterStep(nearest.step, constraint), NULL_TOLERANCE, constraint)
    if (!fitted || fitted.separated) return undefined
    const step = finalStep(rows, fitted)
    if (step.regression.kept.length < free.regression.kept.length) return undefined
    if (known.length >= most) known.splice(1, 1)
    known.push({ values, step, fit: fitOn(step, restrictions) })
    return known[known.length - 1].fit
  }
}

/** With one restriction, a draw's moments in the units of the free fit. */
function inUnits(run: DrawRun, ratio: number): DrawRun {
  return {
    ...run,
    visit(moments) {
      for (let at = 0; at < moments.length; at += 2) {
        moments[at] *= ratio
        moments[at + 1] *= ratio * ratio
      }
      return run.visit(moments)
    },
  }
}

function linearizedBootstrap(fit: Fit, underNull: (values: readonly number[]) => Fit | undefined): WildCapability {
  const { frame } = fit.design
  const groups = frame.drawBy ?? frame.cluster
  return (variant) => {
    if (frame.secondCluster) return ONE_WAY_ONLY
    const free = wildSamples(fit, variant, groups)
    if ('unavailable' in free || !variant.restricted) return free
    return {
      groups: free.groups,
      variance: free.variance,
      drawAt(nullValues, run) {
        const restricted = underNull(nullValues)
        const samples = restricted && wildSamples(restricted, variant, groups)
        if (!restricted || !samples || 'unavailable' in samples) return
        const ratio = unitOf(restricted.design) / unitOf(fit.design)
        samples.drawAt(nullValues, nullValues.length === 1 ? inUnits(run, ratio) : run)
      },
    }
  }
}

function jackknife(fit: Fit, leftOut: LeftOut): readonly Float64Array[] | Unavailable {
  const { cluster, secondCluster } = fit.design.frame
  if (secondCluster) return ONE_WAY_ONLY
  if (leftOut.speed === 'too-slow') {
    return { unavailable: message`Refitting the model without each of so many clusters would take too long.` }
  }
  const falls = range(cluster.count).map(leftOut.fallOf)
  const pivotal = range(cluster.count).filter((g) => !falls[g])
  if (pivotal.length > 0) return lostWithout(cluster, pivotal)
  return fit.estimates.map((_, j) => Float64Array.from(falls, (fall) => fall?.[j] ?? NaN))
}

export interface NonlinearEstimate {
  readonly estimate: Estimate
  readonly fit: Fit
  readonly leftOut: LeftOut
}

/** `step` is the last of the free fit, and the restrictions index the columns of `rows`. */
export function estimateOf(rows: Rows, step: Step, restrictions: Restrictions): NonlinearEstimate {
  const fit = fitOn(step, restrictions)
  const { design, residuals } = fit
  const leftOut = leftOutOf(rows, step, fit, restrictions)
  const wild = linearizedBootstrap(fit, restrictedFits(rows, step, fit, restrictions))
  const estimate: Estimate = {
    values: fit.estimates,
    scales: design.scales,
    clusters: design.frame.cluster,
    twoWay: design.frame.secondCluster !== undefined,
    // What the fit leaves undone counts as rounding error too.
    varianceFloor: () => varianceFloor(design.frame, fit) + 1e-18 * design.frame.observations,
    offers: {
      influence: lazy(() => ({ variance: varianceOf(cv1Sandwich(design), residuals) })),
      leaveOut: () => jackknife(fit, leftOut),
      underNull: wild,
      wildResiduals: wild,
    },
  }
  return { estimate, fit, leftOut }
}
