// The axis of a plot of intervals, some of which may be enormous or unbounded.
import type { ConfidenceSet } from '../../contract/result.ts'
import { extent } from './shared.ts'

/** An interval may reach this many times further than the typical one before it is cut off. */
const REACH_LIMIT = 5
/** The null value is left off the axis when it would shrink the intervals to dots. */
const NULL_REACH_LIMIT = 12

interface Estimated {
  readonly estimate: number
  readonly set: ConfidenceSet
}

const finiteEnds = (set: ConfidenceSet) => set.flat().filter((end) => end !== null)

function reachOf({ estimate, set }: Estimated): number {
  return Math.max(0, ...finiteEnds(set).map((end) => Math.abs(end - estimate)))
}

/** An axis range that shows every estimate, and every interval but those that would dwarf the rest. */
export function rangeFor(rows: readonly Estimated[], nullValue: number, mustShow?: Estimated): [number, number] {
  const reaches = rows
    .map(reachOf)
    .filter(Boolean)
    .sort((a, b) => a - b)
  const typical = reaches.at((reaches.length - 1) >> 1) ?? (Math.abs(rows[0].estimate - nullValue) || 1)
  const limit = Math.max(REACH_LIMIT * typical, mustShow ? 1.5 * reachOf(mustShow) : 0)
  const [low, high] = extent(
    rows.flatMap(({ estimate, set }) => [
      estimate - typical,
      estimate + typical,
      ...finiteEnds(set).filter((end) => Math.abs(end - estimate) <= limit),
    ]),
  )
  const nullFits = Math.max(low - nullValue, nullValue - high) <= (NULL_REACH_LIMIT * (high - low)) / 2
  const [min, max] = nullFits ? extent([low, high, nullValue]) : [low, high]
  const margin = 0.08 * (max - min)
  return [min - margin, max + margin]
}

/** Plots are JSON, so an end that is infinite or out of range is put just beyond the axis. */
export function clip([low, high]: ConfidenceSet[number], [min, max]: [number, number]): { low: number; high: number } {
  const beyond = 0.01 * (max - min)
  const within = (end: number) => Math.min(Math.max(end, min - beyond), max + beyond)
  return { low: within(low ?? -Infinity), high: within(high ?? Infinity) }
}

export function passesRange({ set }: Estimated, [min, max]: [number, number]): boolean {
  return set.flat().some((end) => end === null || end < min || end > max)
}
