import { message } from '../../contract/message.ts'
import { cellValues, treatmentOf } from '../../diagnostics/treatment.ts'
import { cellsOf } from '../../linear/aggregate.ts'
import {
  type Controls,
  controlsOf,
  cv1Parts,
  type Design,
  designWith,
  type Fit,
  fitOutcome,
  influenceNorm,
} from '../../linear/design.ts'
import type { Frame } from '../../linear/frame.ts'
import { Projection } from '../../linear/projection.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { isNested } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, dot, norm, range, sum, zeros } from '../../numerics/vectors.ts'
import { ONE_WAY_ONLY, studentize, type Studentized } from '../covariance.ts'
import { estimateOf } from '../least-squares/estimate.ts'
import { cv1Covariance } from '../least-squares/sandwich.ts'
import { type Method, type TestAnswer, type TestRequest, type Unavailable, withNotes } from '../method.ts'
import { ReferenceDistribution } from '../resampling/reference-distribution.ts'
import { momentsAt, NullDependentStatistics, settleConstantVariances } from '../resampling/null-dependent.ts'
import { drawStatistic } from '../resampling/wald-draw.ts'
import { type Assignments, assignments } from './assignments.ts'

const MOST_WORK = 6e10

/** The distinct courses that the regressor takes over the periods, and which one each cluster has. */
interface TreatmentPaths {
  readonly paths: Float64Array[]
  readonly actual: Int32Array
}

/** A path keeps its last value through empty cells. */
function pathsOf(frame: Frame, values: Float64Array): TreatmentPaths {
  const cells = cellsOf(frame)
  const all = range(frame.cluster.count).map(() => zeros(frame.period?.count ?? 1))
  values.forEach((value, cell) => {
    const isFirst = cell === 0 || cells.cluster[cell - 1] !== cells.cluster[cell]
    all[cells.cluster[cell]].fill(
      Number.isInteger(value) ? value : Number(value.toPrecision(13)),
      isFirst ? 0 : cells.period[cell],
    )
  })
  const known = new Map<string, number>()
  const paths: Float64Array[] = []
  const actual = Int32Array.from(all, (path) => {
    const key = path.join()
    const index = known.get(key) ?? paths.length
    if (index === paths.length) paths.push(path)
    known.set(key, index)
    return index
  })
  return { paths, actual }
}

const withClusterEffects = perObject(({ span, fixedEffects, regressors }: Controls): Controls => {
  const effects = [span.frame.cluster, ...fixedEffects]
  return controlsOf(
    Projection.ofEffects(span.frame, effects).including(span.basis, 1e-7),
    { fixedEffects: effects, regressors },
    'nested',
  )
})

/** A dummy for "ever treated" would have to move with each reassignment; cluster effects do its work for all of them. */
function reassignable(fit: Fit): Fit {
  const { frame, controls, regressor } = fit.design
  const treatment = treatmentOf(fit.design)
  if (!regressor || !treatment || controls.fixedEffects.some((effect) => isNested(effect, frame.cluster))) return fit
  const dummy = frame.rootWeights.map((root, i) => (treatment.start[frame.cluster.codes[i]] >= 0 ? root : 0))
  const length = norm(dummy)
  if (!dummy.some((value, i) => value !== frame.rootWeights[i]) || norm(controls.span.remove(dummy)) > 1e-7 * length)
    return fit
  const design = designWith(withClusterEffects(controls), regressor)
  return design ? fitOutcome(design, fit.outcome) : fit
}

function pathsToReassign({ frame, regressor }: Design): TreatmentPaths | Unavailable {
  if (frame.secondCluster) return ONE_WAY_ONLY
  if (!regressor) return { unavailable: message`It tests one treatment coefficient, not several or a combination.` }
  const values = cellValues(frame, regressor)
  if (!values) {
    return {
      unavailable: message`Treatment can be moved between clusters only if it is the same for all rows of a cluster${frame.period ? ' in a period.' : '. If it changes over time, choose the time variable.'}`,
    }
  }
  const found = pathsOf(frame, values)
  if (found.paths.length > 1) return found
  return { unavailable: message`All clusters have the same treatment path, so there is nothing to reassign.` }
}

/** Writes the regressor that the clusters would have under an assignment of the paths. */
function writePlacebo(frame: Frame, paths: Float64Array[], assignment: Int32Array, placebo: Float64Array): void {
  for (let i = 0; i < frame.length; i++)
    placebo[i] = frame.rootWeights[i] * paths[assignment[frame.cluster.codes[i]]][frame.period?.codes[i] ?? 0]
}

/** A placebo's coordinate and its clusters' scores, in the regression of one vector on it and the controls. */
interface PlaceboFit {
  readonly coordinate: number
  readonly scores: Float64Array
}

/**
 * Net of the null effect, the outcome is the residuals plus tau times `coordinateSe` times the actual direction.
 * So two regressions, of those two vectors, give the placebo's statistic at every null.
 */
function fitPlacebo(
  { frame, directions: [direction] }: Design,
  fit: Fit,
): { atEstimate: PlaceboFit; slope: PlaceboFit } {
  const partialLeverages = groupDots(frame.cluster, direction, direction)
  const regressOnPlacebo = (vector: Float64Array): PlaceboFit => {
    const products = groupDots(frame.cluster, direction, vector)
    const coordinate = sum(products)
    return { coordinate, scores: addScaled(products, -coordinate, partialLeverages) }
  }
  return { atEstimate: regressOnPlacebo(fit.residuals), slope: regressOnPlacebo(fit.design.directions[0]) }
}

/** n0, n1, a, b and c of the placebo's CV1 t statistic, (n0 + n1 tau) / sqrt(a + 2 b tau + c tau^2). */
function termsOfT(atEstimate: PlaceboFit, slope: PlaceboFit, coordinateSe: number, multiplier: number): Float64Array {
  return Float64Array.of(
    atEstimate.coordinate,
    coordinateSe * slope.coordinate,
    multiplier * dot(atEstimate.scores, atEstimate.scores),
    multiplier * coordinateSe * dot(atEstimate.scores, slope.scores),
    multiplier * coordinateSe ** 2 * dot(slope.scores, slope.scores),
  )
}

/** The same for its estimate, in standard errors of the actual one. `normRatio` is its |z| over the actual |z|. */
function termsOfEstimate(
  atEstimate: PlaceboFit,
  slope: PlaceboFit,
  coordinateSe: number,
  normRatio: number,
): Float64Array {
  return Float64Array.of((normRatio * atEstimate.coordinate) / coordinateSe, normRatio * slope.coordinate, 1, 0, 0)
}

/** Fits the placebo of every assignment. `atEveryNull` keeps what the confidence set needs. */
function reassign(
  fit: Fit,
  request: TestRequest,
  paths: Float64Array[],
  plan: Assignments,
  { statistic: tau, coordinateSe, se = 1 }: Studentized,
  studentized: boolean,
  atEveryNull?: NullDependentStatistics,
): ReferenceDistribution {
  const { frame, controls } = fit.design
  const [{ multiplier }] = cv1Parts(fit.design)
  const shownUnit = studentized ? 1 : se
  const reference = new ReferenceDistribution(request, tau * shownUnit, plan.total)
  const placebo = zeros(frame.length)
  for (const assignment of plan.all) {
    writePlacebo(frame, paths, assignment, placebo)
    const design = designWith(controls, placebo)
    if (!design) {
      reference.add(NaN, NaN)
      continue
    }
    const { atEstimate, slope } = fitPlacebo(design, fit)
    const terms = settleConstantVariances(
      studentized
        ? termsOfT(atEstimate, slope, coordinateSe, multiplier)
        : termsOfEstimate(atEstimate, slope, coordinateSe, influenceNorm(design) / influenceNorm(fit.design)),
    )
    atEveryNull?.keep(terms)
    const statistic = drawStatistic(momentsAt(terms, tau), 0, 1, false)
    const coordinate = atEstimate.coordinate + tau * coordinateSe * slope.coordinate
    if (reference.add(statistic * shownUnit, request.nullValues[0] + influenceNorm(design) * coordinate)) break
  }
  return reference
}

function randomizationTest(actual: Fit, original: TestRequest, studentized: boolean): TestAnswer {
  const { settings } = original
  const treatment = pathsToReassign(actual.design)
  if ('unavailable' in treatment) return treatment
  const fit = reassignable(actual)
  const request = { ...original, estimate: estimateOf({ fit }) }
  const plan = assignments(treatment.actual, settings.draws, request.random)
  if (plan.total * fit.design.controls.span.cost > MOST_WORK)
    return {
      unavailable: message`Refitting for every reassignment would take too long on these data. Use fewer draws, or aggregate.`,
    }

  // On the estimate itself, any unit serves.
  const observed = studentize(
    request,
    studentized
      ? cv1Covariance(fit)
      : Float64Array.of(dot(fit.residuals, fit.residuals) / fit.design.frame.observations),
  )
  if ('unavailable' in observed) return observed
  const atEveryNull = settings.purpose === 'report' ? new NullDependentStatistics(plan.total) : undefined
  const reference = reassign(fit, request, treatment.paths, plan, observed, studentized, atEveryNull)
  if (!atEveryNull) return reference.answer(plan.enumerated)
  const { se = 1 } = observed
  return withNotes(
    {
      ...(fit !== actual && { estimate: fit.estimates[0] }),
      ...(studentized && { se }),
      ...reference.answer(plan.enumerated),
      ...atEveryNull.invert(fit.estimates[0], se, settings, plan.enumerated),
    },
    fit !== actual &&
      message`Cluster effects stand in for the dummy that marks treated clusters, which would otherwise not move with the treatment.`,
    reference.dropped > 0 &&
      message`${reference.dropped} reassignments could not identify the effect and were left out.`,
    1 / reference.valid > settings.alpha &&
      message`With ${reference.valid} assignments the smallest possible p-value is 1/${reference.valid}, so this test cannot reject at your level.`,
  )
}

export const riBeta: Method<'leastSquares'> = {
  id: 'ri-beta',
  label: 'Randomization, on the estimate',
  wording: { phrase: 'the randomization test on the estimate', short: 'Randomization (on the estimate)' },
  family: 'few-treated',
  explanation:
    'Hands the treatment to other clusters and asks how often the estimate is as large as yours. Exact if treatment was assigned at random; misleading if the treated clusters are unusually small or large.',
  source: { reference: 'mackinnonWebb2020' },
  needs: ['leastSquares'],
  test: ({ leastSquares }, request) => randomizationTest(leastSquares.fit, request, false),
}

export const riT: Method<'leastSquares'> = {
  id: 'ri-t',
  label: 'Randomization, on t',
  wording: { phrase: 'the randomization test on t', short: 'Randomization (on t)' },
  family: 'few-treated',
  explanation:
    'Hands the treatment to other clusters and compares clustered t statistics. With two or more treated clusters it is less thrown by unequal sizes than comparing estimates.',
  source: { reference: 'mackinnonWebb2020' },
  needs: ['leastSquares'],
  test: ({ leastSquares }, request) => randomizationTest(leastSquares.fit, request, true),
}
