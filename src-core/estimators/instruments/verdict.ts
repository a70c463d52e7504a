import { decimal, type Message, message } from '../../contract/message.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import type { Choice } from '../../diagnostics/grades.ts'
import { judge, type Judgement } from '../measured-range.ts'

/** The customary threshold for the effective F. */
export const STRONG_ENOUGH = 10
const MOST_MEASURED_INSTRUMENTS = 3

/** Anderson-Rubin with one instrument; with more it loses power to WRE, and also rejects when they disagree. */
function testsFor({ instruments, restrictions, canJackknife, oneSided }: DesignFacts): string[] {
  const reducedForm = instruments?.hasReducedForm && !oneSided ? ['anderson-rubin-wild'] : []
  const wre = instruments?.canRefit ? ['wre'] : []
  const leads = instruments?.count === 1 || restrictions > 1
  return [...(leads ? [...reducedForm, ...wre] : [...wre, ...reducedForm]), canJackknife ? 'cv3' : 'cv1']
}

function judgementOf(facts: DesignFacts): Judgement {
  const { count = 0, endogenous = 0, effectiveF = 0, testsInstrumented = true, canRefit } = facts.instruments ?? {}
  const [method] = testsFor(facts)
  const isBootstrap = !method.startsWith('cv')
  const remedy = isBootstrap
    ? message`Report ${facts.restrictions === 1 ? 'the confidence set of ' : ''}the recommended test, which allows for that.`
    : message`This test does not allow for that.`
  return judge(facts, {
    markedBy: testsInstrumented ? message`are set apart by the instrument` : undefined,
    unmeasured: [
      endogenous > 1 && message`several instrumented regressors`,
      count > MOST_MEASURED_INSTRUMENTS && message`more than ${MOST_MEASURED_INSTRUMENTS} instruments`,
      !testsInstrumented && message`a tested coefficient that is not instrumented`,
      !canRefit && !isBootstrap && !facts.twoWay && facts.restrictions === 1 && message`a model too large to bootstrap`,
    ],
    reservations: [
      effectiveF < STRONG_ENOUGH && {
        grade: isBootstrap ? 'caution' : 'unreliable',
        reason: message`The ${count === 1 ? 'instrument is' : 'instruments are'} weak: the effective F is ${decimal(Math.floor(10 * effectiveF) / 10, 1)}, below the customary ${STRONG_ENOUGH}. The estimate and its standard error are unreliable. ${remedy}`,
      },
    ],
  })
}

export function chooseForInstruments(facts: DesignFacts): Choice {
  const [method, ...others] = testsFor(facts)
  return { method, grade: judgementOf(facts).grade, alternatives: others.filter((id) => id !== 'cv1') }
}

export function explainForInstruments(facts: DesignFacts): Message[] {
  return [
    ...judgementOf(facts).reasons,
    message`No test here can show that the instruments reach the outcome only through what they instrument.`,
  ]
}
