import type { Grade } from '../contract/result.ts'
import type { DesignFacts, Minority } from './design-facts.ts'

/*
 * The thresholds come from simulation: at the 5% level, "reliable" is to reject 3.5-6.5% of true nulls and "caution"
 * 2-9%. `npm run replicate` measures that on designs other than those they were set on; see docs/verdict.md.
 */

export const FEW_TREATED = 4
export const ENOUGH_TREATED = 8
export const ENOUGH_CLUSTERS = 12
const FEWEST_CLUSTERS = 5
const ENOUGH_FOR_TWO_WAY = 25
/** Beyond this the ordinary wild bootstrap is too slow to be the test that always runs. */
export const MOST_ROWS_FOR_ROW_BOOTSTRAP = 200_000

/** Why a grade is below reliable. */
export type Concern =
  | 'few-treated'
  | 'some-treated'
  | 'too-few-clusters'
  | 'few-clusters'
  | 'one-cluster-decides'
  | 'concentrated'
  | 'many-restrictions'
  | 'two-way'
  | 'coarser-assignment'

export interface Choice {
  readonly method: string
  readonly grade: Grade
  readonly concerns: Concern[]
}

/** Ferman-Pinto extrapolates a variance from the other groups, which takes many of them or ones of like size. */
function suitsFermanPinto({ count, others, effectiveOthers, sizeRatio }: Minority): boolean {
  const lowest = others >= 13 ? (count > 2 ? 0.3 : 0.35) : count > 2 ? 0.18 : 0.4
  const [highestForOne, highest] = others >= 13 ? [5, 6] : others >= 7 ? [2.5, 6] : [1.3, 3]
  return effectiveOthers >= 15 || (sizeRatio >= lowest && sizeRatio <= (count === 1 ? highestForOne : highest))
}

/** The test that comes closest to its level with at most four clusters on one side; undefined if none does. */
function testForFewTreated(facts: DesignFacts, minority: Minority): string | undefined {
  if (facts.twoWay || facts.restrictions > 1 || facts.clusters < FEWEST_CLUSTERS) return undefined
  const { count, others, effective, sizeRatio } = minority
  const fermanPinto = !facts.noComparison && suitsFermanPinto(minority)
  // With one treated cluster the ordinary wild bootstrap rejects anywhere from 0 to 13%, even at equal sizes.
  const byRows = count > 1 && facts.rows <= MOST_ROWS_FOR_ROW_BOOTSTRAP
  const spreadOut = facts.canJackknife && facts.gStar[0] >= 2.5 && effective >= (count === 2 ? 1.5 : 2)
  const candidates: [method: string, fits: boolean][] = [
    ['ferman-pinto', fermanPinto && (others >= 19 || count === 1)],
    ['wr', byRows && facts.sizeRange <= 1.8],
    ['ferman-pinto', fermanPinto && (others >= 13 || count === 2)],
    ['wcr-s', spreadOut && count === 4 && others < 13],
    ['cv2', spreadOut && sizeRatio >= [Infinity, 3, 1.5, 0.4][count - 1] && sizeRatio <= 7],
    ['ferman-pinto', fermanPinto],
    ['wr', byRows && count === 3 && sizeRatio >= 0.45 && sizeRatio <= 1.5],
  ]
  return candidates.find(([, fits]) => fits)?.[0]
}

function concernsOf(facts: DesignFacts): [Concern, Grade][] {
  const { clusters, restrictions, minority, gStar } = facts
  const treated = minority?.count ?? Infinity
  const [independent, correlated] = gStar
  const rules: [Concern, Grade, boolean][] = [
    ['some-treated', 'caution', treated > FEW_TREATED && treated < ENOUGH_TREATED],
    ['too-few-clusters', 'unreliable', clusters < FEWEST_CLUSTERS],
    ['few-clusters', 'caution', clusters >= FEWEST_CLUSTERS && clusters < ENOUGH_CLUSTERS],
    ['one-cluster-decides', 'unreliable', treated > FEW_TREATED && (facts.hasPivotalCluster || independent < 2)],
    [
      'concentrated',
      'caution',
      treated > FEW_TREATED && Math.min(independent, correlated, minority?.effective ?? Infinity) < (minority ? 6 : 4),
    ],
    ['many-restrictions', 'unreliable', restrictions > 1 && restrictions >= clusters - 1],
    ['many-restrictions', 'caution', restrictions > 1 && 3 * restrictions > independent],
    ['two-way', 'caution', facts.twoWay && clusters < ENOUGH_FOR_TWO_WAY],
    ['coarser-assignment', 'caution', facts.coarserAssignment !== undefined],
  ]
  return rules.filter(([, , applies]) => applies).map(([concern, grade]) => [concern, grade])
}

/** One test and a grade, from the design alone. */
export function chooseTest(facts: DesignFacts): Choice {
  const { minority } = facts
  const found = concernsOf(facts)
  let method = facts.canJackknife ? 'wcr-s' : 'wcr'
  if (minority && minority.count <= FEW_TREATED) {
    const suited = testForFewTreated(facts, minority)
    found.unshift(['few-treated', suited ? 'caution' : 'unreliable'])
    method = suited ?? (!facts.noComparison && facts.clusters >= FEWEST_CLUSTERS ? 'ferman-pinto' : method)
  }
  const grade = found.some(([, level]) => level === 'unreliable')
    ? 'unreliable'
    : found.length > 0
      ? 'caution'
      : 'reliable'
  return { method, grade, concerns: [...new Set(found.map(([concern]) => concern))] }
}
