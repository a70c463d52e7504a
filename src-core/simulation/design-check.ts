import { mainQuestion, pose } from '../analysis/hypotheses.ts'
import { testedRegressors } from '../analysis/infer.ts'
import { fitModel } from '../analysis/model.ts'
import { methodsFor, recommend } from '../analysis/recommend.ts'
import { UserError } from '../contract/errors.ts'
import type { CoreRateResult, CoreSimulationResult } from '../contract/results/simulation.ts'
import type { CheckSpec } from '../contract/spec.ts'
import type { Table } from '../data/table.ts'
import { designFacts } from '../diagnostics/design-facts.ts'
import { clusterShares } from '../diagnostics/effective-clusters.ts'
import { varianceFloor } from '../inference/covariance.ts'
import { RECOMMENDED } from '../inference/methods.ts'
import { exposureOf } from '../model/exposure.ts'
import { dot } from '../numerics/vectors.ts'
import { errorProcessFor } from './error-process.ts'
import { portableFor, quickEnough } from './own-data-methods.ts'
import { labelOf, type RunRecord } from './record.ts'
import type { Runner } from './runner.ts'
import { fillRecords, newSourceId, planRun, simulationSettings } from './schedule.ts'

/** Effects at which power is simulated, in standard deviations of the estimate. */
const POWER_STEPS = [1, 2, 2.5, 3, 3.5, 4, 5, 7]
const MOST_POWER_REPS = 1000
const WANTED_POWER = 0.8

type PowerPoint = NonNullable<CoreSimulationResult['power']>['points'][number]

/** Where the power curve first reaches 80%, by linear interpolation. */
function smallestDetectable(points: PowerPoint[], method: string): number | null {
  const rates = points.map(({ rates: { [method]: rate } }) => ('rate' in rate ? rate.rate : NaN))
  const reached = rates.findIndex((rate) => rate >= WANTED_POWER)
  if (reached <= 0) return null
  const share = (WANTED_POWER - rates[reached - 1]) / (rates[reached] - rates[reached - 1])
  return points[reached - 1].effect + share * (points[reached].effect - points[reached - 1].effect)
}

/** How often each method rejects a true null on the user's own regressors and clusters. */
export async function checkDesign(
  table: Table,
  spec: CheckSpec,
  runner: Runner<CoreSimulationResult>,
): Promise<CoreSimulationResult> {
  const { analysis } = spec
  const model = fitModel(table, analysis)
  const question = mainQuestion(model, analysis)
  const { fit } = pose(model, question)
  const { frame } = fit.design
  const facts = designFacts(fit.design, testedRegressors(model, question))
  const verdict = recommend(facts, frame.cluster)
  const listed = methodsFor(analysis.methods, facts, verdict)
  const methods = analysis.methods ? listed : [...new Set([...quickEnough(model, listed), verdict.method])]
  const process = errorProcessFor(fit, spec)
  const variance = process.cluster + process.shock + process.row
  if (!(variance > varianceFloor(frame, fit))) {
    throw new UserError(
      'The model fits the outcome exactly, so there are no errors to imitate.',
      'Check that no control is a copy of the outcome.',
    )
  }

  const settings = {
    ...simulationSettings({ ...analysis, draws: spec.draws }),
    rho: analysis.rho,
    gStarDf: analysis.gStarDf,
  }
  const source = {
    kind: 'check' as const,
    ...portableFor(model, methods, analysis.feDof),
    restrictions: question.restrictions,
    process,
  }
  const run = { source, sourceId: newSourceId(), seed: analysis.seed, stream: 'check', methods, settings }
  const size = planRun({ ...run, effect: 0 }, spec.reps)
  const curve: { effect: number; record: RunRecord }[] = []
  const tracesPower = spec.power && question.restrictions.length === 1
  const timed = process.shock > 0
  const notes = [
    !frame.period &&
      !clusterShares(fit.design).common &&
      'Cluster fixed effects absorb a shock that is constant within clusters, so these errors are in effect independent. Choose a time variable to draw shocks that persist over time.',
    spec.power && !tracesPower && 'Power is traced for one coefficient or one combination, not for a joint test.',
    'The errors are normal, and equally variable but for weights and cell sizes. Real errors may be harder on every test.',
  ].filter((note) => typeof note === 'string')

  const ratesOf = (record: RunRecord): Record<string, CoreRateResult> => {
    const rates = record.rates()
    if (!analysis.methods?.includes(RECOMMENDED)) return rates
    return { ...rates, [RECOMMENDED]: { ...rates[verdict.method], label: labelOf(RECOMMENDED) } }
  }
  const result = (): CoreSimulationResult => {
    const points = [{ effect: 0, record: size }, ...curve]
      .filter(({ record }) => record.reps > 0)
      .map(({ effect, record }) => ({ effect, rates: ratesOf(record) }))
    const detectable = (): Record<string, number | null> =>
      Object.fromEntries(Object.keys(points[0].rates).map((id) => [id, smallestDetectable(points, id)]))
    return {
      kind: 'check',
      alpha: settings.alpha,
      effect: 0,
      seed: analysis.seed,
      runs:
        size.reps > 0
          ? [
              {
                ...(facts.minority && { treated: facts.treatedClusters }),
                reps: size.reps,
                rates: ratesOf(size),
                verdict,
              },
            ]
          : [],
      errors: {
        rhoE: spec.rhoE ?? 1 - process.row / variance,
        ...(timed && { serial: process.serial }),
        sd: Math.sqrt(variance),
      },
      ...(curve.length > 0 && { power: { points, detectable: detectable() } }),
      notes,
      exposure: exposureOf(model.sample, analysis),
    }
  }

  const sizeShare = tracesPower ? 0.2 : 1
  await fillRecords([size], runner, result, [0, sizeShare])
  if (tracesPower) {
    const estimates = size.series((tally) => tally.estimates)
    const step = (analysis.tail === 'lower' ? -1 : 1) * Math.sqrt(dot(estimates, estimates) / estimates.length)
    for (const steps of POWER_STEPS) {
      const effect = Number((steps * step).toPrecision(3))
      curve.push({ effect, record: planRun({ ...run, effect }, Math.min(spec.reps, MOST_POWER_REPS)) })
    }
    await fillRecords(
      curve.map(({ record }) => record),
      runner,
      result,
      [sizeShare, 1],
    )
  }
  return result()
}
