import { message } from '../../contract/message.ts'
import { clusterShares } from '../../diagnostics/effective-clusters.ts'
import { varianceFloor } from '../../inference/least-squares/sandwich.ts'
import type { Method } from '../../inference/method.ts'
import { expectRepeats } from '../../linear/block-inverses.ts'
import { designWith, type Fit, fitOutcome } from '../../linear/design.ts'
import { errorDrawer, lawsFor } from '../../linear/error-laws.ts'
import type { ErrorProcess } from '../../linear/errors.ts'
import { treatmentColumn } from '../../linear/frame.ts'
import { lawPanelOf } from '../../linear/laws/panel.ts'
import { type PortableModel, refit, toPortable } from '../../linear/portable.ts'
import type { Regression } from '../../linear/regression.ts'
import { lazy } from '../../numerics/memo.ts'
import type { Assessed, Estimator, Imitation, ImitationRequest, Replication, Restrictions } from '../estimator.ts'
import { assess, repairedOn, unevenResidualsOn } from './assess.ts'
import { designFacts } from './design-facts.ts'
import { describeProcess, errorProcessFor } from './error-process.ts'
import { fitLeastSquares, type FittedModel } from './fit.ts'
import type { LEAST_SQUARES } from './options.ts'
import { assessOnPanel } from './panel-laws.ts'
import { splitBy } from './restrictions.ts'

export interface PortableModels {
  readonly model: PortableModel
  /** The same on every data row, where the frame is compressed and some method needs that. */
  readonly rows?: PortableModel
}

interface Hypothesis {
  readonly restrictions: Restrictions
  readonly repairTwoWay: boolean
}

export interface CheckSource extends PortableModels, Hypothesis {
  readonly process: ErrorProcess
}

/** Passes over the frame in one replication: the errors, the fit, the left-out residuals and the bootstrap's forms. */
const PASSES = 12
const TYPICAL_DRAWS = 60

function portableFor({ regression, rows, feDof }: FittedModel, methods: readonly Method[]): PortableModels {
  return {
    model: toPortable(regression, feDof),
    rows: rows && methods.some(({ reads }) => reads) ? toPortable(rows.regression(), feDof) : undefined,
  }
}

function costOf({ design: { span, frame, directions } }: Fit): number {
  const clusters = frame.cluster.count + (frame.secondCluster?.count ?? 0)
  const width = Math.min(
    span.width(!span.nestsMainIn(frame.cluster) || frame.secondCluster !== undefined),
    frame.length,
  )
  const removals = span.cost + frame.cluster.count * Math.min(span.absorber.otherLevels ** 2, span.cost)
  const forms = clusters * Math.min(clusters, width) * (Math.min(clusters, width) + TYPICAL_DRAWS / 4)
  return directions.length * (PASSES * (removals + 10 * frame.length) + forms)
}

export function imitationOf(
  model: FittedModel,
  fit: Fit,
  hypothesis: Hypothesis,
  request: ImitationRequest,
): Imitation<CheckSource> | undefined {
  const { frame } = fit.design
  const process = errorProcessFor(fit, request)
  const errors = describeProcess(process, request)
  if (!(errors.sd ** 2 > varianceFloor(frame, fit))) return undefined
  const absorbsShocks = !frame.period && !clusterShares(fit.design).common
  return {
    source: { ...portableFor(model, request.methods), ...hypothesis, process },
    errors,
    notes: absorbsShocks
      ? [
          message`Cluster fixed effects absorb a shock that is constant within clusters, so these errors are in effect independent. Choose a time variable to draw shocks that persist over time.`,
        ]
      : [],
    laws: lawsFor(frame),
    cost: costOf(fit),
  }
}

/** The user's regressors, with errors drawn under the null. */
export function imitate({ model, rows, restrictions, repairTwoWay, process }: CheckSource): Replication {
  const drawer = (portable: PortableModel): Replication['draw'] => {
    const prepared = lazy(() => {
      const regression = refit(portable)
      const { design, residuals } = splitBy(regression, restrictions).fit
      const tested = restrictions.flat().map(([index]) => regression.data.regressors[index])
      const facts = lazy(() => designFacts(design, tested))
      expectRepeats(design.controls.span)
      return { regression, design, facts, errorsFrom: errorDrawer(design.frame, process, residuals) }
    })
    return (random, law) => {
      const { regression, design, facts, errorsFrom } = prepared()
      const fit = fitOutcome(design, errorsFrom(random, law))
      const drawn = { ...regression, data: { ...regression.data, outcome: fit.outcome }, residuals: fit.residuals }
      return { ...assess(fit, repairTwoWay ? repairedOn(drawn, restrictions, design) : undefined), facts }
    }
  }
  return { draw: drawer(model), drawOnRows: rows && drawer(rows) }
}

/** A law's regressor beside the controls, fitted like any other. */
export function assessLaw({ model: controls, data, residuals }: Regression, starts: Int32Array): Assessed | undefined {
  const design = designWith(controls, treatmentColumn(data.frame, starts))
  if (!design || data.frame.observations <= design.span.rank) return undefined
  return assess(fitOutcome(design, data.outcome, residuals))
}

/** The controls are fitted once, and each law adds its own regressor. */
function treater(portable: PortableModel): (starts: Int32Array) => Assessed | undefined {
  const prepared = lazy(() => {
    const regression = refit(portable)
    expectRepeats(regression.model.span)
    return { regression, panel: lawPanelOf(regression) }
  })
  return (starts) => {
    const { regression, panel } = prepared()
    const inFull = (): Assessed | undefined => assessLaw(regression, starts)
    return (panel && assessOnPanel(panel, starts, inFull)) ?? inFull()
  }
}

export const placebo: Estimator<typeof LEAST_SQUARES.options, CheckSource, PortableModels>['placebo'] = {
  prepare(problem, spec, methods) {
    const model = fitLeastSquares(problem, spec)
    const { data, residuals } = model.regression
    return { source: portableFor(model, methods), unevenResiduals: unevenResidualsOn(data.frame, residuals) }
  },
  treat({ model, rows }) {
    const onFrame = treater(model)
    const onRows = rows && treater(rows)
    return (starts) => ({ draw: () => onFrame(starts), drawOnRows: onRows && (() => onRows(starts)) })
  },
}
