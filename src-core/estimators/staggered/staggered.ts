// The estimators for staggered starts. They share everything but their `Rules`.
import { UserError } from '../../contract/errors.ts'
import { valuesIn } from '../../contract/option.ts'
import { EFFECTIVE_CLUSTERS } from '../../inference/options.ts'
import { NEVER, readAdoption, requireTime } from '../../model/adoption.ts'
import type { Problem } from '../../model/problem.ts'
import { coefficientName } from '../../model/tested.ts'
import { lazy } from '../../numerics/memo.ts'
import type { Estimator, Examined, Model } from '../estimator.ts'
import { unevenResidualsOn } from '../least-squares/assess.ts'
import { framedOf } from '../least-squares/fit.ts'
import { usableCells } from './average.ts'
import { breakDown } from './breakdown.ts'
import { type Design, designOf } from './design.ts'
import { diagnose } from './diagnose.ts'
import { type NetOutcome, netOutcome, overallEstimate } from './estimate.ts'
import { factsOf } from './facts.ts'
import { groupTimeRules } from './group-time.ts'
import { imputationRules } from './imputation.ts'
import { type Panel, treatmentOn } from './panel.ts'
import { nameOf, type PanelSpec, readPanel } from './read-panel.ts'
import { residualFitOf } from './residual-fit.ts'
import type { Rules } from './rules.ts'
import { type CheckSource, imitate, imitationOf, type PortablePanel, portablePanel, treat } from './simulations.ts'
import { coefficientOf, K_RULE, twoWayEstimate } from './summary.ts'
import { choose, explain, usualTests } from './verdict.ts'

function requireDesign(rules: Rules, panel: Panel): Design {
  if (!treatmentOn(panel).some((value) => value > 0)) {
    throw new UserError(
      'There is no comparison group: whenever a unit is treated, so are all that it could be compared with.',
      'Add units that are never treated or that start later, or drop the fixed effects that set treated units apart.',
    )
  }
  if (panel.data.frame.cluster.count < 2) {
    throw new UserError(
      'Only one cluster has rows that can be compared, and clustered inference needs at least two.',
      'Cluster by a column with several groups.',
    )
  }
  const cells = rules.treatedCells(panel)
  const design = designOf(rules, panel, cells)
  if (design) return design
  throw rules.refusal(panel, cells)
}

const unevenResidualsIn = (panel: Panel) => unevenResidualsOn(panel.data.frame, residualFitOf(panel).residuals)

function examine(design: Design, outcome: NetOutcome): Examined<CheckSource> {
  const estimate = overallEstimate(design, outcome)
  return {
    estimate,
    facts: () => factsOf(design),
    diagnostics: (_, options) =>
      diagnose(design, outcome, estimate.values[0], valuesIn(EFFECTIVE_CLUSTERS.options, options).rho),
    unevenResiduals: () => unevenResidualsIn(design.panel),
    imitation: (request) => imitationOf(design, request),
  }
}

function fit(rules: Rules, problem: Problem, spec: PanelSpec): Model<CheckSource> {
  const adoption = readAdoption(problem, () => framedOf(problem).time, nameOf(rules))
  const [tested] = problem.asked
  const { regressors } = problem.sample
  const { panel, sample, collinear, notes } = readPanel(rules, problem, adoption, spec)
  const { frame } = panel.data
  const design = requireDesign(rules, panel)
  const outcome = netOutcome(design, panel.data.outcome)
  const examined = examine(design, outcome)
  const leastSquares = lazy(() => twoWayEstimate(problem, adoption, spec))
  return {
    tested: [tested],
    sample,
    summary: (alpha) => ({
      n: frame.observations,
      clusters: frame.cluster.count,
      k: design.nuisance.rank + 1,
      kRule: K_RULE,
      clusterings: [{ name: frame.cluster.name, count: frame.cluster.count }],
      coefficients: [coefficientOf(coefficientName(regressors[tested]), examined.estimate, alpha)],
      collinear,
      warnings: [...notes, ...rules.uncompared(panel, design.cells, usableCells(design.cells))],
      ...(leastSquares() && { leastSquares: leastSquares() }),
    }),
    examine([[[, multiplier]]]) {
      if (multiplier === 1) return examined
      throw new UserError(`${nameOf(rules)} tests the effect itself, not a multiple of it.`, 'Remove the combination.')
    },
    breakDown: (request) => breakDown(rules, design, outcome, request),
  }
}

function estimatorOf(rules: Rules): Estimator<Estimator['info']['options'], CheckSource, PortablePanel> {
  return {
    info: rules.info,
    immuneTo: ['negative-weights', 'missing-effects', 'no-time'],
    fit: (problem, spec) => fit(rules, problem, spec),
    choose,
    explain,
    usualTests,
    imitate: (source) => imitate(rules, source),
    placebo: {
      prepare(problem, spec) {
        const { sample } = problem
        const period = requireTime(sample.period, nameOf(rules))
        const starts = new Int32Array(sample.rows.length).fill(NEVER)
        const { panel } = readPanel(rules, problem, { unit: sample.unit ?? sample.cluster, period, starts }, spec)
        return { source: portablePanel(panel), unevenResiduals: unevenResidualsIn(panel) }
      },
      treat: (source) => treat(rules, source),
    },
  }
}

export const imputation = estimatorOf(imputationRules)
export const groupTime = estimatorOf(groupTimeRules)
