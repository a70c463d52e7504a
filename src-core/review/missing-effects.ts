import { namesLevel } from '../data/column-names.ts'
import type { Treatment } from '../diagnostics/treatment.ts'
import { cellsOf } from '../linear/aggregate.ts'
import { groupSums } from '../numerics/group-sums.ts'
import { groupSizes } from '../numerics/grouping.ts'
import { dot, sum } from '../numerics/vectors.ts'
import type { Panel } from './panel.ts'

/** What the estimate fails to remove. */
export interface MissingEffects {
  readonly units: boolean
  readonly periods: boolean
}

/** Controls that are cohort or "after" dummies in all but name leave far less than this share of the weights. */
const UNBALANCED = 1e-3
const MOST_UNPLACED = 0.1
const FULL_PANEL = 0.9
/** How many times more of the regressor than chance would give must lie between units, or between periods. */
const BEYOND_CHANCE = 3

/** A law: it starts at a date and, in most units, stays. */
function isPolicy({ kind, reversals, switches }: Treatment): boolean {
  return kind === 'common-start' || kind === 'staggered' || (kind === 'reversing' && 4 * reversals <= sum(switches))
}

/**
 * A difference in differences gives each cohort's rows, and the rows after each start, a total weight of zero.
 * Dummies for "treated" and "after" achieve that as well as fixed effects do.
 */
function forPolicy({ frame, cellWeights }: Panel, { start, switches }: Treatment): MissingEffects {
  const cells = cellsOf(frame)
  const total = sum(cellWeights.map(Math.abs))
  // A unit that lacks periods and is never seen to change may belong to any cohort.
  const seen = groupSizes({ codes: cells.cluster, count: frame.cluster.count })
  const isUnplaced = (unit: number): boolean => !switches[unit] && seen[unit] < frame.period.count
  const unplaced = sum(cellWeights.filter((_, cell) => isUnplaced(cells.cluster[cell])).map(Math.abs))
  const tolerance = UNBALANCED * total
  // Cohort 0 holds the units that never change.
  const cohorts = cells.cluster.map((unit) => (switches[unit] ? start[unit] + 1 : 0))
  const byCohort = groupSums({ codes: cohorts, count: frame.period.count + 1 }, cellWeights)
  const byPeriod = groupSums({ codes: cells.period, count: frame.period.count }, cellWeights)
  const starts = [...new Set(start.filter((_, unit) => switches[unit]))]
  return {
    units: byCohort.some((weight) => Math.abs(weight) > tolerance + Math.min(unplaced, MOST_UNPLACED * total)),
    periods: starts.some((period) => Math.abs(sum(byPeriod.subarray(period))) > tolerance),
  }
}

/** For a price or a tax in a panel of places: whether the estimate rests on differences between units, or periods. */
function forAmount({ frame, cellWeights }: Panel): MissingEffects {
  const cells = cellsOf(frame)
  // Were the weights unrelated within a group, the squares of their sums would add up to about this.
  const byChance = dot(cellWeights, cellWeights)
  const restsOn = (codes: Int32Array, count: number): boolean => {
    const totals = groupSums({ codes, count }, cellWeights)
    return dot(totals, totals) > BEYOND_CHANCE * byChance
  }
  return { units: restsOn(cells.cluster, frame.cluster.count), periods: restsOn(cells.period, frame.period.count) }
}

export const namesPlaces = (name: string): boolean => namesLevel(name) && !/firm|company|house|hh|family/i.test(name)

/** Undefined where nothing is missing. Pooled regressions on people's or firms' own traits are left alone. */
export function findMissingEffects(panel: Panel): MissingEffects | undefined {
  const { frame, treatment } = panel
  const isFull = cellsOf(frame).count >= FULL_PANEL * frame.cluster.count * frame.period.count
  const isOfPlaces = isFull && namesPlaces(frame.cluster.name)
  const missing = treatment && isPolicy(treatment) ? forPolicy(panel, treatment) : isOfPlaces && forAmount(panel)
  return missing && (missing.units || missing.periods) ? missing : undefined
}
