import { sum } from '../../numerics/vectors.ts'
import { momentCount } from '../resampling/wald-draw.ts'
import { denseReduction, isQuadraticShorter } from './dense.ts'
import { TYPICAL_DRAWS_BEFORE_STOPPING } from './form-heap.ts'
import { type BatchVisitor, evaluateForms } from './linear-forms.ts'
import { lowRankReduction, reachOfTerms, weightGroupOfTerms } from './low-rank.ts'
import { needsMain, type WildProblem } from './problem.ts'
import { runByDraw } from './solved-draws.ts'
import type { WeightPlan } from './weights.ts'

/** All give the same moments; they differ in cost. */
export type Strategy = 'dense' | 'dense-by-column' | 'low-rank' | 'by-draw'

/** Doubles that the forms may take; they are held twice. */
const MOST_FACTORS = 5e7
/** Up to here K is always written out, since its squares then round least and ties matter most. */
const ALWAYS_DENSE = 256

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

interface Costed {
  readonly strategy: Strategy
  /** Roughly its multiplications. */
  readonly cost: number
}

/** The cheapest strategy that fits in memory. */
export function cheapestStrategy(
  problem: WildProblem,
  plan: Pick<WeightPlan, 'total' | 'digits'>,
  mayStopEarly: boolean,
): Costed {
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

  const { factoringCost, otherLevels } = span.absorber
  const whitening = factoringCost && factoringCost + (size * (terms + groups.count) * otherLevels ** 2) / 2

  const fits = (doubles: number, cost: number): number => (doubles <= MOST_FACTORS ? cost : Infinity)
  const denseCost = fits(dense + coordinates, whitening + dense * rank + denseDraws)
  if (terms * groups.count <= ALWAYS_DENSE && denseCost < Infinity && whitening === 0)
    return { strategy: 'dense', cost: denseCost }
  const lowRankDraws = size * (crossForms * coordinates * rank + draws * rank * (crossForms + straddling))
  const options: Costed[] = [
    { strategy: 'by-draw', cost: draws * byDraw },
    { strategy: 'dense', cost: denseCost },
    { strategy: 'dense-by-column', cost: fits(dense, groups.count * byDraw + denseDraws) },
    { strategy: 'low-rank', cost: fits(lowRank + terms * rank, whitening + lowRank * perFactor + lowRankDraws) },
  ]
  return options.reduce((best, next) => (next.cost < best.cost ? next : best))
}

/** Calls `visit` with the moments of each batch of draws until it returns true. */
export function runDraws(
  problem: WildProblem,
  plan: WeightPlan,
  mayStopEarly: boolean,
  visit: BatchVisitor,
  strategy = cheapestStrategy(problem, plan, mayStopEarly).strategy,
): void {
  if (strategy === 'by-draw') return runByDraw(problem, plan, mayStopEarly, visit)
  const reduction =
    strategy === 'low-rank'
      ? lowRankReduction(problem, plan.distribution === 'rademacher')
      : denseReduction(problem, strategy === 'dense')
  evaluateForms(reduction, momentCount(problem.series.length), plan, mayStopEarly, visit)
}
