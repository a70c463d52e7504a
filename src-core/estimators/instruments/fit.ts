import { UserError } from '../../contract/errors.ts'
import type { ModelSpec } from '../../contract/spec.ts'
import { compress } from '../../linear/compress.ts'
import type { FramedData } from '../../linear/frame.ts'
import { regress } from '../../linear/regression.ts'
import { parseInstrument } from '../../model/instruments.ts'
import type { Problem } from '../../model/problem.ts'
import type { Sample } from '../../model/sample.ts'
import type { Regressor } from '../../model/terms.ts'
import { findTested } from '../../model/tested.ts'
import { range } from '../../numerics/vectors.ts'
import { fitLeastSquares, framedOf } from '../least-squares/fit.ts'
import { type Equation, equationOf, type Roles } from './equation.ts'

export interface InstrumentedModel {
  readonly sample: Sample
  /** The sample's regressors, then its instruments: the columns of `data`. */
  readonly regressors: readonly Regressor[]
  readonly data: FramedData
  readonly roles: Roles
  /** With nothing tested. */
  readonly equation: Equation
  readonly tested: number[]
}

const quoted = (regressors: readonly Regressor[]): string => regressors.map(({ name }) => `"${name}"`).join(', ')

function findEndogenous(sample: Sample, instrument: string): number[] {
  const found = parseInstrument(instrument).endogenous.flatMap((term) => {
    try {
      return findTested(sample, [term])
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      throw new UserError(
        `"${term}" is to be instrumented, but is not a regressor of the model.`,
        'Add it to the model, or name another regressor before the = of the instruments.',
      )
    }
  })
  return [...new Set(found)].sort((a, b) => a - b)
}

/** The endogenous columns go last, so that the last spread rows of a block hold nothing that a simulation keeps. */
function framed(problem: Problem, regressors: readonly Regressor[], endogenous: readonly number[]): FramedData {
  const order = [...range(regressors.length).filter((j) => !endogenous.includes(j)), ...endogenous]
  const period = framedOf(problem).time
  const data = compress({ ...problem.sample, period, regressors: order.map((j) => regressors[j]) })
  return { ...data, regressors: regressors.map((_, j) => data.regressors[order.indexOf(j)]) }
}

function tooFewInstruments(instrumented: readonly Regressor[], given: number, usable: number): UserError {
  const lost = given > usable ? ` that the controls and fixed effects do not explain (of ${given} given)` : ''
  return new UserError(
    `The effect of ${quoted(instrumented)} is not identified: ${instrumented.length} instrumented ${instrumented.length === 1 ? 'regressor has' : 'regressors have'} ${usable} ${usable === 1 ? 'instrument' : 'instruments'}${lost}.`,
    'Give at least one instrument for each, which varies beside the controls and fixed effects.',
  )
}

export function fitInstrumented(
  problem: Problem,
  spec: ModelSpec & { readonly instrument?: string },
  liml: boolean,
): InstrumentedModel {
  const { sample } = problem
  const { instrument, feDof } = spec
  if (!instrument) throw new UserError('This estimator needs an instrument.', 'Give one, or use least squares.')
  if (spec.aggregate) {
    throw new UserError('Instruments are fitted to rows, not to cluster-by-period means.', 'Turn aggregating off.')
  }
  const endogenous = findEndogenous(sample, instrument)
  const instrumented = endogenous.map((j) => sample.regressors[j])
  // Least squares settles which regressors are collinear, and refuses a tested one that is.
  const { regression, tested } = fitLeastSquares(problem, spec)
  const lost = instrumented.filter((_, place) => !regression.kept.includes(endogenous[place]))
  if (lost.length > 0) {
    throw new UserError(
      `${quoted(lost)} is to be instrumented, but is collinear with the other regressors or the fixed effects.`,
      'Remove it, or the terms that repeat it.',
    )
  }
  const regressors = [...sample.regressors, ...(sample.instruments ?? [])]
  const data = framed(problem, regressors, endogenous)
  const exogenous = regression.kept.filter((j) => !endogenous.includes(j))
  const given = range(regressors.length).slice(sample.regressors.length)
  const firstStage = regress(data, feDof, [...exogenous, ...given])
  const excluded = given.filter((j) => firstStage.kept.includes(j))
  if (excluded.length < endogenous.length) throw tooFewInstruments(instrumented, given.length, excluded.length)
  if (data.frame.observations <= firstStage.model.span.rank) {
    throw new UserError('The first stage has as many coefficients as rows.', 'Use fewer instruments, or more rows.')
  }
  const roles = { exogenous, endogenous, excluded, liml, feDof }
  const equation = equationOf(data, roles, [])
  if (equation) return { sample, regressors, data, roles, equation, tested }
  throw new UserError(
    `The effect of ${quoted(instrumented)} is not identified: beside the controls, the instruments do not predict ${instrumented.length === 1 ? 'it at all' : 'them separately'}.`,
    'Use other instruments.',
  )
}
