// An event study, or the effect of each cohort, by a regression on dummies that never become columns of the data.
import { message } from '../../contract/message.ts'
import type { ModelSpec } from '../../contract/spec.ts'
import { estimateOf } from '../../inference/least-squares/estimate.ts'
import { canLeaveOut } from '../../linear/jackknife.ts'
import { type Adoption, NEVER, readAdoption, seenUntreated, withPanelEffects } from '../../model/adoption.ts'
import type { Problem } from '../../model/problem.ts'
import type { Sample } from '../../model/sample.ts'
import { dot } from '../../numerics/vectors.ts'
import { type Breakdown, cohortPlace, eventPlace, notEstimated, type PartialEffect } from '../breakdown.ts'
import type { BreakdownRequest } from '../effect-options.ts'
import { fitLeastSquares, type FittedModel, framedOf } from './fit.ts'
import { geometryOf } from './restrictions.ts'

const USUAL_WINDOW = { leads: 5, lags: 10 }
const REFERENCE = -1
/** The key of a row that has no dummy. */
const NONE = NEVER
/** A dummy that enters a collinearity with a smaller multiplier than this is no part of it. */
const NEGLIGIBLE = 1e-6

const COLLINEAR = message`it cannot be told apart from the period effects and the other effects. That happens where no unit is still untreated; keep fewer periods, or pool more of them at the ends.`
const ALWAYS_TREATED = message`Units that are treated throughout have no known start, and serve as controls.`
const STAGGERED = message`With staggered starts, least squares can mix up effects that differ between cohorts or over time; the imputation and group-time estimators do not.`

type Settings = Pick<ModelSpec, 'aggregate' | 'feDof'>

interface DummyFit {
  readonly model: FittedModel
  /** By key, ascending. Undefined for a dummy whose coefficient is not identified. */
  readonly effects: Map<number, PartialEffect | undefined>
}

/** Dropping one dummy of a collinear set would shift the others' reference, so none of the set is identified. */
function unidentified({ regression }: FittedModel, dummies: readonly number[]): Set<number> {
  const { data, kept, inverse, model } = regression
  const dropped = dummies.filter((index) => !kept.includes(index))
  const involved = dropped.flatMap((index) => {
    const coordinates = Float64Array.from(model.span.basis, (column) => dot(column, data.regressors[index]))
    return kept.filter((_, j) => Math.abs(dot(inverse[j], coordinates)) > NEGLIGIBLE)
  })
  return new Set([...dropped, ...involved])
}

/** The controls of a sample, and a dummy for each value in `keys`. */
function fitDummies(controls: Sample, keys: Int32Array, settings: Settings): DummyFit {
  const behind = new Map<number, Set<number>>()
  keys.forEach((key, row) => {
    if (key !== NONE) behind.set(key, (behind.get(key) ?? new Set<number>()).add(controls.cluster.codes[row]))
  })
  const levels = [...behind.keys()].sort((a, b) => a - b)
  const name = 'time since the start'
  const dummies = levels.map((level) => ({
    name,
    alias: name,
    term: '',
    numbers: [],
    levels: [{ codes: keys, level }],
  }))
  const asked = levels.map((_, j) => controls.regressors.length + j)
  const sample = { ...controls, regressors: [...controls.regressors, ...dummies] }
  const model = fitLeastSquares({ sample, asked }, settings)
  const lost = unidentified(model, asked)
  const effectOf = (level: number, index: number): PartialEffect => ({
    clusters: behind.get(level)?.size ?? 0,
    estimate: () => estimateOf(geometryOf(model, [[[index, 1]]])),
  })
  return {
    model,
    effects: new Map(levels.map((level, j) => [level, lost.has(asked[j]) ? undefined : effectOf(level, asked[j])])),
  }
}

/** Periods since the start, for the rows of units that are seen before it. */
function eventTimesOf({ unit, period, starts }: Adoption): Int32Array {
  const hasBefore = seenUntreated(unit, period, starts)
  return starts.map((start, row) => (start !== NEVER && hasBefore[unit.codes[row]] ? period.codes[row] - start : NONE))
}

function methodFor({ regression }: FittedModel): string {
  return !regression.data.frame.secondCluster && canLeaveOut(regression.model.span) ? 'cv3-adjusted' : 'wcr'
}

function collect({ model, effects }: DummyFit, placeOf: (key: number) => Breakdown['effects'][number]['place']) {
  const lost = [...effects.keys()].filter((key) => !effects.get(key))
  return {
    effects: [...effects].flatMap(([key, effect]) => (effect ? [{ ...effect, place: placeOf(key) }] : [])),
    notes: notEstimated(lost.map(placeOf), COLLINEAR),
    method: methodFor(model),
  }
}

function byEventTime(controls: Sample, times: Int32Array, request: BreakdownRequest, settings: Settings): Breakdown {
  const { leads = USUAL_WINDOW.leads, lags = USUAL_WINDOW.lags } = request
  const keysFrom = (earliest: number): Int32Array =>
    times.map((time) => (time === NONE || time === REFERENCE ? NONE : Math.min(lags, Math.max(earliest, time))))
  const first = times.reduce((least, time) => Math.min(least, time))
  const last = times.reduce((most, time) => (time === NONE ? most : Math.max(most, time)), 0)
  const { notes, ...fitted } = collect(fitDummies(controls, keysFrom(-leads), settings), (at) =>
    eventPlace(at, at === -leads ? first : at, at === lags ? last : at),
  )
  // One dummy for all leads, so that a lead which rests on one cluster does not cost the test.
  const allLeads = REFERENCE - 1
  const hasLeads = fitted.effects.some(({ place }) => Number(place.at) < 0)
  return {
    ...fitted,
    preTrend: hasLeads ? fitDummies(controls, keysFrom(allLeads), settings).effects.get(allLeads) : undefined,
    reference: { at: REFERENCE },
    notes: [
      message`Each effect is measured from the period before the start, while the overall estimate compares all periods after it with all before.`,
      ...notes,
    ],
  }
}

export function breakDown(problem: Problem, request: BreakdownRequest, settings: Settings): Breakdown {
  const purpose = request.by === 'cohort' ? 'The effect by cohort' : 'An event study'
  const adoption = readAdoption(problem, () => framedOf(problem).time, purpose)
  const { period, starts } = adoption
  const { sample, notes } = withPanelEffects(problem.sample, adoption)
  const controls = { ...sample, regressors: sample.regressors.toSpliced(problem.asked[0], 1) }
  const times = eventTimesOf(adoption)
  const cohorts = (): Int32Array => times.map((time, row) => (time !== NONE && time >= 0 ? starts[row] : NONE))
  const breakdown =
    request.by === 'cohort'
      ? collect(fitDummies(controls, cohorts(), settings), (start) => cohortPlace(period, start))
      : byEventTime(controls, times, request, settings)
  const hasAlwaysTreated = starts.some((start, row) => start !== NEVER && times[row] === NONE)
  const isStaggered = new Set(starts.filter((_, row) => times[row] !== NONE)).size > 1
  const caveats = [...(hasAlwaysTreated ? [ALWAYS_TREATED] : []), ...(isStaggered ? [STAGGERED] : [])]
  return { ...breakdown, notes: [...breakdown.notes, ...notes, ...caveats] }
}
