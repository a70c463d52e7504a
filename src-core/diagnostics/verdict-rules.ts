import type { Grade } from '../contract/result.ts'
import type { DesignFacts } from './facts.ts'
import { type Choice, worstOf } from './grades.ts'

// docs/verdict.md gives each rule with its source, and `npm run replicate` measures them on designs drawn afresh.

/** The wild cluster bootstrap fails with up to four treated clusters, and is accurate from eight (MacKinnon and Webb 2017, 2018). */
export const FEW_TREATED = 4
export const ENOUGH_TREATED = 8
/** Webb (2013) finds it usable from five clusters, and in need of his six-point weights below twelve. */
export const FEWEST_CLUSTERS = 5
export const ENOUGH_CLUSTERS = 12
/** Ferman and Pinto learn the distribution from the controls; with fewer than this, none lies in its outer 5%. */
export const ENOUGH_CONTROLS = 19
/** Effective degrees of freedom: two equal treated clusters among many give one, three give two, and so on. */
const DF_FOR_BOOTSTRAP = 1.5
const DF_FOR_JACKKNIFE = 2.5
/** With few controls, Ferman-Pinto's variance is a safe guess for groups of like size, and no guess for far ones. */
const SIZE_RATIO = { like: 2, far: 3 }
const ENOUGH_WORTH = { treatment: 6, other: 4 }
const ENOUGH_FOR_TWO_WAY = 25
const CLUSTERS_PER_RESTRICTION = 3
/** The usual t test becomes accurate as G* grows (Carter, Schnepel and Steigerwald 2017); this leaves a wide margin. */
export const ENOUGH_FOR_USUAL_TEST = 200
/** The default tests hold three bootstraps and two jackknives, which then take minutes. */
export const SLOW_SECONDS = 30
/** A variance that is off by these factors makes a 5% test reject 6.3% and 3.8% of the time. */
const HARMLESS_BIAS = { low: 0.9, high: 1.12 }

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

export interface RuledChoice extends Choice {
  readonly concerns: Concern[]
}

const hasFewTreated = ({ minority }: DesignFacts): boolean => (minority?.count ?? Infinity) <= FEW_TREATED

/** The test that stays near its level with few treated clusters; undefined if none does. */
function testForFewTreated(facts: DesignFacts): string | undefined {
  const { minority, noComparison, restrictions } = facts
  const compares = minority !== undefined && !noComparison
  const ratio = compares ? Math.max(minority.sizeRatio, 1 / minority.sizeRatio) : Infinity
  if (compares && (minority.others >= ENOUGH_CONTROLS || ratio <= SIZE_RATIO.like)) return 'ferman-pinto'
  if (restrictions === 1 && facts.canJackknife && facts.df >= DF_FOR_JACKKNIFE) return 'cv3-adjusted'
  return ratio <= SIZE_RATIO.far ? 'ferman-pinto' : undefined
}

/** How many equal clusters the design is worth, by the least favourable measure. */
export function worthOf({ df, gStar, minority }: DesignFacts): number {
  return Math.min(df + 1, gStar.correlated, minority?.effective ?? Infinity)
}

function concernsOf(facts: DesignFacts): [Concern, Grade][] {
  const { clusters, restrictions, minority, gStar } = facts
  const few = hasFewTreated(facts)
  const isThin = minority ? facts.df < DF_FOR_BOOTSTRAP : gStar.independent < 2
  const rules: [Concern, Grade, boolean][] = [
    ['few-treated', testForFewTreated(facts) ? 'caution' : 'unreliable', few && clusters >= FEWEST_CLUSTERS],
    ['some-treated', 'caution', !few && (minority?.count ?? Infinity) < ENOUGH_TREATED],
    ['too-few-clusters', 'unreliable', clusters < FEWEST_CLUSTERS],
    ['few-clusters', 'caution', clusters >= FEWEST_CLUSTERS && clusters < ENOUGH_CLUSTERS],
    ['one-cluster-decides', 'unreliable', !few && (facts.hasPivotalCluster || isThin)],
    ['concentrated', 'caution', !few && worthOf(facts) < ENOUGH_WORTH[minority ? 'treatment' : 'other']],
    ['many-restrictions', 'unreliable', restrictions > 1 && restrictions >= clusters - 1],
    ['many-restrictions', 'caution', restrictions > 1 && CLUSTERS_PER_RESTRICTION * restrictions > gStar.independent],
    ['two-way', 'caution', facts.twoWay && clusters < ENOUGH_FOR_TWO_WAY],
  ]
  return rules.filter(([, , applies]) => applies).map(([concern, grade]) => [concern, grade])
}

/** The bootstrap's expected seconds, where it is slow and the usual clustered t test is as accurate. */
function secondsSaved(facts: DesignFacts): number | undefined {
  const { slowBootstrap, restrictions } = facts
  if (!slowBootstrap || worthOf(facts) < ENOUGH_FOR_USUAL_TEST * restrictions) return undefined
  const isFair = slowBootstrap.usualBiases.every((bias) => bias >= HARMLESS_BIAS.low && bias <= HARMLESS_BIAS.high)
  return isFair && concernsOf(facts).length === 0 && !facts.thinCoefficients ? slowBootstrap.seconds : undefined
}

/** False where bootstraps and jackknives would take minutes and add nothing, so that they run only when asked for. */
export const isWorthResampling = (facts: DesignFacts): boolean => secondsSaved(facts) === undefined

const bootstrapFor = ({ canJackknife }: DesignFacts): string => (canJackknife ? 'wcr-s' : 'wcr')

/** The tests that could serve, beside the bootstrap. */
function candidatesFor({ canJackknife, restrictions, noComparison, minority }: DesignFacts) {
  return {
    jackknife: canJackknife && restrictions === 1 ? ['cv3-adjusted'] : [],
    fermanPinto: !noComparison && minority && minority.count < ENOUGH_TREATED ? ['ferman-pinto'] : [],
  }
}

/** The test alone. It reads no more of the facts than it must, since some are dear. */
export function chooseMethod(facts: DesignFacts): string {
  if (!isWorthResampling(facts)) return 'cv1'
  if (!hasFewTreated(facts) || facts.clusters < FEWEST_CLUSTERS) return bootstrapFor(facts)
  const sound = testForFewTreated(facts)
  if (sound) return sound
  const { fermanPinto, jackknife } = candidatesFor(facts)
  return [...fermanPinto, ...jackknife, bootstrapFor(facts)][0]
}

/** One test and a grade, from the design alone. */
export function chooseTest(facts: DesignFacts): RuledChoice {
  const method = chooseMethod(facts)
  const bootstrap = bootstrapFor(facts)
  const seconds = secondsSaved(facts)
  if (seconds !== undefined)
    return { method, grade: 'reliable', concerns: [], alternatives: [], slower: { method: bootstrap, seconds } }
  const { fermanPinto, jackknife } = candidatesFor(facts)
  const found = concernsOf(facts)
  return {
    method,
    grade: worstOf(...found.map(([, grade]) => grade)),
    concerns: [...new Set(found.map(([concern]) => concern))],
    alternatives: [bootstrap, ...jackknife, ...fermanPinto].filter((other) => other !== method),
  }
}
