// The verdict's reasons, in words.
import {
  asMessage,
  cluster,
  count,
  counted,
  decimal,
  type Message,
  message,
  percent,
  plural,
  sizeFigure,
} from '../contract/message.ts'
import type { Categories } from '../model/categories.ts'
import type { DesignFacts, Minority } from './facts.ts'
import {
  type Concern,
  ENOUGH_CLUSTERS,
  ENOUGH_CONTROLS,
  ENOUGH_TREATED,
  FEW_TREATED,
  type RuledChoice,
} from './verdict-rules.ts'

const rough = (value: number): Message => (value < 10 ? decimal(value, 1) : count(Math.round(value)))
const belowAll = (share: number): Message => percent(Math.min(0.99, share))
const fewestOf = ({ independent, correlated }: DesignFacts['gStar']): number => Math.min(independent, correlated)

/** It gives no figure: a result has one count of effective clusters, at the estimated correlation, and this is another. */
function fewCarry(gStar: DesignFacts['gStar']): Message {
  const dependsOnErrors = gStar.correlated < 0.8 * gStar.independent
  return message`some carry far more of the estimate than others${dependsOnErrors ? ', above all if errors are strongly correlated within clusters' : ''}`
}

function scarce({ side, count: members, others }: Minority): Message {
  return message`${members} of ${count(members + others)} clusters ${plural(members, 'is', 'are')} ${side}`
}

function sizeComparison({ side, count: members, sizeRatio }: Minority): Message {
  const share = sizeRatio < 0.005 ? message`under 1%` : belowAll(sizeRatio)
  const ratio = sizeRatio >= 1 ? message`${sizeFigure(rough(sizeRatio))} times` : message`${sizeFigure(share)} of`
  return message`the ${side} ${plural(members, 'cluster is', 'clusters are')} ${ratio} the size of the average other one`
}

/** What can be said of a comparison of very few groups. It names no other clustering, as none would help. */
export function withoutATest(groups: number): Message {
  return message`With only ${groups} groups no test can tell an effect from a chance shock to one of them. You can honestly report the estimate as a comparison of these groups, with no claim of significance, and say that it is the effect only if nothing else set them apart. A test needs more groups.`
}

function fewTreatedProblem(minority: Minority): Message {
  return message`Only ${scarce(minority)}, so the usual clustered t test finds effects that are not there far too often, and the wild cluster bootstrap ${minority.count <= 2 ? 'almost never finds any' : 'can err either way'}.`
}

function fewTreatedRemedy(facts: DesignFacts, minority: Minority, { method, grade }: RuledChoice): Message {
  const others = counted(minority.others, 'other cluster')
  if (grade === 'unreliable') {
    const obstacle = facts.noComparison
      ? message`does not apply. ${asMessage(facts.noComparison)}`
      : message`has only ${others} to learn from, and ${sizeComparison(minority)}.`
    return message`No test is reliable for this design, so read the p-value shown as a rough guide at most. Ferman-Pinto, the usual remedy, ${obstacle}`
  }
  if (method !== 'ferman-pinto') {
    return message`The adjusted jackknife allows for the ${decimal(facts.df, 1)} degrees of freedom that this design has, and errs on the side of caution.`
  }
  const caveat =
    minority.others < ENOUGH_CONTROLS
      ? ' That is fewer than the 20 or so it was made for, so treat a p-value near your threshold as undecided.'
      : ''
  return message`Ferman-Pinto judges the change in the ${minority.side} ${plural(minority.count, 'cluster', 'clusters')} against the ${others}, allowing for their sizes.${caveat}`
}

function concentration({ clusters, gStar, minority }: DesignFacts): Message[] {
  if (minority && minority.effective < Math.min(fewestOf(gStar), 0.75 * minority.count)) {
    return [
      message`The ${count(minority.count)} ${minority.side} clusters are so unequal in size that a few of them carry most of the estimate.`,
    ]
  }
  if (fewestOf(gStar) > clusters / 2) return []
  return [message`The ${count(clusters)} clusters are so unequal in size or in the regressor that ${fewCarry(gStar)}.`]
}

function oneClusterDecides({ hasPivotalCluster }: DesignFacts): Message {
  const cause = hasPivotalCluster
    ? message`the effect cannot be estimated at all without one of the clusters`
    : message`nearly all the information about the effect comes from one or two clusters`
  return message`No test is reliable here, because ${cause}. The wild cluster bootstrap then almost never rejects.`
}

function manyRestrictions({ restrictions, minority, clusters }: DesignFacts, { grade }: RuledChoice): Message {
  const informing =
    minority && minority.count < clusters
      ? message`${count(minority.count)} ${minority.side} clusters`
      : counted(clusters, 'cluster')
  return message`Testing ${restrictions} coefficients at once asks ${grade === 'unreliable' ? 'too much' : 'a lot'} of ${informing}. Tests of fewer coefficients, or of their sum, are safer.`
}

function explain(concern: Concern, facts: DesignFacts, choice: RuledChoice): Message[] {
  const { clusters, minority } = facts
  if (choice.concerns.includes('too-few-clusters'))
    return concern === 'too-few-clusters' ? [withoutATest(clusters)] : []
  switch (concern) {
    case 'few-treated':
      return minority ? [fewTreatedProblem(minority), fewTreatedRemedy(facts, minority, choice)] : []
    case 'some-treated':
      if (!minority) return []
      return [
        message`Only ${scarce(minority)}. The wild cluster bootstrap is close to its level from ${FEW_TREATED + 1}, and accurate from ${ENOUGH_TREATED}.`,
      ]
    case 'few-clusters':
      return [
        message`There are only ${clusters} clusters. Below ${ENOUGH_CLUSTERS}, even the best tests can reject somewhat too often.`,
      ]
    case 'one-cluster-decides':
      return [oneClusterDecides(facts)]
    case 'concentrated':
      return choice.concerns.includes('one-cluster-decides') ? [] : concentration(facts)
    case 'many-restrictions':
      return [manyRestrictions(facts, choice)]
    case 'two-way':
      return [
        message`Under two-way clustering the smaller dimension sets the accuracy, and it has ${clusters} clusters.`,
      ]
    default:
      return []
  }
}

function summary({ clusters, minority, gStar }: DesignFacts, { grade }: RuledChoice): Message {
  const split = minority?.others ? message`, ${count(minority.count)} of them ${minority.side}` : message``
  const opening = message`There are ${count(clusters)} clusters${split}`
  if (grade !== 'reliable') return message`${opening}, but ${fewCarry(gStar)}.`
  return fewestOf(gStar) < clusters / 2
    ? message`${opening}, but ${fewCarry(gStar)}. That can mislead the usual clustered t test; the wild cluster bootstrap stays accurate.`
    : message`${opening}, and none dominates. The wild cluster bootstrap is accurate in designs like this one.`
}

/** A cluster that stands out, where the count of treated clusters does not already say so. */
function standouts({ minority, dominant, clusters }: DesignFacts, names: Categories): Message[] {
  if (minority?.count === 1 || clusters <= 2) return []
  if (minority?.side === 'treated' && minority.count > 2 && minority.largest && minority.largest.share > 0.5) {
    return [
      message`One cluster holds most of the treated rows: ${cluster(names, minority.largest.cluster)} has ${sizeFigure(belowAll(minority.largest.share))} of them.`,
    ]
  }
  if (dominant.share <= Math.max(0.3, 2.5 / Math.min(clusters, minority?.count ?? clusters))) return []
  return [
    message`The estimate leans on ${cluster(names, dominant.cluster)}, which accounts for up to ${sizeFigure(belowAll(dominant.share))} of its variance. Look at the estimate without it.`,
  ]
}

export function reasonsFor(facts: DesignFacts, choice: RuledChoice, clusters: Categories): Message[] {
  const reasons = choice.concerns.flatMap((concern) => explain(concern, facts, choice))
  return [...(reasons.length > 0 ? reasons : [summary(facts, choice)]), ...standouts(facts, clusters)]
}
