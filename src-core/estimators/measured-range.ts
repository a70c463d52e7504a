// The verdict of an estimator whose tests were measured on fewer kinds of design than those of least squares.
import { count, decimal, listed, type Message, message, plural } from '../contract/message.ts'
import type { Grade } from '../contract/result.ts'
import type { DesignFacts } from '../diagnostics/facts.ts'
import { worstOf } from '../diagnostics/grades.ts'
import { chooseTest, ENOUGH_CLUSTERS, ENOUGH_TREATED, worthOf } from '../diagnostics/verdict-rules.ts'
import { withoutATest } from '../diagnostics/verdict.ts'

/** The smallest treated group in the measurements. With one or two, wild bootstraps fail whatever the estimator. */
const FEWEST_TREATED = { measured: 4, usable: 3 }

export interface Reservation {
  readonly grade: Grade
  readonly reason: Message
}

export interface Judgement {
  readonly grade: Grade
  readonly reasons: Message[]
}

/** What sets one estimator's verdict apart. */
export interface OwnRules {
  /** Features of the design that its measurements lack, each to follow "with". */
  readonly unmeasured: readonly (Message | false)[]
  readonly reservations: readonly (Reservation | false)[]
  /** What marks a cluster as treated, where that is not the tested regressor: to follow "3 of 20 clusters". */
  readonly markedBy?: Message
}

function scarce({ minority, clusters }: DesignFacts, { markedBy }: OwnRules): Message {
  const members = minority?.count ?? clusters
  const mark = markedBy ?? message`${plural(members, 'is', 'are')} ${minority?.side ?? 'treated'}`
  return message`${members} of ${count(clusters)} clusters ${mark}`
}

/** What defeats every test, by the rules of least squares. */
function obstacle(facts: DesignFacts, own: OwnRules): Message | undefined {
  const { concerns } = chooseTest(facts)
  if (concerns.includes('too-few-clusters')) return withoutATest(facts.clusters)
  if (facts.minority && facts.minority.count < FEWEST_TREATED.usable) {
    return message`Only ${scarce(facts, own)}. The usual t test then finds effects that are not there and the bootstraps almost never find any. The tests made for so few need least squares.`
  }
  if (facts.hasPivotalCluster || concerns.includes('one-cluster-decides')) {
    return message`No test is reliable here, because nearly all the information about the effect comes from one or two clusters.`
  }
  return facts.restrictions >= facts.clusters - 1
    ? message`Testing ${facts.restrictions} coefficients at once asks too much of ${facts.clusters} clusters.`
    : undefined
}

function sharedReservations(facts: DesignFacts, own: OwnRules): (Reservation | false)[] {
  const { clusters, minority, restrictions, twoWay } = facts
  const members = minority?.count ?? Infinity
  const unmeasured = [
    clusters < ENOUGH_CLUSTERS && message`fewer than ${ENOUGH_CLUSTERS} clusters`,
    members < FEWEST_TREATED.measured && message`fewer than ${FEWEST_TREATED.measured} treated or untreated clusters`,
    twoWay && message`two-way clustering`,
    restrictions > 1 && message`a joint test`,
    ...own.unmeasured,
  ].filter((feature) => feature !== false)
  return [
    unmeasured.length > 0 && {
      grade: 'ungraded',
      reason: message`No grade is given, because this estimator's tests have not been measured with ${listed(unmeasured, 'or')}. A design check shows how they behave on your design.`,
    },
    members < Math.min(ENOUGH_TREATED, clusters) && {
      grade: 'caution',
      reason: message`Only ${scarce(facts, own)}. Bootstraps are accurate from about ${ENOUGH_TREATED}.`,
    },
    chooseTest(facts).concerns.includes('concentrated') && {
      grade: 'caution',
      reason: message`The ${count(clusters)} clusters are so unequal in their weight in the estimate that they may be worth as few as ${decimal(worthOf(facts), 1)} equal ones.`,
    },
  ]
}

export function judge(facts: DesignFacts, own: OwnRules): Judgement {
  const defeat = obstacle(facts, own)
  const shared = defeat ? [{ grade: 'unreliable', reason: defeat } as const] : sharedReservations(facts, own)
  const reservations = [...own.reservations, ...shared].filter((reservation) => reservation !== false)
  const sound = message`There are ${count(facts.clusters)} clusters, and none dominates. The test held its level in simulations of designs like this one.`
  return {
    grade: worstOf(...reservations.map(({ grade }) => grade)),
    reasons: reservations.length > 0 ? reservations.map(({ reason }) => reason) : [sound],
  }
}
