// docs/staggered.md gives these rules, and scripts/replication/staggered.ts measures them.
import { cluster, count, counted, decimal, type Message, message, plural } from '../../contract/message.ts'
import type { Grade } from '../../contract/result.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import type { Choice } from '../../diagnostics/grades.ts'
import { ENOUGH_CLUSTERS, ENOUGH_TREATED, FEW_TREATED, FEWEST_CLUSTERS } from '../../diagnostics/verdict-rules.ts'
import { withoutATest } from '../../diagnostics/verdict.ts'
import type { Categories } from '../../model/categories.ts'

/** Degrees of freedom of the adjusted jackknife. */
const DF = { reliable: 6, forBootstrap: 3, leastForBootstrap: 2 }
/** Clusters from which Ferman-Pinto can learn the distribution of a treated one's change. */
const DONORS = { enough: 20, fewest: 10 }
/** With few donors, its variance is not extrapolated to clusters this many times larger or smaller. */
const FARTHEST_SIZE_RATIO = 3

const mayUseDonors = ({ df, donors }: DesignFacts): boolean => df < DF.reliable && donors !== undefined

function suitsDonors({ donors = 0, minority }: DesignFacts): boolean {
  const ratio = minority?.sizeRatio ?? 1
  return donors >= DONORS.enough || (donors >= DONORS.fewest && Math.max(ratio, 1 / ratio) <= FARTHEST_SIZE_RATIO)
}

function ruleFor(facts: DesignFacts): { method: string; grade: Grade } {
  const { clusters, df, treatedClusters = 0, canJackknife, noComparison } = facts
  if (clusters < FEWEST_CLUSTERS) return { method: canJackknife ? 'cv3-adjusted' : 'wcr', grade: 'unreliable' }
  // Ferman-Pinto's model of the variance is a needless risk once the bootstrap has a little to go on.
  const prefersDonors = df < DF.forBootstrap && treatedClusters <= FEW_TREATED && suitsDonors(facts)
  if (df >= DF.leastForBootstrap && !prefersDonors) {
    const isAmple = df >= DF.reliable && clusters >= ENOUGH_CLUSTERS && treatedClusters >= ENOUGH_TREATED
    if (facts.tooLargeToBootstrap) return { method: 'cv1', grade: facts.donors === undefined ? 'reliable' : 'caution' }
    return { method: 'wcr', grade: isAmple ? 'reliable' : 'caution' }
  }
  if (suitsDonors(facts)) return { method: 'ferman-pinto', grade: 'caution' }
  return { method: noComparison ? 'wcr' : 'ferman-pinto', grade: 'unreliable' }
}

export function choose(facts: DesignFacts): Choice {
  const rule = ruleFor(facts)
  const possible = [
    ...(facts.tooLargeToBootstrap ? [] : ['wcr']),
    ...(facts.canJackknife ? ['cv3-adjusted'] : []),
    ...(mayUseDonors(facts) ? ['ferman-pinto'] : []),
  ]
  return { ...rule, alternatives: possible.filter((method) => method !== rule.method) }
}

/** With no facts, those of placebo laws, whose designs vary. */
export function usualTests(facts?: DesignFacts): string[] {
  if (!facts) return ['cv1', 'cv3-adjusted', 'wcr', 'ferman-pinto']
  return ['cv1', ...(facts.canJackknife ? ['cv3', 'cv3-adjusted'] : []), 'wcr', ...(mayUseDonors(facts) ? ['ferman-pinto'] : [])]
}

function scarcity({ clusters, treatedClusters = 0, df, hasPivotalCluster }: DesignFacts): Message {
  const treated = message`${count(treatedClusters)} of ${count(clusters)} clusters ${plural(treatedClusters, 'is', 'are')} treated`
  if (treatedClusters === 1) return message`Only ${treated}`
  if (hasPivotalCluster) return message`${treated}, and the effect cannot be estimated without one of the clusters`
  const freedom = df < 10 ? decimal(df, 1) : count(df)
  return message`${treated}, which gives the estimate ${df < DF.reliable ? 'only' : 'about'} ${freedom} effective degrees of freedom`
}

function remedy(facts: DesignFacts): Message {
  const { method, grade } = ruleFor(facts)
  if (grade === 'unreliable') {
    return message`No test is reliable for this design, so read the p-value as a rough guide at most. Ferman-Pinto, the usual remedy, has too few clusters like the treated ones to learn from.`
  }
  if (method === 'cv1') return message`The data are too large for the bootstrap, so the clustered t test stands in.`
  if (method === 'wcr') {
    return grade === 'reliable'
      ? message`The wild cluster bootstrap is accurate for this estimator in designs like this one.`
      : message`The wild cluster bootstrap is then close to its level, but it is accurate only from ${ENOUGH_CLUSTERS} clusters, ${ENOUGH_TREATED} of them treated, and ${DF.reliable} degrees of freedom.`
  }
  const beside = facts.canJackknife
    ? ' It takes the treated clusters to be no noisier than others of their size; the adjusted jackknife does not, and is the more cautious answer.'
    : ''
  return message`Ferman-Pinto judges each cluster's change against those of ${counted(facts.donors ?? 0, 'cluster')}, allowing for their sizes.${beside}`
}

export function explain(facts: DesignFacts, clusters: Categories): Message[] {
  if (facts.clusters < FEWEST_CLUSTERS) return [withoutATest(facts.clusters)]
  const isFew = facts.df < DF.forBootstrap
  const harm = isFew ? ', so the usual clustered t test finds effects that are not there far too often' : ''
  const { dominant, treatedClusters = 1 } = facts
  const leans = dominant.share > Math.max(0.3, 2.5 / treatedClusters)
  return [
    message`${scarcity(facts)}${harm}.`,
    remedy(facts),
    ...(leans
      ? [message`The estimate leans on ${cluster(clusters, dominant.cluster)}. Look at the estimate without it.`]
      : []),
  ]
}
