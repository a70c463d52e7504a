import type { ExperimentResult, Inference, Progress, SimulationResult } from '../contract/result.ts'

/** What an analysis knows while its slower tests are running. It is for the window only, and is never saved. */
export interface TestsSoFar extends Pick<Inference, 'param' | 'estimate' | 'tests' | 'verdict'> {
  readonly outcome: string
  readonly level: number
  /** The tests still to come; the first is running. */
  readonly waiting: readonly string[]
}

export interface RunProgress extends Progress<SimulationResult | ExperimentResult> {
  readonly soFar?: TestsSoFar
}
