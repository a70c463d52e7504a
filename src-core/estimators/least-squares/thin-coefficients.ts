// A joint test in which a few coefficients, such as the last lag of an event study, rest on very few clusters.
import { counted, type Message, message, plural } from '../../contract/message.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import { worstOf } from '../../diagnostics/grades.ts'
import { reasonsForQuickTest } from '../../diagnostics/quick-test.ts'
import { chooseTest, type RuledChoice } from '../../diagnostics/verdict-rules.ts'
import { reasonsFor } from '../../diagnostics/verdict.ts'
import type { Categories } from '../../model/categories.ts'

/** That the jackknife loses a thin coefficient says nothing of the others. */
const ofTheRest = (facts: DesignFacts): DesignFacts =>
  facts.thinCoefficients ? { ...facts, hasPivotalCluster: false, df: facts.gStar.independent - 1 } : facts

/** The bootstrap under the null rejects too seldom with thin coefficients, so what it finds can be believed. */
export function choose(facts: DesignFacts): RuledChoice {
  const choice = chooseTest(ofTheRest(facts))
  return facts.thinCoefficients ? { ...choice, grade: worstOf(choice.grade, 'caution') } : choice
}

export function explain(facts: DesignFacts, clusters: Categories): Message[] {
  const rest = ofTheRest(facts)
  const choice = chooseTest(rest)
  if (choice.slower) return reasonsForQuickTest(facts, choice.slower)
  if (!facts.thinCoefficients) return reasonsFor(facts, choice, clusters)
  const { count, most } = facts.thinCoefficients
  return [
    message`${count} of the ${facts.restrictions} coefficients ${plural(count, 'rests', 'rest')} on ${count > 1 && most > 1 ? 'at most' : 'only'} ${counted(most, 'treated cluster')}. That makes the joint bootstrap slow to reject, and the joint clustered test far too quick. Taken one by one, the other ${facts.restrictions - count} are not affected.`,
    ...(choice.concerns.length > 0 ? reasonsFor(rest, choice, clusters) : []),
  ]
}
