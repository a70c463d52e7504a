import type { LabSpec } from '../../contract/spec.ts'
import type { Assessed } from '../../estimators/estimator.ts'
import { assess } from '../../estimators/least-squares/assess.ts'
import { aggregate } from '../../linear/aggregate.ts'
import { type Controls, controlsOf, type Design, designWith, fitOutcome } from '../../linear/design.ts'
import { type FixedEffect, type Frame, treatmentColumn } from '../../linear/frame.ts'
import { Projection } from '../../linear/projection.ts'
import { eachAlone } from '../../numerics/grouping.ts'
import type { Random } from '../../numerics/random.ts'
import { lazy, perObject } from '../../numerics/memo.ts'
import { zeros } from '../../numerics/vectors.ts'
import { parseSizes } from './cluster-sizes.ts'
import { drawErrors, type ErrorProcess } from '../../linear/errors.ts'
import { generatedFrame, type Spread } from './generated-frame.ts'
import type { Scenario } from './scenario.ts'

type Replication = ReturnType<Scenario>

export interface GeneratedSource {
  readonly kind: 'generated'
  readonly spec: LabSpec
  readonly treated: number
}

/** Pitfalls, eq. 14: 20 periods, with starts from the 6th to the 16th. */
const STAGGERED = { periods: 20, firstStart: 5, starts: 11 }

function periodsOf({ design, periods }: LabSpec): number {
  return { continuous: 1, treatment: 1, did: periods ?? 2, staggered: STAGGERED.periods, 'two-period': 2 }[design]
}

function commonStart(spec: LabSpec): number {
  const periods = periodsOf(spec)
  return periods <= 2 ? periods - 1 : Math.min(periods - 1, Math.max(1, Math.round(periods * (1 - spec.afterShare))))
}

/** Spreads each cluster's rows evenly over the periods. */
function cellCounts(spec: LabSpec, sizes: ArrayLike<number>): Int32Array {
  const periods = periodsOf(spec)
  const counts = new Int32Array(sizes.length * periods)
  const share = spec.design === 'did' ? spec.afterShare : 0.5
  for (let g = 0; g < sizes.length; g++) {
    const after = Math.max(Math.floor(sizes[g] * share + 1e-9), Math.min(1, sizes[g] - 1))
    if (periods === 2) counts.set([sizes[g] - after, after], 2 * g)
    else if (periods === 1) counts[g] = sizes[g]
    else for (let i = 0; i < sizes[g]; i++) counts[g * periods + Math.floor(((i + 0.5) * periods) / sizes[g])]++
  }
  return counts
}

/** A frame for drawing errors, and the one that is fitted: the same unless cells are averaged. */
interface Stage {
  readonly drawn: Frame
  readonly fitted: Frame
  readonly carry: (vector: Float64Array) => Float64Array
  readonly effects: Controls
}

function stageOf(spec: LabSpec, counts: Int32Array, spread: Spread): Stage {
  const drawn = generatedFrame(counts, periodsOf(spec), spread)
  const means = spec.aggregate ? aggregate(drawn, []) : undefined
  const fitted = means?.frame ?? drawn
  const { cluster, period } = fitted
  const fixedEffects: FixedEffect[] =
    !period || spec.design === 'did' ? [] : spec.design === 'staggered' ? [period] : [cluster, period]
  const effects = controlsOf(Projection.ofEffects(fitted, fixedEffects), { fixedEffects, regressors: [] }, 'nested')
  return { drawn, fitted, effects, carry: means?.apply ?? ((vector) => vector) }
}

function treatmentDesign(spec: LabSpec, { fitted, effects }: Stage, starts: Int32Array): Design | undefined {
  const regressor = treatmentColumn(fitted, starts)
  if (spec.design !== 'did') return designWith(effects, regressor)
  // MacKinnon and Webb, eq. 7: dummies for the treated clusters and for the later periods.
  const regressors = [starts.map((start) => Math.min(start, 0)), starts.map(() => commonStart(spec))].map((from) =>
    treatmentColumn(fitted, from),
  )
  return designWith({ ...effects, regressors, span: effects.span.including(regressors) }, regressor)
}

/** Standard normal, with a cluster part of variance rho. One spread row a cluster takes all that varies within it. */
function continuousRegressor({ length, rootWeights, starts, sizes }: Frame, rho: number, random: Random): Float64Array {
  const column = zeros(length)
  const shared = Math.sqrt(rho)
  const own = Math.sqrt(1 - rho)
  for (let g = 0; g < sizes.length; g++) {
    const level = shared * random.normal()
    let i = starts[g]
    for (; i < starts[g + 1] && rootWeights[i] > 0; i++) column[i] = rootWeights[i] * level + own * random.normal()
    if (i < starts[g + 1]) column[i] = own * random.chi(sizes[g] - 1)
  }
  return column
}

export function generatedScenario({ spec, treated }: GeneratedSource): Scenario {
  const { design, clusters, rhoE } = spec
  const plan = parseSizes(spec)
  const treat = spec.treat ?? ('fixed' in plan ? 'smallest' : 'random')
  const perCell = design === 'two-period'
  const process: ErrorProcess = { cluster: perCell ? 0 : rhoE, shock: perCell ? rhoE : 0, serial: 0, row: 1 - rhoE }
  const spread = design === 'continuous' ? 'with-regressor' : periodsOf(spec) <= 2 ? 'per-cell' : 'per-cluster'

  const layOut = (sizes: number[]): { sizes: number[]; stages: (() => Stage)[] } => {
    const counts = cellCounts(spec, sizes)
    return { sizes, stages: [lazy(() => stageOf(spec, counts, spread)), lazy(() => stageOf(spec, counts, 'rows'))] }
  }
  const drawLayout = (random: Random): ReturnType<typeof layOut> =>
    layOut(
      'fixed' in plan
        ? plan.fixed
        : Array.from(
            { length: clusters },
            () => (perCell ? 2 : 1) * (plan.low + random.below(plan.high - plan.low + 1)),
          ),
    )

  function replicate({ sizes, stages }: ReturnType<typeof layOut>, random: Random): Replication {
    const starts = new Int32Array(design === 'continuous' ? 0 : clusters).fill(-1)
    let treatedRows = 0
    if (design !== 'continuous') {
      const order = eachAlone(clusters).codes
      if (treat === 'random') random.shuffle(order, treated)
      else if (treat !== 'first') order.sort((a, b) => (treat === 'smallest' ? 1 : -1) * (sizes[a] - sizes[b]))
      for (const g of order.subarray(0, treated)) {
        starts[g] = design === 'staggered' ? STAGGERED.firstStart + random.below(STAGGERED.starts) : commonStart(spec)
        treatedRows += sizes[g]
      }
    }
    const designOn = perObject((stage: Stage) => treatmentDesign(spec, stage, starts))
    const fitOn = (stage: Stage, errors: Random): Assessed | undefined => {
      const drawn =
        design === 'continuous'
          ? designWith(stage.effects, stage.carry(continuousRegressor(stage.drawn, spec.rhoX, errors)))
          : designOn(stage)
      const usable = drawn && stage.fitted.observations > drawn.span.rank
      return usable ? assess(fitOutcome(drawn, stage.carry(drawErrors(stage.drawn, process, errors)))) : undefined
    }
    return {
      treatedSize: design === 'continuous' ? undefined : treatedRows / treated / (perCell ? 2 : 1),
      draw: (errors) => fitOn(stages[0](), errors),
      drawOnRows: spec.aggregate ? undefined : (errors) => fitOn(stages[1](), errors),
      keepsCellSquares: spread === 'per-cell',
    }
  }

  // Whatever is not random is built once.
  const sameEveryTime = 'fixed' in plan && (design === 'continuous' || (design !== 'staggered' && treat !== 'random'))
  let layout: ReturnType<typeof layOut> | undefined
  let replication: Replication | undefined
  return (_, random) => {
    if (!layout || !('fixed' in plan)) layout = drawLayout(random)
    if (!replication || !sameEveryTime) replication = replicate(layout, random)
    return replication
  }
}
