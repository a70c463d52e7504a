import { cellValues } from '../../diagnostics/treatment.ts'
import { cellsOf } from '../../model/aggregate.ts'
import {
  type Controls,
  controlsOf,
  cv1Parts,
  type Design,
  designWith,
  type Fit,
  fitOutcome,
} from '../../model/design.ts'
import { Projection } from '../../model/projection.ts'
import { groupDots, isNested } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { addScaled, dot, norm, range, sum, zeros } from '../../numerics/vectors.ts'
import { covarianceOf, cv1Sandwich, ONE_WAY_ONLY, studentize } from '../covariance.ts'
import { type Method, type TestAnswer, type TestRequest, withNotes } from '../method.ts'
import { Draws } from '../resampling/draws.ts'
import { momentsAt, NullDependentDraws, settleConstantVariances } from '../resampling/null-dependent.ts'
import { drawStatistic } from '../resampling/wald-draw.ts'
import { assignments } from './assignments.ts'

const MOST_WORK = 6e10

/** The distinct treatment paths, and which one each cluster has. A path keeps its last value through empty cells. */
function pathsOf({ frame }: Design, values: Float64Array): { paths: Float64Array[]; actual: Int32Array } {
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
    const index = known.get(key) ?? paths.push(path) - 1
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
function reassignable(fit: Fit, regressor: Float64Array, treated: (cluster: number) => boolean): Fit {
  const { frame, controls } = fit.design
  if (controls.fixedEffects.some((effect) => isNested(effect, frame.cluster))) return fit
  const dummy = frame.rootWeights.map((root, i) => (treated(frame.cluster.codes[i]) ? root : 0))
  const length = norm(dummy)
  if (!dummy.some((value, i) => value !== frame.rootWeights[i]) || norm(controls.span.remove(dummy)) > 1e-7 * length)
    return fit
  const design = designWith(withClusterEffects(controls), regressor)
  return design ? fitOutcome(design, fit.outcome) : fit
}

function randomizationTest(original: TestRequest, studentized: boolean): TestAnswer {
  const { settings } = original
  const { frame, regressor } = original.fit.design
  if (frame.secondCluster) return ONE_WAY_ONLY
  if (!regressor) return { unavailable: 'It tests one treatment coefficient, not several or a combination.' }
  const values = cellValues(frame, regressor)
  if (!values) {
    return {
      unavailable: `Treatment can be moved between clusters only if it is the same for all rows of a cluster${frame.period ? ' in a period.' : '. If it changes over time, choose the time variable.'}`,
    }
  }
  const { paths, actual } = pathsOf(original.fit.design, values)
  if (paths.length === 1)
    return { unavailable: 'All clusters have the same treatment path, so there is nothing to reassign.' }
  const fit = reassignable(original.fit, regressor, (g) => paths[actual[g]].some((value) => value !== 0))
  const request = { ...original, fit }
  const { controls, directions, scales } = fit.design
  const plan = assignments(actual, settings.draws, request.random)
  if (plan.total * controls.span.cost > MOST_WORK)
    return {
      unavailable: 'Refitting for every reassignment would take too long on these data. Use fewer draws, or aggregate.',
    }

  // On the estimate itself, any unit serves.
  const observed = studentize(
    request,
    studentized
      ? covarianceOf(cv1Sandwich(fit.design), fit.residuals)
      : Float64Array.of(dot(fit.residuals, fit.residuals) / frame.observations),
  )
  if ('unavailable' in observed) return observed
  const { statistic: tau, spread, se = 1 } = observed
  const shown = studentized ? 1 : se
  const [{ multiplier }] = cv1Parts(fit.design)
  const draws = new Draws(request, tau * shown, plan.total)
  const moving = settings.purpose === 'report' ? new NullDependentDraws(plan.total) : undefined
  const placebo = zeros(frame.length)
  for (const assignment of plan.all) {
    for (let i = 0; i < frame.length; i++)
      placebo[i] = frame.rootWeights[i] * paths[assignment[frame.cluster.codes[i]]][frame.period?.codes[i] ?? 0]
    const design = designWith(controls, placebo)
    if (!design) {
      draws.add(NaN, NaN)
      continue
    }
    // Net of the null effect, the outcome is the residuals plus tau times `spread` times the actual direction.
    const [direction] = design.directions
    const [own, still, moved] = [direction, fit.residuals, directions[0]].map((vector) =>
      groupDots(frame.cluster, direction, vector),
    )
    const [n0, n1] = [sum(still), sum(moved)]
    addScaled(still, -n0, own)
    addScaled(moved, -n1, own)
    const relative = design.scales[0][0] / scales[0][0]
    const terms = studentized
      ? [
          n0,
          spread * n1,
          multiplier * dot(still, still),
          multiplier * spread * dot(still, moved),
          multiplier * spread ** 2 * dot(moved, moved),
        ]
      : [(relative * n0) / spread, relative * n1, 1, 0, 0]
    const settled = settleConstantVariances(new Float64Array(terms))
    moving?.keep(settled)
    const statistic = drawStatistic(momentsAt(settled, tau), 0, 1, false)
    if (draws.add(statistic * shown, request.nullValues[0] + design.scales[0][0] * (n0 + tau * spread * n1))) break
  }
  if (!moving) return draws.answer(plan.enumerated)
  return withNotes(
    {
      ...(fit !== original.fit && { estimate: fit.estimates[0] }),
      ...(studentized && { se }),
      ...draws.answer(plan.enumerated),
      ...moving.invert(fit.estimates[0], se, settings, plan.enumerated),
    },
    fit !== original.fit &&
      'Cluster effects stand in for the dummy that marks treated clusters, which would otherwise not move with the treatment.',
    draws.dropped > 0 && `${draws.dropped} reassignments could not identify the effect and were left out.`,
    1 / draws.valid > settings.alpha &&
      `With ${draws.valid} assignments the smallest possible p-value is 1/${draws.valid}, so this test cannot reject at your level.`,
  )
}

export const riBeta: Method = {
  id: 'ri-beta',
  label: 'Randomization, on the estimate',
  family: 'few-treated',
  explanation:
    'Hands the treatment to other clusters and asks how often the estimate is as large as yours. Exact if treatment was assigned at random; misleading if the treated clusters are unusually small or large.',
  source: { reference: 'mackinnonWebb2020' },
  test: (request) => randomizationTest(request, false),
}

export const riT: Method = {
  id: 'ri-t',
  label: 'Randomization, on t',
  family: 'few-treated',
  explanation:
    'Hands the treatment to other clusters and compares clustered t statistics. With two or more treated clusters it is less thrown by unequal sizes than comparing estimates.',
  source: { reference: 'mackinnonWebb2020' },
  test: (request) => randomizationTest(request, true),
}
