import { message } from '../../contract/message.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import { varianceFloor } from '../../inference/least-squares/sandwich.ts'
import type { Fit } from '../../linear/design.ts'
import { errorDrawer, type ErrorLaw, lawsFor } from '../../linear/error-laws.ts'
import type { ErrorProcess } from '../../linear/errors.ts'
import type { Frame } from '../../linear/frame.ts'
import { type PortableModel, refit, toPortable } from '../../linear/portable.ts'
import { lazy } from '../../numerics/memo.ts'
import type { Random } from '../../numerics/random.ts'
import { addScaled, combine, dot, zeros } from '../../numerics/vectors.ts'
import type { Imitation, ImitationRequest, Replication, Restrictions } from '../estimator.ts'
import { describeProcess, errorProcessFor } from '../least-squares/error-process.ts'
import { equationOf, type Roles } from './equation.ts'
import { estimateOf } from './estimate.ts'
import { strengthsOf } from './first-stage.ts'
import type { InstrumentedModel } from './fit.ts'

export interface InstrumentedSource {
  /** Each endogenous column holds its mean, from the first stage. */
  readonly model: PortableModel
  readonly roles: Roles
  readonly restrictions: Restrictions
  readonly facts: DesignFacts
  /** Independent errors: the outcome's, then what each first stage adds. */
  readonly processes: readonly ErrorProcess[]
  /** Each first stage's error as multiples of them. */
  readonly mixes: readonly Float64Array[]
}

/** The share of a first stage that is kept when its effective F shows no strength at all. */
const LEAST_STRENGTH = 0.05
const PASSES = 30
const WORK_PER_DRAW = 60
const TYPICAL_DRAWS = 200

/** The first stages as means and errors. An estimated F exceeds the true strength by one, so the means are shrunk. */
function firstStages(model: InstrumentedModel) {
  const { data, roles, equation } = model
  const { controls, instruments, columns } = equation
  const independent = [columns[0]]
  const regressors = [...data.regressors]
  const mixes = roles.endogenous.map((index, place) => {
    const column = data.regressors[index]
    const explained = combine(
      instruments,
      instruments.map((instrument) => dot(instrument, column)),
    )
    const errors = controls.extendedBy(instruments).residual(column)
    const kept = Math.sqrt(Math.max(LEAST_STRENGTH, 1 - 1 / strengthsOf(model)[place].effectiveF))
    regressors[index] = combine([column, errors, explained], [1, -1, kept - 1])
    const mix = zeros(roles.endogenous.length + 1)
    independent.forEach((earlier, i) => {
      mix[i] = dot(earlier, errors) / dot(earlier, earlier) || 0
      addScaled(errors, -mix[i], earlier)
    })
    mix[independent.length] = 1
    independent.push(errors)
    return mix
  })
  return { regressors, independent, mixes }
}

export function imitationOf(
  model: InstrumentedModel,
  fit: Fit,
  { restrictions, facts }: Pick<InstrumentedSource, 'restrictions' | 'facts'>,
  request: ImitationRequest,
): Imitation<InstrumentedSource> | undefined {
  const { data, roles, equation } = model
  const { frame } = data
  const { regressors, independent, mixes } = firstStages(model)
  const processes = independent.map((residuals) => errorProcessFor({ ...fit, outcome: residuals, residuals }, request))
  const errors = describeProcess(processes[0], request)
  if (!(errors.sd ** 2 > varianceFloor(frame, { residuals: fit.residuals, outcome: data.outcome }))) return undefined
  const portable = toPortable({ ...equation.regression, data: { ...data, regressors }, kept: [] }, roles.feDof)
  const series = (roles.excluded.length + restrictions.length) * (roles.endogenous.length + 3)
  const passes = (PASSES + regressors.length + series * roles.excluded.length) * equation.regression.model.span.cost
  return {
    source: { model: portable, roles, restrictions, facts, processes, mixes },
    errors,
    notes: [
      message`The instrumented regressors are drawn anew too, from a first stage as strong as yours, with errors that are correlated with the outcome's as yours are.`,
    ],
    // Residuals that change clusters would part from those of the first stage.
    laws: lawsFor(frame).filter((law) => law !== 'own-residuals'),
    cost: passes + TYPICAL_DRAWS * series * (WORK_PER_DRAW + series * frame.cluster.count),
  }
}

/**
 * Draws error number `place` of `count`. In a block, the last `count` spread rows stand for all the dimensions on which
 * the exogenous columns are zero. Bartlett's decomposition puts `count` independent normal vectors there exactly:
 * each has normal entries, then the length of its rest, then zeros.
 */
function jointDrawer(frame: Frame, process: ErrorProcess, place: number, count: number) {
  const dimensions = frame.dimensions?.slice()
  const unused: number[] = []
  frame.dimensions?.forEach((spare, last) => {
    if (!dimensions || spare <= 1) return
    const own = last - (count - 1) + place
    dimensions[last] = 1
    dimensions[own] = spare + (count - 1) - place
    for (let row = own + 1; row <= last; row++) unused.push(row)
  })
  const draw = errorDrawer({ ...frame, dimensions }, process, zeros(frame.length))
  return (random: Random, law?: ErrorLaw): Float64Array => {
    const errors = draw(random, law)
    for (const row of unused) errors[row] = 0
    return errors
  }
}

/** The user's instruments and controls, with the outcome and the endogenous regressors drawn under the null. */
export function imitate({ model, roles, restrictions, facts, processes, mixes }: InstrumentedSource): Replication {
  const prepared = lazy(() => {
    const { data } = refit(model)
    return {
      data,
      drawers: processes.map((process, place) => jointDrawer(data.frame, process, place, processes.length)),
    }
  })
  return {
    draw(random, law) {
      const { data, drawers } = prepared()
      const errors = drawers.map((draw) => draw(random, law))
      const regressors = [...data.regressors]
      roles.endogenous.forEach((index, place) => {
        regressors[index] = addScaled(combine(errors, mixes[place]), 1, data.regressors[index])
      })
      const equation = equationOf({ ...data, regressors, outcome: errors[0] }, roles, restrictions)
      return equation && { estimate: estimateOf(equation, roles), facts: () => facts }
    },
  }
}
