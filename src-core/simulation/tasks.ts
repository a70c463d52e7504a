import type { Text } from '../contract/message.ts'
import { type DesignFacts, designFacts } from '../diagnostics/design-facts.ts'
import { type Choice, chooseTest } from '../diagnostics/verdict-rules.ts'
import type { Method, TestAnswer, TestSettings } from '../inference/method.ts'
import { methodById, RECOMMENDED } from '../inference/methods.ts'
import type { Design, Fit } from '../model/design.ts'
import { Random } from '../numerics/random.ts'
import { lazy, perObject } from '../numerics/memo.ts'
import { generatedScenario, type GeneratedSource } from './scenarios/generated.ts'
import { checkScenario, type CheckSource, placeboScenario, type PlaceboSource } from './scenarios/own-data.ts'
import type { Scenario } from './scenarios/scenario.ts'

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

const JUDGED_PER_TASK = 12
const NOT_IDENTIFIED = {
  unavailable:
    'The effect is not identified: the controls and fixed effects explain the treatment, or no rows are to spare.',
}

let latest: { id: string; scenario: Scenario } | undefined

function scenarioOf({ source, sourceId }: SimulationTask): Scenario {
  if (latest?.id !== sourceId) {
    const scenario =
      source.kind === 'generated'
        ? generatedScenario(source)
        : source.kind === 'check'
          ? checkScenario(source)
          : placeboScenario(source)
    latest = { id: sourceId, scenario }
  }
  return latest.scenario
}

const factsOf = perObject((design: Design) => designFacts(design))
const choiceOf = perObject((design: Design): Choice => chooseTest(factsOf(design)))

function streamsOf({ seed, stream, first }: SimulationTask): (name: string) => () => Random {
  return (name) => lazy(() => new Random(seed, stream, first, name))
}

/** The fit of one replication of a task, made again. */
export function replay(task: SimulationTask, rep: number): Fit | undefined {
  const [scenario, streamOf] = [scenarioOf(task), streamsOf(task)]
  const [designs, errors] = [streamOf('design')(), streamOf('errors')()]
  let fit: Fit | undefined
  for (let i = 0; i <= rep; i++) fit = scenario(task.first + i, designs).fit(errors)
  return fit
}

export function runTask(task: SimulationTask): Tally {
  const { reps, settings } = task
  const [scenario, streamOf] = [scenarioOf(task), streamsOf(task)]
  const [designs, errors] = [streamOf('design')(), streamOf('errors')()]
  const blank = (): Float64Array => new Float64Array(reps).fill(NaN)
  const entries = task.methods.map((id) => {
    const tally: MethodTally = { p: blank(), pLower: blank(), statistic: blank() }
    const method = id === RECOMMENDED ? undefined : methodById(id)
    return { id, method, tally, random: streamOf(id), rowErrors: streamOf(`errors for ${id}`) }
  })
  const result: Tally = {
    methods: Object.fromEntries(entries.map(({ id, tally }) => [id, tally])),
    estimates: blank(),
    treatedSizes: blank(),
    facts: [],
  }
  for (let rep = 0; rep < reps; rep++) {
    const replication = scenario(task.first + rep, designs)
    const fit = replication.fit(errors)
    result.treatedSizes[rep] = replication.treatedSize ?? NaN
    if (fit) result.estimates[rep] = fit.estimates[0]
    if (fit && result.facts.length < JUDGED_PER_TASK) result.facts.push(factsOf(fit.design))
    for (const { method, tally, random, rowErrors } of entries) {
      let outcome: TestAnswer = NOT_IDENTIFIED
      if (fit) {
        const chosen = method ?? methodById(choiceOf(fit.design).method)
        const used = needsRows(chosen, fit) && replication.fitOnRows ? replication.fitOnRows(rowErrors()) : fit
        // Adding an effect to the outcome and testing zero is the same as testing minus that effect.
        if (used)
          outcome = chosen.test({ fit: used, nullValues: used.estimates.map(() => -task.effect), settings, random })
      }
      if ('unavailable' in outcome) tally.reason ??= outcome.unavailable
      else {
        tally.p[rep] = outcome.p
        tally.pLower[rep] = outcome.pLower ?? outcome.p
        tally.statistic[rep] = outcome.statistic ?? NaN
      }
    }
  }
  return result
}

function needsRows({ needs }: Method, { design }: Fit): boolean {
  return needs === 'rows' || (needs === 'cell-squares' && !design.frame.cellRow)
}
