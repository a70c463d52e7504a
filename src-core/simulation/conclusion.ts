// The sentence in which a design check or placebo laws end.
import { count, joined, type Message, message, ownWords, percent, plural } from '../contract/message.ts'
import type { CoreSimulationResult, CoreSimulationRun, Rate } from '../contract/results/simulation.ts'
import { GRADE_OF_STANDING, type Standing, standingOf, worstOf } from '../diagnostics/grades.ts'
import { RECOMMENDED, USUAL } from '../inference/methods.ts'

type Simulated = Pick<CoreSimulationResult, 'kind' | 'alpha' | 'effect' | 'runs'>

const SIMULATION_ERRORS = 2

/** Fewer replications than this many expected rejections would let any test pass. */
const FEWEST_REJECTIONS = 15
const UNDECIDED = message`These replications are too few to judge your test`

const OPENINGS: Record<Standing, Message> = {
  accurate: message`Your test passes`,
  near: message`Your test is only roughly right`,
  'too-cautious': message`Your test is too cautious, and will miss real effects`,
  'too-liberal': message`Your test fails`,
}
const WORST_FIRST: readonly Standing[] = ['too-liberal', 'too-cautious', 'near', 'accurate']

function rateOf({ rates }: CoreSimulationRun, id: string): Rate | undefined {
  const rate = Object.hasOwn(rates, id) ? rates[id] : undefined
  return rate && 'rate' in rate ? rate : undefined
}

/** The recommended test, or else the first that the user chose. */
function ownRate(run: CoreSimulationRun): Rate | undefined {
  const recommended = rateOf(run, RECOMMENDED)
  if (recommended) return { ...recommended, label: 'the recommended test' }
  return [run.verdict.method, ...Object.keys(run.rates)].map((id) => rateOf(run, id)).find((rate) => rate)
}

const standingIn = (run: CoreSimulationRun, { rate, skipped = 0 }: Rate, alpha: number): Standing =>
  standingOf(rate, run.reps - skipped, alpha, SIMULATION_ERRORS)

/** A grade must not promise what the rate beside it has just disproved. */
export function withMeasuredGrade(
  run: CoreSimulationRun,
  { alpha, effect }: Omit<Simulated, 'runs'>,
): CoreSimulationRun {
  const rate = rateOf(run, RECOMMENDED) ?? rateOf(run, run.verdict.method)
  const grade = rate && effect === 0 && worstOf(run.verdict.grade, GRADE_OF_STANDING[standingIn(run, rate, alpha)])
  if (!grade || grade === run.verdict.grade) return run
  const reason = message`The design alone would earn a better grade, but here the test found ${percent(rate.rate, 1)} false effects.`
  return {
    ...run,
    designGrade: run.verdict.grade,
    verdict: { ...run.verdict, grade, reasons: [reason, ...run.verdict.reasons] },
  }
}

/** `own` is the number of clusters that the user's treatment has, where it is known. Otherwise the worst run leads. */
export function conclusionOf({ kind, alpha, effect, runs }: Simulated, own?: number): Message | undefined {
  const judged = runs.flatMap((run) => {
    const rate = ownRate(run)
    return rate ? [{ run, rate, standing: standingIn(run, rate, alpha) }] : []
  })
  const worst = WORST_FIRST.flatMap((standing) => judged.filter((entry) => entry.standing === standing))
  const lead = judged.find(({ run }) => run.treated === own) ?? (effect === 0 ? worst : judged).at(0)
  if (!lead) return undefined
  const { run, rate, standing } = lead
  const treated = run.treated ?? 0
  const trials =
    kind === 'placebo' ? message`placebo laws in ${treated} ${plural(treated, 'cluster', 'clusters')}` : 'samples'
  const share = message`${percent(rate.rate, 1)} of ${count(run.reps - (rate.skipped ?? 0))} ${trials}`
  const usual = rateOf(run, USUAL)
  const beside =
    usual && usual !== rate ? message` The usual clustered t test did so in ${percent(usual.rate, 1)}.` : ''
  const others = judged
    .filter((entry) => entry !== lead)
    .map((entry) => message`${percent(entry.rate.rate, 1)} with ${entry.run.treated ?? 0}`)
  const rest = others.length > 0 ? message` With other numbers treated, yours gave ${joined(others, ', ')}.` : ''
  const test = ownWords(rate.label)
  if (effect !== 0)
    return message`Your test's power: ${test} found the effect of ${effect} in ${share}.${beside}${rest}`
  const caveat = run.verdict.findings?.length
    ? " This takes the study as it is, so it does not answer the verdict's findings."
    : ''
  const isUndecided = standing === 'accurate' && !run.enumerated && alpha * run.reps < FEWEST_REJECTIONS
  return message`${isUndecided ? UNDECIDED : OPENINGS[standing]}: ${test} found an effect that was not there in ${share}, where ${percent(alpha, alpha < 0.01 ? 1 : 0)} is the aim.${beside}${rest}${caveat}`
}
