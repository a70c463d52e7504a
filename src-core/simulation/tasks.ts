import { message, type Text } from '../contract/message.ts'
import type { DesignFacts } from '../diagnostics/facts.ts'
import type { Assessed, Estimator, Replication } from '../estimators/estimator.ts'
import { estimatorById } from '../estimators/estimators.ts'
import type { EstimatorId } from '../estimators/info.ts'
import { type Method, runTest, type TestAnswer, type TestSettings } from '../inference/method.ts'
import { methodById, RECOMMENDED } from '../inference/methods.ts'
import type { ErrorLaw } from '../linear/error-laws.ts'
import { lazy, perObject } from '../numerics/memo.ts'
import { Random } from '../numerics/random.ts'
import type { Work } from '../numerics/shared-work.ts'
import { generatedScenario, type GeneratedSource } from './scenarios/generated.ts'
import { placeboScenario, type PlaceboSource } from './scenarios/placebo-laws.ts'
import type { Scenario } from './scenarios/scenario.ts'

/** The user's design with errors drawn under the null. */
export interface CheckSource {
  readonly kind: 'check'
  readonly estimator?: EstimatorId
  /** The `source` of the estimator's imitation. */
  readonly data: unknown
}

export type Source = GeneratedSource | CheckSource | PlaceboSource

/** A block of replications. Its random streams depend on the seed and on `first`, so threads cannot change a result. */
export interface SimulationTask {
  readonly source: Source
  /** The same for all tasks that share a source, so that a thread builds its scenario once. */
  readonly sourceId: string
  readonly seed: number
  /** Tells runs with the same seed apart. */
  readonly stream: string
  readonly first: number
  readonly reps: number
  readonly methods: string[]
  readonly settings: TestSettings
  readonly effect: number
  readonly law?: ErrorLaw
}

/** One entry per replication; NaN where the method did not apply. */
export interface MethodTally {
  readonly p: Float64Array
  readonly pLower: Float64Array
  readonly statistic: Float64Array
  reason?: Text
}

export interface Tally {
  readonly methods: Record<string, MethodTally>
  readonly estimates: Float64Array
  readonly treatedSizes: Float64Array
  /** The designs of the first few replications, from which the verdict is taken. */
  readonly facts: DesignFacts[]
}

const DESIGNS_KEPT_PER_TASK = 12
const NOT_IDENTIFIED = {
  unavailable: message`The effect is not identified: the controls and fixed effects explain the treatment, or no rows are to spare.`,
}

export function estimatorOf(source: Source): Estimator {
  return estimatorById(source.kind === 'generated' ? undefined : source.estimator)
}

function buildScenario(source: Source): Scenario {
  if (source.kind === 'generated') return generatedScenario(source)
  if (source.kind === 'placebo') return placeboScenario(source)
  const replication = estimatorOf(source).imitate(source.data)
  return () => replication
}

let latest: { id: string; scenario: Scenario } | undefined

function scenarioOf({ source, sourceId }: SimulationTask): Scenario {
  if (latest?.id !== sourceId) latest = { id: sourceId, scenario: buildScenario(source) }
  return latest.scenario
}

function streamOf({ seed, stream, first }: SimulationTask, name: string): () => Random {
  return lazy(() => new Random(seed, stream, first, name))
}

/** One replication of a task, made again. */
export function replay(task: SimulationTask, rep: number): Assessed | undefined {
  const scenario = scenarioOf(task)
  const designs = streamOf(task, 'design')()
  const errors = streamOf(task, 'errors')()
  let drawn: Assessed | undefined
  for (let i = 0; i <= rep; i++) drawn = scenario(task.first + i, designs).draw(errors, task.law)
  return drawn
}

function needsRows({ reads }: Method, { keepsCellSquares }: Replication): boolean {
  return reads === 'rows' || (reads === 'cell-squares' && !keepsCellSquares)
}

function record(tally: MethodTally, rep: number, answer: TestAnswer): void {
  if ('unavailable' in answer) {
    tally.reason ??= answer.unavailable
    return
  }
  tally.p[rep] = answer.p
  tally.pLower[rep] = answer.pLower ?? answer.p
  tally.statistic[rep] = answer.statistic ?? NaN
}

/** One method of a task, with its streams. `method` is absent for whichever is recommended. */
interface Entry {
  readonly method?: Method
  readonly tally: MethodTally
  readonly random: () => Random
  readonly rowErrors: () => Random
}

const recommendedBy = perObject((estimator: Estimator) =>
  perObject((facts: DesignFacts) => methodById(estimator.chooseMethod?.(facts) ?? estimator.choose(facts).method)),
)

function answerOf(task: SimulationTask, entry: Entry, replication: Replication, drawn: Assessed): TestAnswer {
  const { settings, law } = task
  const { method = recommendedBy(estimatorOf(task.source))(drawn.facts()), random, rowErrors } = entry
  const used =
    replication.drawOnRows && needsRows(method, replication) ? replication.drawOnRows(rowErrors(), law) : drawn
  // Adding an effect to the outcome and testing zero is the same as testing minus that effect.
  const nullValues = drawn.estimate.values.map(() => -task.effect)
  return used ? runTest(method, { estimate: used.estimate, nullValues, settings, random }) : NOT_IDENTIFIED
}

export function runTask(task: SimulationTask): Tally {
  const { reps, law } = task
  const scenario = scenarioOf(task)
  const designs = streamOf(task, 'design')()
  const errors = streamOf(task, 'errors')()
  const blank = (): Float64Array => new Float64Array(reps).fill(NaN)
  const entries = task.methods.map((id): Entry => ({
    method: id === RECOMMENDED ? undefined : methodById(id),
    tally: { p: blank(), pLower: blank(), statistic: blank() },
    random: streamOf(task, id),
    rowErrors: streamOf(task, `errors for ${id}`),
  }))
  const result: Tally = {
    methods: Object.fromEntries(task.methods.map((id, place) => [id, entries[place].tally])),
    estimates: blank(),
    treatedSizes: blank(),
    facts: [],
  }
  for (let rep = 0; rep < reps; rep++) {
    const replication = scenario(task.first + rep, designs)
    const drawn = replication.draw(errors, law)
    result.treatedSizes[rep] = replication.treatedSize ?? NaN
    if (drawn) result.estimates[rep] = drawn.estimate.values[0]
    if (drawn && result.facts.length < DESIGNS_KEPT_PER_TASK) result.facts.push({ ...drawn.facts() })
    for (const entry of entries)
      record(entry.tally, rep, drawn ? answerOf(task, entry, replication, drawn) : NOT_IDENTIFIED)
  }
  return result
}

export const replicationsWork: Work<SimulationTask[], Tally> = (tasks) => (part) => runTask(tasks[part])
