import type { Rate, RateResult, SimulationResult, SimulationRun } from '../contract/result.ts'
import { sizesDiffer } from './describe.ts'
import { formatPercent, formatShort } from './format.ts'
import type { ReportItem } from './model.ts'

/** Anything that holds a rate for each method: a run, a size bin, a point of a power curve. */
export interface Rated {
  readonly rates: Record<string, RateResult>
}

/** Absent where the method did not apply, or has no replication yet. */
export function rateOf({ rates }: Rated, id: string): Rate | undefined {
  const rate: RateResult | undefined = rates[id]
  return rate && !('unavailable' in rate) && Number.isFinite(rate.rate) ? rate : undefined
}

/** Every method that appears anywhere, in order of first appearance. */
export function methodsIn(points: readonly Rated[]): [id: string, label: string][] {
  return [
    ...new Map(points.flatMap(({ rates }) => Object.entries(rates).map(([id, { label }]) => [id, label] as const))),
  ]
}

/** The first run whose treated clusters differ enough in size to show rates by it. */
export function runBySize({ runs }: SimulationResult): SimulationRun | undefined {
  return runs.find(({ bySize = [] }) => sizesDiffer(bySize.map(({ size }) => size)))
}

/** What the rates of a simulation mean. */
export function describeTarget({ alpha, effect }: SimulationResult): string {
  const level = formatPercent(alpha)
  return effect === 0
    ? `There is no true effect, so a test at the ${level} level should reject ${level} of the time.`
    : `The true effect is ${formatShort(effect)}, so the rates are the power of tests at the ${level} level.`
}

/** What a simulation's report ends in. */
export function conclusionOf(item: ReportItem): string[] {
  if (item.kind === 'test' || item.kind === 'describe' || item.kind === 'experiment') return []
  const { stopped, conclusion } = item.result
  const early =
    'The run was stopped early, so the rates are those of the replications done by then. Its command gives the full run.'
  return [...(stopped ? [early] : []), ...(conclusion ? [conclusion] : [])]
}

export const SIMULATION_NAMES: Readonly<Record<SimulationResult['kind'], string>> = {
  check: 'Design check',
  placebo: 'Placebo laws',
  lab: 'Simulated design',
}
