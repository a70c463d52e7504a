import { decimal, type Message, message } from '../../contract/message.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import type { Choice } from '../../diagnostics/grades.ts'
import { offerOf } from '../../diagnostics/quick-test.ts'
import { chooseTest } from '../../diagnostics/verdict-rules.ts'
import { methodById } from '../../inference/methods.ts'
import { judge, type Judgement } from '../measured-range.ts'

/** The customary threshold for the effective F. */
export const STRONG_ENOUGH = 10
/** With one instrument, the usual 5% t test is valid from this F on (Lee, McCrary, Moreira and Porter 2022). */
const STRONG_FOR_USUAL_TEST = 104.7
const MOST_MEASURED_INSTRUMENTS = 3

/** Anderson-Rubin with one instrument; with more it loses power to WRE, and also rejects when they disagree. */
function testsFor({ instruments, restrictions, canJackknife, oneSided }: DesignFacts): string[] {
  const reducedForm = instruments?.hasReducedForm && !oneSided ? ['anderson-rubin-wild'] : []
  const wre = instruments?.canRefit ? ['wre'] : []
  const leads = instruments?.count === 1 || restrictions > 1
  return [...(leads ? [...reducedForm, ...wre] : [...wre, ...reducedForm]), canJackknife ? 'cv3' : 'cv1']
}

/** The test that takes the place of a slow bootstrap, by the rule of least squares and the instruments' strength. */
function quickTestFor(facts: DesignFacts): Required<Pick<Choice, 'method' | 'slower'>> | undefined {
  const { count = 0, endogenous = 0, effectiveF = 0 } = facts.instruments ?? {}
  const [bootstrap] = testsFor(facts)
  const seconds = bootstrap.startsWith('cv') ? undefined : chooseTest(facts).slower?.seconds
  if (seconds === undefined) return undefined
  const slower = { method: bootstrap, seconds }
  if (count === 1 && bootstrap === 'anderson-rubin-wild') return { method: 'anderson-rubin', slower }
  return endogenous === 1 && effectiveF >= STRONG_FOR_USUAL_TEST ? { method: 'cv1', slower } : undefined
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
  const quick = quickTestFor(facts)
  if (quick) return { ...quick, grade: judgementOf(facts).grade, alternatives: [] }
  const [method, ...others] = testsFor(facts)
  return { method, grade: judgementOf(facts).grade, alternatives: others.filter((id) => id !== 'cv1') }
}

export function explainForInstruments(facts: DesignFacts): Message[] {
  const slower = quickTestFor(facts)?.slower
  return [
    ...judgementOf(facts).reasons,
    ...(slower ? [offerOf(slower, `"${methodById(slower.method).label}"`)] : []),
    message`No test here can show that the instruments reach the outcome only through what they instrument.`,
  ]
}
