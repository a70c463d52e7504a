import { groupDots } from '../../numerics/grouping.ts'
import { workspace } from '../../numerics/kernels.ts'
import { dot, sum, zeros } from '../../numerics/vectors.ts'
import { momentCount } from '../resampling/wald-draw.ts'
import { denseReduction, isQuadraticShorter } from './dense.ts'
import { type BatchVisitor, evaluateForms } from './linear-forms.ts'
import { lowRankReduction, reachOfTerms, weightGroupOfTerms } from './low-rank.ts'
import { needsMain, type WildProblem } from './problem.ts'
import { readWeights, type WeightPlan } from './weights.ts'

/** All give the same moments; they differ in cost. */
export type Strategy = 'dense' | 'dense-by-column' | 'low-rank' | 'by-draw'

/** Doubles that the forms may take; they are held twice. */
const MOST_FACTORS = 5e7
/** Up to here K is always written out, since its squares then round least and ties matter most. */
const ALWAYS_DENSE = 256
const TYPICAL_DRAWS_BEFORE_STOPPING = 120

interface TermCounts {
  /** Squared sums in the variance: one for each cluster of each part. */
  readonly terms: number
  /** Those whose rows do not all share a weight, and the factors of their forms. */
  readonly straddling: number
  readonly sparseFactors: number
}

function countTerms({ series, groups, parts }: WildProblem): TermCounts {
  const counts = { terms: 0, straddling: 0, sparseFactors: 0 }
  for (const { grouping } of parts) {
    counts.terms += grouping.count
    if (weightGroupOfTerms(grouping, groups)) continue
    const { first, last } = reachOfTerms(grouping, groups)
    counts.straddling += grouping.count
    counts.sparseFactors += series.length * (sum(last) - sum(first) + grouping.count)
  }
  return counts
}

/** The cheapest strategy that fits in memory, by a rough count of operations. */
function chooseStrategy(problem: WildProblem, plan: WeightPlan, mayStopEarly: boolean): Strategy {
  const { span, groups, parts } = problem
  const size = problem.series.length
  const rank = span.width(needsMain(problem))
  const draws = mayStopEarly ? Math.min(plan.total, TYPICAL_DRAWS_BEFORE_STOPPING) : plan.total
  const { terms, straddling, sparseFactors } = countTerms(problem)
  const perFactor = (draws + 256) / plan.digits / 3
  const coordinates = (terms + groups.count) * rank
  const dense = size * terms * groups.count
  const denseDraws = isQuadraticShorter(problem, terms)
    ? size * groups.count * (dense + size * groups.count * perFactor)
    : dense * perFactor + draws * terms * size * size
  const crossForms = straddling < terms ? size : 0
  const lowRank = groups.count * rank * size * (1 + crossForms) + sparseFactors
  const byDraw = size * (span.cost + 2 * span.frame.length * parts.length)

  const fits = (doubles: number, cost: number): number => (doubles <= MOST_FACTORS ? cost : Infinity)
  const denseCost = fits(dense + coordinates, dense * rank + denseDraws)
  if (terms * groups.count <= ALWAYS_DENSE && denseCost < Infinity) return 'dense'
  const costs: [Strategy, number][] = [
    ['by-draw', draws * byDraw],
    ['dense', denseCost],
    ['dense-by-column', fits(dense, groups.count * byDraw + denseDraws)],
    [
      'low-rank',
      fits(
        lowRank + terms * rank,
        lowRank * perFactor + size * (crossForms * coordinates * rank + draws * rank * (crossForms + straddling)),
      ),
    ],
  ]
  return costs.reduce((best, next) => (next[1] < best[1] ? next : best))[0]
}

/** Calls `visit` with the moments of each batch of draws until it returns true. */
export function runDraws(
  problem: WildProblem,
  plan: WeightPlan,
  mayStopEarly: boolean,
  visit: BatchVisitor,
  strategy = chooseStrategy(problem, plan, mayStopEarly),
): void {
  const moments = momentCount(problem.series.length)
  if (strategy === 'by-draw') return runByDraw(problem, plan, zeros(moments), visit)
  const reduction =
    strategy === 'low-rank'
      ? lowRankReduction(problem, plan.distribution === 'rademacher')
      : denseReduction(problem, strategy === 'dense')
  evaluateForms(reduction, moments, plan, mayStopEarly, visit)
}

/** For thousands of clusters crossed by thousands of effects, where K fits in memory in no form: one removal a draw. */
function runByDraw(
  { span, series, groups, parts }: WildProblem,
  plan: WeightPlan,
  moments: Float64Array,
  visit: BatchVisitor,
): void {
  const space = workspace(plan.stride)
  const weights = new Float64Array(groups.count)
  const errors = new Float64Array(groups.codes.length)
  for (let draw = 0; draw < plan.total; draw++) {
    plan.fill(space, 1)
    readWeights(plan, space, 0, weights)
    const terms = series.map(({ direction, score, residuals }, s) => {
      for (let i = 0; i < errors.length; i++) errors[i] = weights[groups.codes[i]] * residuals[i]
      moments[s] = dot(direction, errors)
      span.remove(errors)
      return parts.map(({ grouping }) => groupDots(grouping, score, errors))
    })
    for (let s = 0, place = series.length; s < series.length; s++) {
      for (let t = 0; t <= s; t++, place++)
        moments[place] = sum(parts.map(({ multiplier }, p) => multiplier * dot(terms[s][p], terms[t][p])))
    }
    if (visit(moments)) return
  }
}
