import { UserError } from '../contract/errors.ts'
import { joined, type Message, message, textOf } from '../contract/message.ts'
import type { AnalysisSpec } from '../contract/spec.ts'
import { type Fit, fitOutcome } from '../model/design.ts'
import { type Regression, restrict } from '../model/regression.ts'
import { coefficientName } from '../model/tested.ts'
import { robustSquares } from '../inference/analytic/hc1.ts'
import type { TestRequest } from '../inference/method.ts'
import { lazy } from '../numerics/memo.ts'
import { zeros } from '../numerics/vectors.ts'
import type { FittedModel } from './model.ts'

/** A null hypothesis: each restriction is a sum of multiples of the regressors' coefficients. */
export interface Question {
  readonly name: Message
  readonly restrictions: (readonly [regressor: number, multiplier: number])[][]
  readonly nullValues: number[]
}

function nullsFor(spec: AnalysisSpec, count: number): number[] {
  const given = [spec.null].flat()
  if (given.length === 1 || given.length === count) return Array.from({ length: count }, (_, j) => given[j] ?? given[0])
  throw new UserError(
    `There are ${given.length} null values for ${count} tested ${count === 1 ? 'quantity' : 'coefficients'}.`,
    'Give one value, or one for each.',
  )
}

/** The question that the top of a result answers. */
export function mainQuestion({ sample, tested }: FittedModel, spec: AnalysisSpec): Question {
  const names = tested.map((j) => coefficientName(sample.regressors[j]))
  if (spec.testing !== 'combination') {
    if (tested.length > 1 && (spec.tail === 'upper' || spec.tail === 'lower') && spec.testing === 'joint') {
      throw new UserError(
        'A joint test of several coefficients has no direction.',
        'Use a two-sided test, or test the coefficients one by one.',
      )
    }
    return {
      name: joined(names, ', '),
      restrictions: tested.map((j) => [[j, 1]]),
      nullValues: nullsFor(spec, tested.length),
    }
  }
  const multipliers = spec.combination ?? []
  if (multipliers.length !== tested.length || multipliers.every((multiplier) => multiplier === 0)) {
    throw new UserError(
      `The combination has ${multipliers.length} multipliers for the ${tested.length} identified coefficients (${names.map(textOf).join(', ')}).`,
      'Give one multiplier for each, not all zero, and remove any regressor that is collinear with the rest.',
    )
  }
  const written = multipliers.map((multiplier, j) => {
    const sign = j === 0 ? (multiplier < 0 ? '-' : '') : multiplier < 0 ? ' - ' : ' + '
    return message`${sign}${Math.abs(multiplier) === 1 ? '' : message`${Math.abs(multiplier)}*`}${names[j]}`
  })
  return {
    name: joined(written, ''),
    restrictions: [tested.map((j, place) => [j, multipliers[place]])],
    nullValues: nullsFor(spec, 1),
  }
}

/** A joint question taken apart. */
export function singleQuestions({ sample }: FittedModel, { restrictions, nullValues }: Question): Question[] {
  return restrictions.map((restriction, j) => ({
    name: coefficientName(sample.regressors[restriction[0][0]]),
    restrictions: [restriction],
    nullValues: [nullValues[j]],
  }))
}

/** The restrictions with one multiplier for each kept regressor. */
export function restrictionRows(
  { kept }: Regression,
  { restrictions }: Pick<Question, 'restrictions'>,
): Float64Array[] {
  return restrictions.map((restriction) => {
    const row = zeros(kept.length)
    for (const [regressor, multiplier] of restriction) row[kept.indexOf(regressor)] = multiplier
    return row
  })
}

export function poseOn(
  regression: Regression,
  question: Pick<Question, 'restrictions'>,
): { fit: Fit; directionCoefficients: Float64Array[] } {
  const [first, ...more] = question.restrictions
  const isOneCoefficient = more.length === 0 && first.length === 1 && first[0][1] === 1
  const regressor = isOneCoefficient ? regression.data.regressors[first[0][0]] : undefined
  const { design, directionCoefficients } = restrict(regression, restrictionRows(regression, question), regressor)
  return { fit: fitOutcome(design, regression.data.outcome), directionCoefficients }
}

type Posed = Pick<TestRequest, 'fit' | 'fitOnRows' | 'rowSquares'>

function poseAnew({ regression, rows }: FittedModel, question: Question): Posed {
  const { fit, directionCoefficients } = poseOn(regression, question)
  if (!rows) return { fit }
  const onColumns = (coefficients: Float64Array, sign: number, onOutcome: number): Float64Array => {
    const all = zeros(regression.data.regressors.length + 1)
    regression.kept.forEach((index, j) => (all[index] = sign * coefficients[j]))
    all[all.length - 1] = onOutcome
    return all
  }
  return {
    fit,
    fitOnRows: lazy(() => poseOn(rows.regression(), question).fit),
    rowSquares: lazy(() =>
      robustSquares(
        fit.design.directions.map((direction, i) =>
          rows.toDataRows(direction, onColumns(directionCoefficients[i], 1, 0)),
        ),
        rows.toDataRows(fit.residuals, onColumns(regression.coefficients, -1, 1)),
      ),
    ),
  }
}

const latestPosed = new WeakMap<FittedModel, { key: string; posed: Posed }>()

/** What every method is given about a question. Asking it again, with another null or level, reuses the work. */
export function pose(model: FittedModel, question: Question): Posed & Pick<TestRequest, 'nullValues'> {
  const [key, latest] = [JSON.stringify(question.restrictions), latestPosed.get(model)]
  const posed = latest?.key === key ? latest.posed : poseAnew(model, question)
  latestPosed.set(model, { key, posed })
  return { ...posed, nullValues: question.nullValues }
}
