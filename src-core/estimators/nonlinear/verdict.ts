import { count, type Message, message } from '../../contract/message.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import type { Choice, SlowerTest } from '../../diagnostics/grades.ts'
import { offerOf } from '../../diagnostics/quick-test.ts'
import { chooseTest, ENOUGH_TREATED } from '../../diagnostics/verdict-rules.ts'
import { judge, type Judgement } from '../measured-range.ts'

/** At 5, 20 and 50 rows for each fixed effect, a logit's slope is about 30%, 6% and 3% too large. */
const ROWS_PER_EFFECT = { tooFew: 20, enough: 50 }
/** Normal scores in 200 equal clusters are worth 67, and a few dozen events in all are worth less than this. */
const ENOUGH_SCORES = 50

function judgementOf(facts: DesignFacts): Judgement {
  const { rowsPerEffect = Infinity, restsOnOneCluster = false, counts = false } = facts.likelihood ?? {}
  const bias = message`With only ${count(Math.floor(rowsPerEffect))} rows for each fixed effect or dummy, the coefficients of a logit or probit are biased away from zero`
  return judge(facts, {
    unmeasured: [],
    reservations: [
      counts && {
        grade: 'caution',
        reason: message`Counts are skewed. In simulated Poisson models with 12 to 30 clusters the bootstrap rejected from 5% to 8% of true nulls at the 5% level.`,
      },
      counts &&
        (facts.minority?.count ?? Infinity) < ENOUGH_TREATED && {
          grade: 'ungraded',
          reason: message`No grade is given. With 4 treated clusters of 12, simulated Poisson models rejected from 6% to 10% of true nulls at the 5% level.`,
        },
      rowsPerEffect <= ROWS_PER_EFFECT.tooFew && {
        grade: 'ungraded',
        reason: message`No grade is given. ${bias}, by about 30% at 5 rows and 6% at 20, and no test here corrects that. Least squares has no such bias.`,
      },
      rowsPerEffect > ROWS_PER_EFFECT.tooFew &&
        rowsPerEffect < ROWS_PER_EFFECT.enough && { grade: 'caution', reason: message`${bias}, by about 3% to 6%.` },
      restsOnOneCluster &&
        !facts.hasPivotalCluster && {
          grade: 'caution',
          reason: message`Events are so rare that without one of the clusters the estimate would be infinite. The tests then tend to reject too seldom.`,
        },
    ],
  })
}

/** The bootstrap, where it gives way to CV1 as it does for least squares. */
function slowerOf(facts: DesignFacts): SlowerTest | undefined {
  const { scoresWorth = 0, restsOnOneCluster = false } = facts.likelihood ?? {}
  return !facts.twoWay && !restsOnOneCluster && scoresWorth >= ENOUGH_SCORES ? chooseTest(facts).slower : undefined
}

export function choose(facts: DesignFacts): Choice {
  const { twoWay, canJackknife } = facts
  const slower = slowerOf(facts)
  if (slower) return { method: 'cv1', grade: judgementOf(facts).grade, alternatives: [], slower }
  const [method, ...alternatives] = twoWay ? ['cv1'] : canJackknife ? ['wcr-s', 'wcr'] : ['wcr']
  return { method, grade: judgementOf(facts).grade, alternatives }
}

export function explain(facts: DesignFacts): Message[] {
  const slower = slowerOf(facts)
  return [...judgementOf(facts).reasons, ...(slower ? [offerOf(slower, slower.method.toUpperCase())] : [])]
}

/** `cv3` refits the model for each cluster, so it runs unasked only where that is quick. */
export function usualTests(facts?: DesignFacts, simulated = false): string[] {
  if (!facts || facts.twoWay) return ['cv1']
  const speed = facts.likelihood?.refits
  const refits = speed === 'instant' || (speed === 'quick' && !simulated)
  return ['cv1', ...(refits ? ['cv3'] : []), 'wcr', 'wcu', ...(facts.canJackknife ? ['wcr-s'] : [])]
}
