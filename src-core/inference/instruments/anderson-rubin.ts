import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix'
import { decimal, message } from '../../contract/message.ts'
import { Cholesky } from '../../numerics/cholesky.ts'
import { fUpperTail } from '../../numerics/distributions.ts'
import { covarianceOf, studentize } from '../covariance.ts'
import type { Capabilities, Unavailable } from '../estimate.ts'
import { type Answer, FARTHEST, type Method, type TestAnswer, type TestRequest, withNotes } from '../method.ts'
import { WILD } from '../options.ts'
import { inversionOf, type TauSet } from '../resampling/intervals.ts'
import type { ReducedForm } from './capabilities.ts'
import { type Observed, recordedTest, setNote } from './recorded-test.ts'

type Needs = 'influence' | 'reducedForm'

const SINGULAR: Unavailable = {
  unavailable: message`The variance of the instruments' coefficients is singular: too few clusters inform them. Use fewer instruments.`,
}

/** Wald / l for the instruments; NaN where their covariance is singular. */
function statisticOf(form: ReducedForm, nullValues: readonly number[]): number {
  const { coefficients, covariance } = form.at(nullValues)
  const factor = new Cholesky(covariance, form.instruments)
  return factor.rank === form.instruments ? factor.quadratic(coefficients) / form.instruments : NaN
}

function fCritical(alpha: number, numerator: number, denominator: number): number {
  let low = -40
  let high = 100
  while (high - low > 1e-13) {
    const middle = (low + high) / 2
    if (fUpperTail(Math.exp(middle), numerator, denominator) > alpha) low = middle
    else high = middle
  }
  return Math.exp(high)
}

/**
 * F equals its critical value c where N(tau) = l c V - bb' is singular. N is quadratic in tau, so these 2l points are
 * the eigenvalues of a companion matrix. Complex ones only add points at which nothing changes.
 */
function turningPoints(form: ReducedForm, nullAt: (tau: number) => number[], critical: number): number[] {
  const size = form.instruments
  const [below, centre, above] = [-1, 0, 1].map((tau) => {
    const { coefficients, covariance } = form.at(nullAt(tau))
    const column = Matrix.columnVector([...coefficients])
    return Matrix.from1DArray(size, size, covariance)
      .mul(size * critical)
      .sub(column.mmul(column.transpose()))
  })
  const linear = Matrix.sub(above, below).div(2)
  const quadratic = Matrix.add(above, below).div(2).sub(centre)
  // In 1 / tau, because the quadratic term is singular where a first stage fits exactly.
  const companion = Matrix.zeros(2 * size, 2 * size)
    .setSubMatrix(Matrix.eye(size), 0, size)
    .setSubMatrix(solve(centre, quadratic, true).neg(), size, 0)
    .setSubMatrix(solve(centre, linear, true).neg(), size, size)
  const points = new EigenvalueDecomposition(companion).realEigenvalues.map((value) => 1 / value)
  return [...new Set(points.filter((tau) => Math.abs(tau) < FARTHEST))].sort((a, b) => a - b)
}

function acceptedBetween(points: readonly number[], accepts: (tau: number) => boolean): TauSet {
  const edges = [-Infinity, ...points, Infinity]
  const reach = 2 * Math.max(1, ...points.map(Math.abs))
  const set: TauSet = []
  edges.slice(1).forEach((high, i) => {
    const low = edges[i]
    if (!accepts((Math.max(low, -reach) + Math.min(high, reach)) / 2)) return
    const last = set.at(-1)
    if (last?.[1] === low) last[1] = high
    else set.push([low, high])
  })
  return set
}

/** What both tests share. `answerOf` gets a request for the upper tail of F, whichever tail was asked for. */
function testReducedForm(
  from: Pick<Capabilities, Needs>,
  request: TestRequest,
  answerOf: (form: ReducedForm, observed: Observed, request: TestRequest) => TestAnswer,
): TestAnswer {
  const form = from.reducedForm()
  if ('unavailable' in form) return form
  const { nullValues, settings, onDraws } = request
  const statistic = statisticOf(form, nullValues)
  if (Number.isNaN(statistic)) return SINGULAR
  const usual = settings.purpose === 'report' ? studentize(request, covarianceOf(from.influence().variance)) : SINGULAR
  const answer = answerOf(
    form,
    { statisticAt: (values) => statisticOf(form, values), unit: 'unavailable' in usual ? undefined : usual.se },
    {
      ...request,
      settings: { ...settings, tail: 'upper' },
      onDraws: onDraws && ((draws) => onDraws({ statistic: draws.statistic })),
    },
  )
  if ('unavailable' in answer || settings.purpose !== 'report') return answer
  return withNotes(
    { ...answer, restrictions: form.instruments },
    message`The statistic is F = ${decimal(statistic, 2)}.`,
    (settings.tail === 'upper' || settings.tail === 'lower') && message`It is two-sided, whichever tail is chosen.`,
    setNote(answer.ci, { ...request, settings: { ...settings, tail: 'symmetric' } }),
  )
}

function againstF(form: ReducedForm, { statisticAt, unit }: Observed, request: TestRequest): Answer {
  const { estimate, nullValues, settings } = request
  const df = estimate.clusters.count - 1
  const statistic = statisticAt(nullValues)
  const answer = { statistic, df, p: fUpperTail(statistic, form.instruments, df) }
  if (unit === undefined) return answer
  const nullAt = (tau: number): number[] => [estimate.values[0] - tau * unit]
  const pAt = (tau: number): number => fUpperTail(statisticAt(nullAt(tau)), form.instruments, df) || 0
  const points = turningPoints(form, nullAt, fCritical(settings.alpha, form.instruments, df))
  const set = acceptedBetween(points, (tau) => pAt(tau) > settings.alpha)
  return { ...answer, ...inversionOf(set, estimate.values[0], unit, pAt) }
}

const SHARED = {
  source: { reference: 'andersonRubin1949' },
  needs: ['influence', 'reducedForm'],
  suits: ({ instruments }) => instruments?.hasReducedForm === true,
} satisfies Partial<Method<Needs>>

export const andersonRubin: Method<Needs> = {
  ...SHARED,
  id: 'anderson-rubin',
  label: 'Anderson-Rubin',
  wording: { phrase: 'the Anderson-Rubin test' },
  family: 'analytic',
  explanation:
    'For instruments. Takes the null effect out of the outcome and asks whether the instruments still predict it. Weak instruments do it no harm, but it rejects too often with few clusters or several instruments.',
  test: (from, request) => testReducedForm(from, request, againstF),
}

export const andersonRubinWild: Method<Needs> = {
  ...SHARED,
  id: 'anderson-rubin-wild',
  label: 'Anderson-Rubin, wild cluster',
  wording: { phrase: 'the wild cluster bootstrap of the Anderson-Rubin test', short: 'Anderson-Rubin (wild)' },
  family: 'bootstrap',
  explanation:
    'The Anderson-Rubin test with its p-value from the wild cluster bootstrap. It holds its level however weak the instruments are, and with far fewer clusters.',
  options: WILD.options,
  test: (from, request) =>
    testReducedForm(from, request, (form, observed, upper) => recordedTest(upper, form.samples, observed)),
}
