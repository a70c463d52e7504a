import { message } from '../../contract/message.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import type { Fit } from '../../linear/design.ts'
import { drawErrors, type ErrorProcess } from '../../linear/errors.ts'
import { type PortableModel, refit, toPortable } from '../../linear/portable.ts'
import { lazy } from '../../numerics/memo.ts'
import { normalBelow } from '../../numerics/normal.ts'
import type { Random } from '../../numerics/random.ts'
import { shared } from '../../numerics/shared-work.ts'
import type { Imitation, ImitationRequest, Replication, Restrictions } from '../estimator.ts'
import { describeProcess, errorProcessFor } from '../least-squares/error-process.ts'
import { estimateOf } from './estimate.ts'
import { FAMILIES } from './families.ts'
import type { NonlinearModel } from './fit.ts'
import { costOfStep } from './jackknife.ts'
import { afterStep, finalStep, keepsTested, maximise } from './newton.ts'
import { type Point, predict, type Rows } from './rows.ts'
import { fitUnseparated } from './separation.ts'

export interface NonlinearSource {
  readonly rows: Omit<Rows, 'shape'>
  readonly shape: PortableModel
  readonly restrictions: Restrictions
  readonly facts: DesignFacts
  /** The model with no effect, and the tested coordinates' scale on the real data. */
  readonly truth: Point
  readonly scales: readonly Float64Array[]
  /** The shocks, in the units of the linear predictor. For Poisson, `row` is a row's variance over its mean. */
  readonly process: ErrorProcess
}

const TOLERANCE = 1e-5
const LOST = 1e5
const STEPS_PER_REPLICATION = 14
/** Above this mean, a count is drawn from the normal curve. */
const LARGE_COUNT = 50

/** What the working residuals show of the shocks, or the user's share of them in the variance. */
function processOf({ rows, step }: NonlinearModel, fit: Fit, request: ImitationRequest) {
  const working = errorProcessFor(fit, request)
  const { latentVariance } = FAMILIES[rows.family]
  if (latentVariance === undefined) {
    return {
      process: { ...working, row: working.row * step.meanInformation },
      errors: describeProcess(working, request),
    }
  }
  const process = request.rhoE === undefined ? { ...working, row: latentVariance } : working
  return { process, errors: describeProcess(process, request) }
}

export function imitationOf(
  model: NonlinearModel,
  fit: Fit,
  { restrictions, facts }: Pick<NonlinearSource, 'restrictions' | 'facts'>,
  request: ImitationRequest,
): Imitation<NonlinearSource> | undefined {
  const { shape, ...rows } = model.rows
  const { process, errors } = processOf(model, fit, request)
  const constraint = { restrictions, values: restrictions.map(() => 0) }
  const restricted = maximise(model.rows, afterStep(model.step, constraint), TOLERANCE, constraint)
  if (!(process.row > 0) || !restricted?.maximum) return undefined
  const { order, target } = rows.layout
  return {
    source: {
      rows: {
        ...rows,
        layout: { ...rows.layout, order: shared(order), target: shared(target) },
        outcome: shared(rows.outcome),
        weights: shared(rows.weights),
        deviations: rows.deviations.map(shared),
      },
      shape: toPortable({ ...model.linear, data: shape, kept: [] }, rows.feDof),
      restrictions,
      facts,
      truth: restricted.maximum,
      scales: fit.design.scales,
      process,
    },
    errors,
    drawn: FAMILIES[rows.family].binary
      ? message`Outcomes of 0 and 1 are drawn with the probabilities of your model under the null, from normal errors that the rows of a cluster share in part.`
      : message`Counts are drawn with the means of your model under the null, as dispersed as yours, and multiplied by shocks that the rows of a cluster share.`,
    notes: [
      message`Samples in which the estimate is infinite are skipped. Power is approximate: the null is moved, not the truth.`,
    ],
    laws: ['normal'],
    cost: STEPS_PER_REPLICATION * costOfStep(model.rows, model.step),
  }
}

function poissonCount(mean: number, random: Random): number {
  if (mean > LARGE_COUNT) return Math.max(0, Math.round(mean + Math.sqrt(mean) * random.normal()))
  let count = 0
  let chance = Math.exp(-mean)
  for (let left = random.uniform() - chance; left > 0 && chance > 0; left -= chance) {
    count++
    chance *= mean / count
  }
  return count
}

/** Every row keeps its mean exactly, whatever the shocks, so the model is true and the null with it. */
function outcomeDrawer(rows: Rows, truth: Point, process: ErrorProcess): (random: Random) => Float64Array {
  const { binary, mean } = FAMILIES[rows.family]
  const { frame } = rows.shape
  const { target } = rows.layout
  const means = predict(rows, truth, new Float64Array(target.length)).map((eta) => mean(eta))
  const variance = process.cluster + process.shock
  const rowSd = Math.sqrt(process.row)
  const latentSd = Math.sqrt(variance + process.row)
  const logVariance = Math.log1p(variance)
  const toLog = variance > 0 ? Math.sqrt(logVariance / variance) : 0
  return (random) => {
    const shocks = drawErrors(frame, { ...process, row: 0 }, random).map(
      (shock, cell) => shock / frame.rootWeights[cell],
    )
    if (binary) {
      return means.map((chance, i) => +(normalBelow((shocks[target[i]] + rowSd * random.normal()) / latentSd) < chance))
    }
    const factors = shocks.map((shock) => Math.exp(toLog * shock - logVariance / 2))
    return means.map((level, i) => process.row * poissonCount((level * factors[target[i]]) / process.row, random))
  }
}

/** The user's regressors, with outcomes drawn from the model under the null. */
export function imitate(source: NonlinearSource): Replication {
  const { restrictions, facts, truth, scales, process } = source
  const prepared = lazy(() => {
    const rows = { ...source.rows, shape: refit(source.shape).data }
    return { rows, drawOutcome: outcomeDrawer(rows, truth, process) }
  })
  return {
    draw(random) {
      const { rows, drawOutcome } = prepared()
      const fitted = fitUnseparated({ ...rows, outcome: drawOutcome(random) }, TOLERANCE, truth)
      const step = fitted && finalStep(fitted.rows, fitted)
      if (!fitted || !step || !keepsTested(step, restrictions)) return undefined
      const { estimate } = estimateOf(fitted.rows, step, restrictions)
      const isFinite = estimate.scales.every((row, j) => row[j] < LOST * scales[j][j])
      return isFinite ? { estimate, facts: () => facts } : undefined
    },
  }
}
