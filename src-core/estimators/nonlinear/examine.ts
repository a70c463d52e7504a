import { message } from '../../contract/message.ts'
import type { CoreDiagnostics } from '../../contract/results/diagnostics.ts'
import { effectiveCount } from '../../diagnostics/effective-clusters.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import { describeTiming } from '../../diagnostics/treatment-timing.ts'
import { treatmentOf } from '../../diagnostics/treatment.ts'
import { unitOf } from '../../inference/covariance.ts'
import type { Fit } from '../../linear/design.ts'
import { jackknifeOf } from '../../linear/jackknife.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { dot, range } from '../../numerics/vectors.ts'
import type { Restrictions } from '../estimator.ts'
import { designFacts, verdictLeavesOut } from '../least-squares/design-facts.ts'
import { diagnose, type DiagnosticsRequest } from '../least-squares/diagnose.ts'
import { withRefittedEstimates } from '../least-squares/summary.ts'
import { splitBy } from '../least-squares/restrictions.ts'
import type { NonlinearEstimate } from './estimate.ts'
import { FAMILIES } from './families.ts'
import type { NonlinearModel } from './fit.ts'

/** With fewer effects than this, their bias is that of any small sample. */
const FEWEST_EFFECTS = 5
/** The first step towards an infinite estimate moves a typical linear predictor by more than this. */
const TELLING_MOVE = 0.05
const MOST_SUSPECTS = 3
/** A confidence set draws at seven or eight nulls, where least squares draws two series. */
const BOOTSTRAP_WORK = 4

const refitsAll = ({ leftOut }: NonlinearEstimate): boolean => leftOut.speed === 'instant' || leftOut.speed === 'quick'

/** The clusters to refit without: all, or on large data the few that move the estimate most at the first step. */
function suspects(nonlinear: NonlinearEstimate): number[] {
  const { design, residuals } = nonlinear.fit
  const { cluster, observations } = design.frame
  if (refitsAll(nonlinear)) return range(cluster.count)
  // Where no cluster has much leverage, leaving one out hardly changes its scores.
  const scores = verdictLeavesOut(design) ? jackknifeOf(design).scores : design.directions
  const falls = scores.map((score) => groupDots(cluster, score, residuals))
  const moves = range(cluster.count).map((g) => Math.hypot(...falls.map((fall) => fall[g])))
  // A direction has length one, so on the rows that carry it, it is about this large.
  const reach = Math.max(...design.directions.map((direction) => reachOf(direction, design.frame.rootWeights)))
  return range(cluster.count)
    .filter((g) => moves[g] * Math.max(reach, observations ** -0.5) > TELLING_MOVE)
    .sort((a, b) => moves[b] - moves[a])
    .slice(0, MOST_SUSPECTS)
}

/** The mean size of a direction in a cell's linear predictor, weighted by the cell's part in it. */
function reachOf(direction: Float64Array, rootWeights: Float64Array): number {
  const sizes = direction.map((entry, cell) => (rootWeights[cell] > 0 ? Math.abs(entry) / rootWeights[cell] : 0))
  return dot(
    sizes,
    direction.map((entry) => entry * entry),
  )
}

function scoresWorth({ design, residuals }: Fit): number {
  const squaresOf = (direction: Float64Array) =>
    groupDots(design.frame.cluster, direction, residuals).map((score) => score * score)
  return Math.min(...design.directions.map((direction) => effectiveCount(squaresOf(direction))))
}

function rowsPerEffect({ sample, linear, used, rows }: NonlinearModel): number | undefined {
  const dummies = used.filter((j) => sample.regressors[j].levels.length > 0).length
  const effects = linear.model.span.absorber.rank + dummies
  return FAMILIES[rows.family].binary && effects >= FEWEST_EFFECTS ? sample.rows.length / effects : undefined
}

/** A cluster's weight in the estimate is its information, so the facts are those of the last weighted step. */
export function factsOf(model: NonlinearModel, nonlinear: NonlinearEstimate, columns: Restrictions): DesignFacts {
  const { regressors } = model.step.regression.data
  const { fit, leftOut } = nonlinear
  const facts = designFacts(
    fit.design,
    columns.flat().map(([column]) => regressors[column]),
    BOOTSTRAP_WORK,
  )
  return {
    ...facts,
    noComparison: message`It needs least squares.`,
    likelihood: {
      counts: model.rows.family === 'poisson',
      rowsPerEffect: rowsPerEffect(model),
      restsOnOneCluster: facts.canJackknife && suspects(nonlinear).some((g) => !leftOut.fallOf(g)),
      scoresWorth: scoresWorth(fit),
      refits: leftOut.speed,
    },
  }
}

export function diagnosticsOf(
  model: NonlinearModel,
  nonlinear: NonlinearEstimate,
  restrictions: Restrictions,
  request: DiagnosticsRequest,
): CoreDiagnostics {
  const { fit, leftOut } = nonlinear
  const { treatment: isTreated, ...diagnostics } = diagnose(fit, request)
  const refits = refitsAll(nonlinear) && fit.estimates.length === 1 && !fit.design.frame.secondCluster
  const refitted = withRefittedEstimates(diagnostics, (g) =>
    refits ? fit.estimates[0] - unitOf(fit.design) * (leftOut.fallOf(g)?.[0] ?? NaN) : NaN,
  )
  if (!isTreated) return refitted
  // The groups' means are those of the outcome itself, not of the working outcome.
  const linear = splitBy(model.linear, restrictions).fit
  const treatment = treatmentOf(linear.design)
  return { ...refitted, ...(treatment && { treatment: describeTiming(linear, treatment) }) }
}
