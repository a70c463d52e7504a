// Whether a regressor that is constant within some groups is so by design, and whether the clusters allow for that.
import { inBlocks } from '../numerics/blocks.ts'
import { cross, type Grouping, groupSizes, isNested, parentsIn, tellRowsApart } from '../numerics/grouping.ts'
import { lazy } from '../numerics/memo.ts'
import { zeros } from '../numerics/vectors.ts'

/** A regressor that has one value for each group in each period. All groupings are over the same rows. */
export interface Pattern {
  readonly groups: Grouping
  readonly periods: Grouping
  /** Known before the cells themselves where each is one row. */
  readonly cellCount: number
  /** Group by period, in that order. */
  readonly cells: Grouping
  readonly groupOfCell: Int32Array
  readonly periodOfCell: Int32Array
  readonly valueOfCell: Float64Array
}

function tabulate(groups: Grouping, periods: Grouping, regressor: Float64Array) {
  const cells = cross(groups, periods)
  const groupOfCell = new Int32Array(cells.count)
  const periodOfCell = new Int32Array(cells.count)
  const valueOfCell = new Float64Array(cells.count).fill(NaN)
  for (let i = 0; i < regressor.length; i++) {
    const cell = cells.codes[i]
    if (!Number.isNaN(valueOfCell[cell]) && valueOfCell[cell] !== regressor[i]) return undefined
    valueOfCell[cell] = regressor[i]
    groupOfCell[cell] = groups.codes[i]
    periodOfCell[cell] = periods.codes[i]
  }
  return { groups, periods, cellCount: cells.count, cells, groupOfCell, periodOfCell, valueOfCell }
}

/** Undefined unless the regressor is constant within every group and period. */
export function patternOf(groups: Grouping, periods: Grouping, regressor: () => Float64Array): Pattern | undefined {
  if (!tellRowsApart(groups, periods)) return tabulate(groups, periods, regressor())
  // In a panel of people any regressor is, and its values are seldom needed.
  const table = lazy(() => tabulate(groups, periods, regressor()) as Pattern)
  return {
    groups,
    periods,
    cellCount: groups.codes.length,
    get cells() {
      return table().cells
    },
    get groupOfCell() {
      return table().groupOfCell
    },
    get periodOfCell() {
      return table().periodOfCell
    },
    get valueOfCell() {
      return table().valueOfCell
    },
  }
}

/**
 * The chance that clusters given their values independently would agree within every group, as they do.
 * Periods repeat one another's evidence, so only the most telling one counts.
 */
export function chanceOfAgreement(pattern: Pattern, clusters: Grouping): number {
  // Agreement within one cluster is no evidence.
  if (pattern.cellCount === clusters.codes.length || isNested(pattern.cells, clusters)) return 1
  const { cells, periods, periodOfCell, valueOfCell } = pattern
  const members = cross(cells, clusters)
  const cellOfMember = parentsIn(members, cells) ?? new Int32Array()
  const clustersInCell = groupSizes({ codes: cellOfMember, count: cells.count })
  const clustersInPeriod = zeros(periods.count)
  const withValue = Array.from(clustersInPeriod, () => new Map<number, number>())
  clustersInCell.forEach((size, cell) => {
    const tally = withValue[periodOfCell[cell]]
    tally.set(valueOfCell[cell], (tally.get(valueOfCell[cell]) ?? 0) + size)
    clustersInPeriod[periodOfCell[cell]] += size
  })
  const logChances = zeros(periods.count)
  clustersInCell.forEach((size, cell) => {
    const period = periodOfCell[cell]
    const share = (withValue[period].get(valueOfCell[cell]) ?? 0) / clustersInPeriod[period]
    logChances[period] += (size - 1) * Math.log(share)
  })
  return Math.exp(logChances.reduce((a, b) => Math.min(a, b)))
}

function countChanges(groups: Int32Array, clusters: Int32Array, latest: Int32Array, from: number, to: number): number {
  let changes = 0
  for (let i = from; i < to; i++) {
    changes += +(latest[groups[i]] !== clusters[i])
    latest[groups[i]] = clusters[i]
  }
  return changes
}

/** How often a group's next row is in another cluster. It is no less than the cuts, and quicker to count. */
function countMoves({ codes, count }: Grouping, clusters: Grouping): number {
  const latest = new Int32Array(count).fill(-1)
  let moves = -count
  inBlocks(0, codes.length, (from, to) => {
    moves += countChanges(codes, clusters.codes, latest, from, to)
  })
  return moves
}

const STRONG_PERSISTENCE = 0.5
const CLEAR_OF_CHANCE = 4

/**
 * Whether the regressor persists within groups over time while the clusters cut each group's periods apart,
 * as clustering by year or by state and year does (Bertrand, Duflo and Mullainathan 2004).
 */
export function persistsAcrossClusters(pattern: Pattern, clusters: Grouping): boolean {
  const { groups, periods, cellCount } = pattern
  const cutsMost = (cuts: number): boolean => 2 * cuts > cellCount - groups.count
  if (!cutsMost(countMoves(groups, clusters)) || !cutsMost(cross(groups, clusters).count - groups.count)) return false
  const { cells, groupOfCell, periodOfCell, valueOfCell } = pattern
  const totals = zeros(periods.count)
  valueOfCell.forEach((value, cell) => {
    totals[periodOfCell[cell]] += value
  })
  const sizes = groupSizes({ codes: periodOfCell, count: periods.count })
  const deviations = valueOfCell.map((value, cell) => value - totals[periodOfCell[cell]] / sizes[periodOfCell[cell]])
  let products = 0
  let squares = 0
  let pairs = 0
  for (let cell = 1; cell < cells.count; cell++) {
    if (groupOfCell[cell] !== groupOfCell[cell - 1]) continue
    products += deviations[cell] * deviations[cell - 1]
    squares += (deviations[cell] ** 2 + deviations[cell - 1] ** 2) / 2
    pairs++
  }
  return products / squares > Math.max(STRONG_PERSISTENCE, CLEAR_OF_CHANCE / Math.sqrt(pairs))
}

/** Each group's mean of the regressor over its periods, and whether the regressor never changes in it. */
function summariseGroups({ groups, groupOfCell, valueOfCell }: Pattern): { means: Float64Array; steady: Uint8Array } {
  const sizes = groupSizes({ codes: groupOfCell, count: groups.count })
  const means = zeros(groups.count)
  const steady = new Uint8Array(groups.count).fill(1)
  valueOfCell.forEach((value, cell) => {
    const group = groupOfCell[cell]
    means[group] += value
    if (groupOfCell[cell - 1] === group && valueOfCell[cell - 1] !== value) steady[group] = 0
  })
  return { means: means.map((total, group) => total / sizes[group]), steady }
}

function isMonotone(values: Float64Array): boolean {
  const steps = values.subarray(1).map((value, i) => value - values[i])
  return steps.every((step) => step >= 0) || steps.every((step) => step <= 0)
}

/** A regressor that only rises, or only falls, with the column is a function of its size: a trend, a log, a threshold. */
export function followsOrderOfGroups(pattern: Pattern): boolean {
  return isMonotone(summariseGroups(pattern).means)
}

function hasThirdValue(values: Float64Array): boolean {
  const second = values.find((value) => value !== values[0])
  return values.some((value) => value !== values[0] && value !== second)
}

/** Groups must outnumber the distinct treatments by this many, or they may be the arms of a trial. */
const SPARE_GROUPS = 3
const FEWEST_GROUPS = 5

/**
 * Whether the groups are more than a description of the treatment. Cohorts, start dates, arms and doses also group
 * the rows, but they have one group for each treatment, or put all the untreated in one.
 */
export function isMoreThanTreatment(pattern: Pattern): boolean {
  const { groups, periods, valueOfCell } = pattern
  if (groups.count < FEWEST_GROUPS) return false
  const { means, steady } = summariseGroups(pattern)
  // The code for "never treated" may stand at either end of a column of doses.
  if (hasThirdValue(valueOfCell)) return !isMonotone(means.subarray(1, -1))
  if (groups.count < new Set(means).size + SPARE_GROUPS) return false
  if (periods.count > 1) {
    const unchanged = steady.reduce((total, flag) => total + flag)
    return unchanged === 0 || unchanged > 2
  }
  const lowest = means.reduce((a, b) => Math.min(a, b))
  return means.filter((mean) => mean === lowest).length > 1
}
