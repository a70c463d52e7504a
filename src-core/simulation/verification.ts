// Measures the recommended test on the user's own design. The draws depend on the seed, the design and the residuals
// of the fit with no null imposed, so neither the size of the effect nor any p-value can move them.
import { analyse, type AnalysisOptions } from '../analysis/analyse.ts'
import type { Measure, Measurement } from '../analysis/recommend.ts'
import { type Message, message, ownWords, percent } from '../contract/message.ts'
import type { CoreAnalysisResult } from '../contract/results/analysis.ts'
import type { CoreVerification } from '../contract/results/diagnostics.ts'
import type { Table } from '../data/table.ts'
import { type Choice, GRADE_OF_STANDING, type Standing, standingOf } from '../diagnostics/grades.ts'
import type { Examined } from '../estimators/estimator.ts'
import { estimatorIdOf } from '../estimators/info.ts'
import { labelsOf, methodById, settingsOf, USUAL } from '../inference/methods.ts'
import { ERROR_LAWS, type ErrorLaw } from '../linear/error-laws.ts'
import { inParts } from '../numerics/shared-work.ts'
import { sum } from '../numerics/vectors.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import { newSourceId, planRun, type RunPlan } from './schedule.ts'
import { replicationsWork, type Tally } from './tasks.ts'

/** Multiplications for one test under all laws: about two seconds. A count, not a clock, so that results repeat. */
const BUDGET = 9e8
const REPS_PER_LAW = { fewest: 200, most: 1000 }
/** Beyond this many budgets, even the fewest replications would take minutes. */
const MOST_BUDGETS = 40
const FEWEST_DRAWS = 199
/** Only a small model is measured in passing. */
const HELPER_BYTES = 2e8
/** One law is judged more leniently than their average, because the worst of several is picked. */
const SIMULATION_ERRORS = { pooled: 1.5, worst: 2.5 }
const BEST_FIRST: readonly Standing[] = ['accurate', 'near', 'too-cautious', 'too-liberal']

const TOO_LARGE = message`This model is too large to measure the test on it in passing. A design check can.`

interface Tallied {
  readonly law: ErrorLaw
  readonly rejected: number
  readonly applied: number
}

interface Measured {
  readonly method: string
  readonly rate: number
  readonly laws: readonly Tallied[]
  readonly worst: Tallied
  readonly standing: Standing
}

const rateOf = ({ rejected, applied }: Omit<Tallied, 'law'>): number => rejected / Math.max(1, applied)

function summarise(method: string, laws: Tallied[], alpha: number): Measured | undefined {
  const pooled = {
    rejected: sum(laws.map(({ rejected }) => rejected)),
    applied: sum(laws.map(({ applied }) => applied)),
  }
  if (pooled.applied === 0) return undefined
  const [worst] = laws.toSorted((a, b) => rateOf(b) - rateOf(a))
  const standings = [standingOf(rateOf(pooled), pooled.applied, alpha, SIMULATION_ERRORS.pooled)]
  if (rateOf(worst) > alpha) standings.push(standingOf(rateOf(worst), worst.applied, alpha, SIMULATION_ERRORS.worst))
  const standing = BEST_FIRST.findLast((candidate) => standings.includes(candidate)) ?? 'accurate'
  return { method, rate: rateOf(pooled), laws, worst, standing }
}

/** Every method sees the same samples, in whichever call it is measured. */
function measureAll(plan: RunPlan, laws: readonly ErrorLaw[], reps: number, onProgress: (fraction: number) => void) {
  const { alpha } = plan.settings
  const tasks = laws.flatMap((law) => planRun({ ...plan, law, stream: `verify ${law}` }, reps).tasks)
  const offer = () => ({ data: tasks, bytes: HELPER_BYTES })
  const tallies: Tally[] = []
  onProgress(0)
  for (const tally of inParts('replications', tasks.length, replicationsWork(tasks), offer)) {
    tallies.push(tally)
    onProgress(tallies.length / tasks.length)
  }
  return plan.methods.map((method) => {
    const tallied = laws.map((law) => {
      const own = tallies.filter((_, place) => tasks[place].law === law)
      const p = own.flatMap(({ methods }) => [...methods[method].p]).filter((value) => !Number.isNaN(value))
      return { law, applied: p.length, rejected: p.filter((value) => value <= alpha).length }
    })
    return summarise(method, tallied, alpha)
  })
}

function summaryOf(kept: Measured, usual: Measured | undefined, alpha: number): Message {
  const beside = usual && usual !== kept ? message`; the usual one, ${percent(usual.rate, 1)}` : ''
  const hardest = message`${percent(rateOf(kept.worst), 1)} with ${ownWords(ERROR_LAWS[kept.worst.law])}`
  const judgement = {
    accurate: message``,
    near:
      kept.rate < alpha && rateOf(kept.worst) < 1.3 * alpha
        ? message` It errs on the side of caution.`
        : message` It reached ${hardest}.`,
    'too-cautious': message` That is so few that it will miss real effects too.`,
    'too-liberal': message` It reached ${hardest}, which is too many to rely on.`,
  }[kept.standing]
  return message`On your design this test found ${percent(kept.rate, 1)} false effects${beside}. The aim is ${percent(alpha, alpha < 0.01 ? 1 : 0)}.${judgement}`
}

function measurementOf(ruled: Measured, kept: Measured, usual: Measured | undefined, alpha: number): Measurement {
  const { label } = labelsOf(ruled.method)
  const verification: CoreVerification = {
    reps: sum(kept.laws.map(({ applied }) => applied)),
    rate: kept.rate,
    ...(usual && { usualRate: usual.rate }),
    laws: kept.laws.map((tallied, place) => ({
      id: tallied.law,
      label: ERROR_LAWS[tallied.law],
      rate: rateOf(tallied),
      ...(usual && { usualRate: rateOf(usual.laws[place]) }),
    })),
    ...(kept !== ruled && { replaced: { method: ruled.method, label, rate: ruled.rate } }),
    summary: summaryOf(kept, usual, alpha),
  }
  const replaced = message`It takes the place of ${ownWords(label)}, which the rules below chose, and which found ${percent(ruled.rate, 1)} (at most ${percent(rateOf(ruled.worst), 1)}).`
  return {
    method: kept.method,
    grade: GRADE_OF_STANDING[kept.standing],
    verification,
    reasons: [summaryOf(kept, usual, alpha), ...(kept === ruled ? [] : [replaced])],
  }
}

function measure(
  examined: Examined,
  choice: Choice,
  spec: AnalysisSpec,
  onProgress?: AnalysisOptions['onProgress'],
): Measurement {
  const unmeasured = (...reasons: Message[]): Measurement => ({ ...choice, reasons })
  const imitation = examined.imitation({ methods: [choice.method, ...choice.alternatives].map(methodById) })
  if (!imitation) return unmeasured()
  const { laws } = imitation
  const affordable = BUDGET / imitation.cost / laws.length
  if (affordable * MOST_BUDGETS < REPS_PER_LAW.fewest) return unmeasured(TOO_LARGE)
  const reps = Math.min(REPS_PER_LAW.most, Math.max(REPS_PER_LAW.fewest, 50 * Math.floor(affordable / 50)))
  const settings = settingsOf(spec, 'decision')
  const { alpha } = settings
  const plan = {
    source: { kind: 'check', estimator: estimatorIdOf(spec), data: imitation.source } as const,
    sourceId: newSourceId(),
    seed: spec.seed,
    stream: '',
    settings: { ...settings, draws: Math.min(spec.draws, Math.max(FEWEST_DRAWS, Math.ceil(10 / alpha) - 1)) },
    effect: 0,
  }
  const run = (methods: string[], label: string) =>
    measureAll({ ...plan, methods }, laws, reps, (fraction) => onProgress?.({ fraction, label }))
  const [ruled, usual = choice.method === USUAL ? ruled : undefined] = run(
    [...new Set([choice.method, USUAL])],
    'Measuring the test on your design',
  )
  if (!ruled) return unmeasured()
  // Another test is tried only where this one breaks the promise of its grade.
  const keepsPromise = ruled.standing === 'accurate' || (ruled.standing === 'near' && choice.grade !== 'reliable')
  const others = keepsPromise || choice.alternatives.length === 0 ? [] : run(choice.alternatives, 'Trying other tests')
  const [kept] = [ruled, ...others.filter((other) => other !== undefined)].toSorted(
    (a, b) => BEST_FIRST.indexOf(a.standing) - BEST_FIRST.indexOf(b.standing),
  )
  return measurementOf(ruled, kept, usual, alpha)
}

/** Undefined unless the spec asks for verification. */
export function measureFor(spec: AnalysisSpec, onProgress?: AnalysisOptions['onProgress']): Measure | undefined {
  return spec.verify ? (examined, choice) => measure(examined, choice, spec, onProgress) : undefined
}

/** An analysis, with its verdict verified if the spec asks for that. */
export function analyseAndVerify(table: Table, spec: AnalysisSpec, options: AnalysisOptions = {}): CoreAnalysisResult {
  return analyse(table, spec, { ...options, measure: measureFor(spec, options.onProgress) })
}
