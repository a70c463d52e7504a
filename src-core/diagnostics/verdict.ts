import { formatCount } from '../contract/count.ts'
import type { CoreVerdict } from '../contract/results/diagnostics.ts'
import type { DesignFacts, Minority } from './design-facts.ts'
import { type Choice, chooseTest, type Concern, ENOUGH_CLUSTERS, ENOUGH_TREATED, FEW_TREATED } from './verdict-rules.ts'

export interface Names {
  cluster(code: number): string
  method(id: string): string
}

const rough = (value: number): string => (value < 10 ? value.toFixed(1) : formatCount(Math.round(value)))
const percent = (share: number): string => `${Math.min(99, Math.round(100 * share))}%`

function fewestEqual([independent, correlated]: DesignFacts['gStar']): string {
  const condition = correlated < 0.8 * independent ? ', if errors are strongly correlated within clusters' : ''
  return `as few as ${rough(Math.min(independent, correlated))} equal ones (G*${condition})`
}

function scarce({ side, count: members }: Minority, clusters: number): string {
  return `${members} of ${formatCount(clusters)} clusters ${members === 1 ? 'is' : 'are'} ${side}`
}

function sizeComparison({ side, count: members, sizeRatio }: Minority): string {
  const subject = members === 1 ? `the ${side} cluster is` : `the ${side} clusters are`
  return `${subject} ${sizeRatio >= 1 ? `${rough(sizeRatio)} times` : percent(sizeRatio).replace(/^0%/, 'under 1%') + ' of'} the size of the average other one`
}

const FEW_TREATED_REMEDIES: Record<string, string> = {
  wr: 'The ordinary wild bootstrap, which gives every row its own weight, stays near its level with clusters of these sizes.',
  cv2: 'The bias-reduced t test (CV2) takes its few degrees of freedom from the design, and stays near its level in designs like this one.',
  'wcr-s': 'With leave-one-out residuals (WCR-S) it stays near its level in designs like this one.',
}

function fewTreatedRemedy(facts: DesignFacts, minority: Minority, { method, grade }: Choice): string {
  const others = `${formatCount(minority.others)} other ${minority.others === 1 ? 'cluster' : 'clusters'}`
  if (grade !== 'unreliable' && method === 'ferman-pinto') {
    const caveat =
      minority.others < 19
        ? ' That is fewer than the 20 or so it was made for, so treat a p-value near your threshold as undecided.'
        : ''
    return `Ferman-Pinto judges the change in the ${minority.side} ${minority.count === 1 ? 'cluster' : 'clusters'} against the ${others}, allowing for their sizes.${caveat}`
  }
  if (grade !== 'unreliable') return FEW_TREATED_REMEDIES[method]
  const obstacle = facts.noComparison
    ? `Ferman-Pinto, the usual remedy, does not apply. ${facts.noComparison}`
    : `Ferman-Pinto, the usual remedy, has only ${others} to learn from, and ${sizeComparison(minority)}.`
  return `No test is reliable for this design, so read the p-value shown as a rough guide at most. ${obstacle}`
}

function concentration({ clusters, gStar, minority }: DesignFacts): string[] {
  const worth = Math.min(...gStar)
  if (minority && minority.effective < Math.min(worth, 0.75 * minority.count)) {
    return [
      `The ${formatCount(minority.count)} ${minority.side} clusters are so unequal in size that they count for about ${rough(minority.effective)} equal ones.`,
    ]
  }
  return worth > clusters / 2
    ? []
    : [
        `The ${formatCount(clusters)} clusters are so unequal in size or in the regressor that they may be worth ${fewestEqual(gStar)}.`,
      ]
}

function explain(concern: Concern, facts: DesignFacts, choice: Choice): string[] {
  const { clusters, minority, restrictions, coarserAssignment: coarser } = facts
  switch (concern) {
    case 'few-treated':
      return minority
        ? [
            `Only ${scarce(minority, clusters)}, so the usual clustered t test finds effects that are not there far too often, and the wild cluster bootstrap ${minority.count <= 2 ? 'almost never finds any' : 'can err either way'}.`,
            fewTreatedRemedy(facts, minority, choice),
          ]
        : []
    case 'some-treated':
      return minority
        ? [
            `Only ${scarce(minority, clusters)}. The wild cluster bootstrap is close to its level from ${FEW_TREATED + 1}, and accurate from ${ENOUGH_TREATED}.`,
          ]
        : []
    case 'too-few-clusters':
      return [
        `With only ${clusters} clusters no test is reliable: they are too few to show how much clusters differ by chance.`,
      ]
    case 'few-clusters':
      return [
        `There are only ${clusters} clusters. Below ${ENOUGH_CLUSTERS}, even the best tests can reject somewhat too often.`,
      ]
    case 'one-cluster-decides':
      return [
        `No test is reliable here, because ${facts.hasPivotalCluster ? 'the effect cannot be estimated at all without one of the clusters' : `nearly all the information about the effect comes from one or two clusters (G* = ${rough(facts.gStar[0])})`}. The wild cluster bootstrap then almost never rejects.`,
      ]
    case 'concentrated':
      return choice.concerns.includes('one-cluster-decides') ? [] : concentration(facts)
    case 'many-restrictions':
      return [
        `Testing ${restrictions} coefficients at once asks ${choice.grade === 'unreliable' ? 'too much' : 'a lot'} of ${minority && minority.count < clusters ? `${formatCount(minority.count)} ${minority.side} clusters` : `${formatCount(clusters)} clusters`}. Tests of fewer coefficients, or of their sum, are safer.`,
      ]
    case 'two-way':
      return [`Under two-way clustering the smaller dimension sets the accuracy, and it has ${clusters} clusters.`]
    case 'coarser-assignment':
      return coarser
        ? [
            `Treatment is the same throughout each of the ${formatCount(coarser.groups)} groups of "${coarser.name}" at a time, ${coarser.nested ? 'and your clusters are finer than those' : 'and the same cluster ids recur in several of them'}. If it was assigned at that level, cluster by "${coarser.name}", or every test here rejects too often.`,
          ]
        : []
  }
}

function summary({ clusters, minority, gStar }: DesignFacts, { grade }: Choice): string {
  const split = minority && minority.others > 0 ? `, ${formatCount(minority.count)} of them ${minority.side}` : ''
  if (grade !== 'reliable')
    return `There are ${formatCount(clusters)} clusters${split}, but they may be worth ${fewestEqual(gStar)}.`
  const unequal = Math.min(...gStar) < clusters / 2
  return unequal
    ? `There are ${formatCount(clusters)} clusters${split}, but they are unequal and may be worth ${fewestEqual(gStar)}. That can mislead the usual clustered t test; the wild cluster bootstrap stays accurate.`
    : `There are ${formatCount(clusters)} clusters${split}, and none dominates. The wild cluster bootstrap is accurate in designs like this one.`
}

/** A cluster that stands out, where the count of treated clusters does not already say so. */
function standouts({ minority, dominant, clusters }: DesignFacts, names: Names): string[] {
  if (minority && minority.count === 1) return []
  if (minority?.side === 'treated' && minority.count > 2 && minority.largest.share > 0.5) {
    return [
      `One cluster holds most of the treated rows: ${names.cluster(minority.largest.cluster)} has ${percent(minority.largest.share)} of them.`,
    ]
  }
  const isInfluential = dominant.share > Math.max(0.3, 2.5 / Math.min(clusters, minority?.count ?? clusters))
  return isInfluential
    ? [
        `The estimate leans on ${names.cluster(dominant.cluster)}, which accounts for up to ${percent(dominant.share)} of its variance. Look at the estimate without it.`,
      ]
    : []
}

function assumptionsOf(method: string): string {
  const own: Record<string, string> = {
    'ferman-pinto': ", and that the treated clusters' chance changes are like those of other clusters of their size",
    wr: ', and that all clusters have errors of about the same size and correlation',
    cv2: ', and that treated and untreated clusters have errors of about the same size',
  }
  return `The grade assumes that the model identifies the effect, that different clusters have independent errors${own[method] ?? ', and that no cluster has far noisier errors than the rest'}. It is measured on simulated normal errors; a design check or placebo laws test it on your data.`
}

export function verdictOf(facts: DesignFacts, names: Names): CoreVerdict {
  const choice = chooseTest(facts)
  const { method, grade, concerns } = choice
  const reasons = concerns.flatMap((concern) => explain(concern, facts, choice))
  return {
    method,
    label: names.method(method),
    grade,
    reasons: [...(reasons.length > 0 ? reasons : [summary(facts, choice)]), ...standouts(facts, names)],
    assumes: assumptionsOf(method),
  }
}
