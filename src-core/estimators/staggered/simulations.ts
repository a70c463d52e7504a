import { varianceFloor } from '../../inference/least-squares/sandwich.ts'
import { errorDrawer, lawsFor } from '../../linear/error-laws.ts'
import type { ErrorProcess } from '../../linear/errors.ts'
import { type PortableModel, refit, toPortable } from '../../linear/portable.ts'
import { lazy } from '../../numerics/memo.ts'
import { shared } from '../../numerics/shared-work.ts'
import { sum } from '../../numerics/vectors.ts'
import type { Assessed, Imitation, ImitationRequest, Replication } from '../estimator.ts'
import { describeProcess, errorProcessFor } from '../least-squares/error-process.ts'
import { type Design, designOf } from './design.ts'
import { netOutcome, overallEstimate } from './estimate.ts'
import { factsOf } from './facts.ts'
import { type Panel, type PanelData, withLaw } from './panel.ts'
import { residualFitOf } from './residual-fit.ts'
import type { Rules } from './rules.ts'

/** A panel as plain arrays that can go to another thread. */
export interface PortablePanel extends Omit<Panel, 'data'> {
  readonly model: PortableModel
}

export interface CheckSource extends PortablePanel {
  readonly process: ErrorProcess
  readonly residuals: Float64Array
}

/** Multiplications for each row and each entry of S in one replication, and the draws before a test is decided. */
const COST = { row: 200, entry: 12, draws: 60 }

export function portablePanel({ data, starts, ...settings }: Panel): PortablePanel {
  return { ...settings, starts: shared(starts), model: toPortable({ data, kept: [] }, 'full') }
}

function panelFrom({ model, starts, repeats, comparison }: PortablePanel): Panel {
  return { data: refit(model).data as PanelData, starts, repeats, comparison }
}

function assess(design: Design, outcome: Float64Array): Assessed {
  return { estimate: overallEstimate(design, netOutcome(design, outcome)), facts: () => factsOf(design) }
}

function costOf({ average: { frame, blocks, width } }: Design): number {
  const clusters = frame.cluster.count
  const entries = sum([...blocks.keys()].map(({ values }) => values.length))
  return (
    COST.row * frame.length + COST.entry * entries + clusters * Math.min(clusters, 2 * width) * (width + COST.draws)
  )
}

export function imitationOf(design: Design, request: ImitationRequest): Imitation<CheckSource> | undefined {
  const fit = residualFitOf(design.panel)
  const { frame } = fit.design
  const process = errorProcessFor(fit, request)
  const errors = describeProcess(process, request)
  if (!(errors.sd ** 2 > varianceFloor(frame, fit))) return undefined
  return {
    source: { ...portablePanel(design.panel), process, residuals: shared(fit.residuals) },
    errors,
    notes: [],
    laws: lawsFor(frame),
    cost: costOf(design),
  }
}

/** The user's units, starts and covariates, with errors in place of the outcome. */
export function imitate(rules: Rules, source: CheckSource): Replication {
  const prepared = lazy(() => {
    const panel = panelFrom(source)
    return { design: designOf(rules, panel), errors: errorDrawer(panel.data.frame, source.process, source.residuals) }
  })
  return {
    draw(random, law) {
      const { design, errors } = prepared()
      return design && assess(design, errors(random, law))
    },
  }
}

/** The real outcome under invented laws. Each has its own untreated rows, and so its own fit. */
export function treat(rules: Rules, source: PortablePanel): (starts: Int32Array) => Replication {
  const untreated = lazy(() => panelFrom(source))
  return (law) => ({
    draw() {
      const panel = withLaw(untreated(), law)
      const design = designOf(rules, panel)
      return design && assess(design, panel.data.outcome)
    },
  })
}
