import { fitSpec } from '../analysis/fit.ts'
import { mainQuestion } from '../analysis/hypotheses.ts'
import { methodsFor, verdictOn } from '../analysis/recommend.ts'
import { UserError } from '../contract/errors.ts'
import { message, term } from '../contract/message.ts'
import type { CoreRateResult, CoreSimulationResult } from '../contract/results/simulation.ts'
import type { Table } from '../data/table.ts'
import { estimatorIdOf } from '../estimators/info.ts'
import { labelsOf, methodById, RECOMMENDED, settingsOf } from '../inference/methods.ts'
import { exposureOf } from '../model/exposure.ts'
import { dot } from '../numerics/vectors.ts'
import type { CheckSpec } from '../spec/specs.ts'
import { conclusionOf, withMeasuredGrade } from './conclusion.ts'
import type { RunRecord } from './record.ts'
import type { Runner } from './runner.ts'
import { fillRecords, newSourceId, planRun, quickEnough, type RunPlan, stoppedIn } from './schedule.ts'
import { measureFor } from './verification.ts'

/** Effects at which power is simulated, in standard deviations of the estimate. */
const POWER_STEPS = [1, 2, 2.5, 3, 3.5, 4, 5, 7]
const MOST_POWER_REPS = 1000
const WANTED_POWER = 0.8
/** The share of a check with power that goes to the rate under the null. */
const SIZE_SHARE = 0.2

type Power = NonNullable<CoreSimulationResult['power']>

/** Where the power curve first reaches 80%, by linear interpolation. */
function smallestDetectable(points: Power['points'], method: string): number | null {
  const rates = points.map(({ rates: { [method]: rate } }) => ('rate' in rate ? rate.rate : NaN))
  const reached = rates.findIndex((rate) => rate >= WANTED_POWER)
  if (reached <= 0) return null
  const share = (WANTED_POWER - rates[reached - 1]) / (rates[reached] - rates[reached - 1])
  return points[reached - 1].effect + share * (points[reached].effect - points[reached - 1].effect)
}

function powerOf(records: RunRecord[], ratesOf: (record: RunRecord) => Record<string, CoreRateResult>): Power {
  const points = records
    .filter(({ reps }) => reps > 0)
    .map((record) => ({ effect: record.tasks[0].effect, rates: ratesOf(record) }))
  const methods = Object.keys(points[0].rates)
  return { points, detectable: Object.fromEntries(methods.map((id) => [id, smallestDetectable(points, id)])) }
}

/** Runs at effects of one to seven times the spread of the estimates under the null. */
function planPower(plan: RunPlan, size: RunRecord, reps: number): RunRecord[] {
  const estimates = size.series((tally) => tally.estimates).filter((estimate) => !Number.isNaN(estimate))
  const step = (plan.settings.tail === 'lower' ? -1 : 1) * Math.sqrt(dot(estimates, estimates) / estimates.length)
  return POWER_STEPS.map((steps) =>
    planRun({ ...plan, effect: Number((steps * step).toPrecision(3)) }, Math.min(reps, MOST_POWER_REPS)),
  )
}

/** Fits the user's model, and works out what to draw and which tests to run. */
function prepareCheck(table: Table, spec: CheckSpec) {
  const { analysis } = spec
  const fitted = fitSpec(table, analysis)
  const { sample } = fitted.problem
  const examined = fitted.model.examine(mainQuestion(fitted, analysis).restrictions)
  const verdict = verdictOn(fitted, examined, analysis, measureFor(analysis))
  const listed = methodsFor(analysis.methods, fitted.estimator, examined, verdict, true)
  const rows = analysis.aggregate ? 0 : sample.rows.length
  const methods = analysis.methods ? listed : [...new Set([...quickEnough(rows, listed), verdict.method])]
  const imitation = examined.imitation({ methods: methods.map(methodById), rhoE: spec.rhoE, serial: spec.serial })
  if (!imitation) {
    throw new UserError(
      'The model fits the outcome exactly, so there are no errors to imitate.',
      'Check that no control is a copy of the outcome.',
    )
  }
  const plan: RunPlan = {
    source: { kind: 'check', estimator: estimatorIdOf(analysis), data: imitation.source },
    sourceId: newSourceId(),
    seed: analysis.seed,
    stream: 'check',
    methods,
    settings: settingsOf({ ...analysis, draws: spec.draws }, 'decision'),
    effect: 0,
  }
  const first = message`Of the several outcomes, "${term(sample.outcome.name)}" is imitated, and no p-value is adjusted.`
  const notes = [...(sample.outcomes ? [first] : []), ...imitation.notes]
  return {
    plan,
    imitation: { ...imitation, notes },
    verdict,
    facts: examined.facts(),
    exposure: exposureOf(sample, analysis),
  }
}

/** How often each method rejects a true null on the user's own regressors and clusters. */
export async function checkDesign(
  table: Table,
  spec: CheckSpec,
  runner: Runner<CoreSimulationResult>,
): Promise<CoreSimulationResult> {
  const { plan, imitation, verdict, facts, exposure } = prepareCheck(table, spec)
  const size = planRun(plan, spec.reps)
  const tracesPower = spec.power && facts.restrictions === 1
  let curve: RunRecord[] = []
  const notes = [
    ...imitation.notes,
    ...(spec.power && !tracesPower
      ? [message`Power is traced for one coefficient or one combination, not for a joint test.`]
      : []),
    imitation.drawn ??
      message`The errors are normal, and equally variable but for weights and cell sizes. Real errors may be harder on every test.`,
  ]
  const ratesOf = (record: RunRecord): Record<string, CoreRateResult> => {
    const rates = record.rates()
    if (!spec.analysis.methods?.includes(RECOMMENDED)) return rates
    return { ...rates, [RECOMMENDED]: { ...rates[verdict.method], shortLabel: undefined, ...labelsOf(RECOMMENDED) } }
  }
  const result = (): CoreSimulationResult => {
    const common = { kind: 'check', alpha: plan.settings.alpha, effect: 0 } as const
    const run = { ...(facts.minority && { treated: facts.treatedClusters }), reps: size.reps, verdict }
    const runs = size.reps > 0 ? [withMeasuredGrade({ ...run, rates: ratesOf(size) }, common)] : []
    return {
      ...common,
      seed: plan.seed,
      runs,
      errors: imitation.errors,
      ...(curve.length > 0 && { power: powerOf([size, ...curve], ratesOf) }),
      notes,
      conclusion: conclusionOf({ ...common, runs }),
      ...stoppedIn(runner, [size, ...curve]),
      exposure,
    }
  }
  await fillRecords([size], runner, result, [0, tracesPower ? SIZE_SHARE : 1])
  if (tracesPower && size.done) {
    curve = planPower(plan, size, spec.reps)
    await fillRecords(curve, runner, result, [SIZE_SHARE, 1])
  }
  return result()
}
