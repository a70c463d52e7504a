// For thousands of clusters crossed by thousands of effects, where K fits in memory in no form: one solve a draw.
import { helperBytes, type SharedSpan, sharedGrouping, sharedSpan, spanFrom } from '../../linear/shared-span.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { workspace } from '../../numerics/kernels.ts'
import { perObject } from '../../numerics/memo.ts'
import { inParts, repaysHelpers, shared, type Work } from '../../numerics/shared-work.ts'
import { dot, range, sum, zeros } from '../../numerics/vectors.ts'
import { momentCount } from '../resampling/wald-draw.ts'
import type { BatchVisitor } from './linear-forms.ts'
import { type SeriesTerms, type SolvedProblem, termsBySeries, type WildProblem } from './problem.ts'
import { planFrom, seekerIn, type SharedPlan, sharedPlan } from './shared-weights.ts'
import { readWeights, type WeightPlan } from './weights.ts'

/** For each series, its terms in each part of the variance. */
function termsOfLane(
  bySeries: SeriesTerms[],
  solved: Float64Array[][][],
  lane: number,
  parts: number,
): Float64Array[][] {
  const terms: Float64Array[][] = []
  bySeries.forEach(({ members }, i) =>
    members.forEach((s, place) => {
      terms[s] = solved[i][lane].slice(place * parts, (place + 1) * parts)
    }),
  )
  return terms
}

/** A part is as many draws as are solved together. A test that stops must leave the rest of its stream alone. */
function solverOf(problem: SolvedProblem, plan: WeightPlan, mayStopEarly: boolean) {
  const { series, groups, parts } = problem
  const bySeries = termsBySeries(problem, plan.total)
  const numerators = series.map(({ direction, residuals }) => groupDots(groups, direction, residuals))
  const size = momentCount(series.length)
  const lanes = range(mayStopEarly ? 1 : bySeries[0].terms.solver.batch).map(() => zeros(groups.count))
  const seek = seekerIn(plan, 1)
  const run = (part: number): Float64Array => {
    const batch = lanes.slice(0, plan.total - part * lanes.length)
    const space = workspace(plan.stride)
    seek(space, part * lanes.length, batch.length)
    for (const weights of batch) {
      plan.fill(space, 1)
      readWeights(plan, space, 0, weights)
    }
    const solved = bySeries.map(({ terms }) => terms.at(batch))
    const moments = new Float64Array(batch.length * size)
    batch.forEach((weights, lane) => {
      const terms = termsOfLane(bySeries, solved, lane, parts.length)
      for (let s = 0, place = lane * size + series.length; s < series.length; s++) {
        moments[lane * size + s] = dot(numerators[s], weights)
        for (let t = 0; t <= s; t++, place++)
          moments[place] = sum(parts.map(({ multiplier }, p) => multiplier * dot(terms[s][p], terms[t][p])))
      }
    })
    return moments
  }
  return { run, seek, parts: Math.ceil(plan.total / lanes.length) }
}

type SharedProblem = Omit<SolvedProblem, 'span'> & { readonly span: SharedSpan; readonly plan: SharedPlan }

export const solvedDrawsWork: Work<SharedProblem, Float64Array> = ({ span, plan, ...rest }) =>
  solverOf({ ...rest, span: spanFrom(span) }, planFrom(plan), false).run

/** What was one vector or grouping stays one. */
function sharedProblem({ span, series, groups, parts }: WildProblem, plan: SharedPlan): SharedProblem {
  const vector = perObject<Float64Array, Float64Array>(shared)
  const grouping = perObject(sharedGrouping)
  return {
    span: sharedSpan(span),
    plan,
    groups: grouping(groups),
    parts: parts.map((part) => ({ ...part, grouping: grouping(part.grouping) })),
    series: series.map((each) => ({
      direction: vector(each.direction),
      score: vector(each.score),
      residuals: vector(each.residuals),
    })),
  }
}

export function runByDraw(problem: WildProblem, plan: WeightPlan, mayStopEarly: boolean, visit: BatchVisitor): void {
  const { run, seek, parts } = solverOf(problem, plan, mayStopEarly)
  const offer = () => {
    const weights = !mayStopEarly && repaysHelpers(plan.total * problem.span.cost) && sharedPlan(plan)
    if (!weights) return undefined
    return { data: sharedProblem(problem, weights), bytes: helperBytes(problem.span) }
  }
  for (const moments of inParts('solved-draws', parts, run, offer)) if (visit(moments)) return
  seek(workspace(plan.stride), plan.total, 0)
}
