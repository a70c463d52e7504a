import { UserError } from '../contract/errors.ts'
import { joined, type Message, message, textOf } from '../contract/message.ts'
import type { Restrictions } from '../estimators/estimator.ts'
import { coefficientName } from '../model/tested.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { Fitted } from './fit.ts'

/** A null hypothesis. */
export interface Question {
  readonly name: Message
  readonly restrictions: Restrictions
  readonly nullValues: number[]
}

const nameOf = ({ problem }: Fitted, index: number): Message => coefficientName(problem.sample.regressors[index])

/**
 * Values given one for each coefficient, for the identified ones. They follow the coefficients as the user named them;
 * only the levels of a single term may be counted without those that were lost, which the user never named.
 */
function forIdentified(values: number[], { problem, model }: Fitted, spec: AnalysisSpec): number[] | undefined {
  if (values.length === problem.asked.length) return model.tested.map((index) => values[problem.asked.indexOf(index)])
  return spec.param.length === 1 && values.length === model.tested.length ? values : undefined
}

function nullsFor(fitted: Fitted, spec: AnalysisSpec): number[] {
  const given = [spec.null].flat()
  const isSum = spec.testing === 'combination'
  if (given.length === 1) return isSum ? given : fitted.model.tested.map(() => given[0])
  const values = isSum ? undefined : forIdentified(given, fitted, spec)
  if (values) return values
  const count = isSum ? 1 : fitted.problem.asked.length
  throw new UserError(
    `There are ${given.length} null values for ${count} tested ${count === 1 ? 'quantity' : 'coefficients'}.`,
    'Give one value, or one for each.',
  )
}

function multipliersFor(fitted: Fitted, spec: AnalysisSpec): number[] {
  const { problem, model } = fitted
  const given = spec.combination ?? []
  const multipliers = forIdentified(given, fitted, spec)
  const names = (indices: readonly number[]): string => indices.map((index) => textOf(nameOf(fitted, index))).join(', ')
  const lost = problem.asked.filter((index, place) => !model.tested.includes(index) && given[place] !== 0)
  if (given.length === problem.asked.length && lost.length > 0) {
    throw new UserError(
      `The combination holds ${names(lost)}, which cannot be told apart from the other terms.`,
      'Remove any regressor that is collinear with the rest, or leave it out of the combination.',
    )
  }
  if (multipliers?.some((multiplier) => multiplier !== 0)) return multipliers
  throw new UserError(
    `The combination has ${given.length} multipliers for the ${problem.asked.length} tested coefficients (${names(problem.asked)}).`,
    'Give one multiplier for each, not all zero.',
  )
}

function combinationQuestion(fitted: Fitted, spec: AnalysisSpec): Question {
  const { tested } = fitted.model
  const multipliers = multipliersFor(fitted, spec)
  const written = multipliers.map((multiplier, j) => {
    const sign = j === 0 ? (multiplier < 0 ? '-' : '') : multiplier < 0 ? ' - ' : ' + '
    const size = Math.abs(multiplier)
    return message`${sign}${size === 1 ? '' : message`${size}*`}${nameOf(fitted, tested[j])}`
  })
  return {
    name: joined(written, ''),
    restrictions: [tested.map((index, place) => [index, multipliers[place]])],
    nullValues: nullsFor(fitted, spec),
  }
}

/** The question that the top of a result answers. */
export function mainQuestion(fitted: Fitted, spec: AnalysisSpec): Question {
  if (spec.testing === 'combination') return combinationQuestion(fitted, spec)
  const { tested } = fitted.model
  if (tested.length > 1 && (spec.tail === 'upper' || spec.tail === 'lower') && spec.testing === 'joint') {
    throw new UserError(
      'A joint test of several coefficients has no direction.',
      'Use a two-sided test, or test the coefficients one by one.',
    )
  }
  return {
    name: joined(
      tested.map((index) => nameOf(fitted, index)),
      ', ',
    ),
    restrictions: tested.map((index) => [[index, 1]]),
    nullValues: nullsFor(fitted, spec),
  }
}

/** A joint question taken apart. */
export function singleQuestions(fitted: Fitted, { nullValues }: Question): Question[] {
  return fitted.model.tested.map((index, j) => ({
    name: nameOf(fitted, index),
    restrictions: [[[index, 1]]],
    nullValues: [nullValues[j]],
  }))
}
