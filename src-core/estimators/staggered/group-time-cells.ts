// Callaway and Sant'Anna (2021), by outcome regression: a cohort's change since the period before its start.
import { NEVER } from '../../model/adoption.ts'
import { bucketsOf } from '../../numerics/buckets.ts'
import { sortByGroup } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import { range, sum, zeros } from '../../numerics/vectors.ts'
import { type Cell, MOST_ENTRIES, tooLarge, Totals } from './cell.ts'
import { ComparisonFit } from './comparison-fit.ts'
import { type Panel, type PanelData, soleHolders } from './panel.ts'
import { SparseRows } from './sparse-rows.ts'

interface Pair {
  readonly start: number
  readonly period: number
  /** The comparisons are the units that start in this period or later. */
  readonly from: number
}

const rowsByPeriod = perObject(({ frame: { period } }: PanelData): Int32Array[] => {
  const { order, starts } = sortByGroup(period)
  return range(period.count).map((t) => order.subarray(starts[t], starts[t + 1]))
})

/** Adds a row of a constant and the covariates, times a factor. */
function addRegressors({ frame, regressors }: PanelData, source: number, factor: number, matrix: SparseRows): void {
  matrix.add(0, factor * frame.rootWeights[source])
  for (let j = 0; j < regressors.length; j++) matrix.add(1 + j, factor * regressors[j][source])
}

/** Adds rows to the totals of their weights and of the same regressors. */
function totalsOf({ frame, regressors }: PanelData, rows: Iterable<number>): Totals {
  const totals = new Totals(1 + regressors.length)
  const values = zeros(2 + regressors.length)
  for (const row of rows) {
    const root = frame.rootWeights[row]
    if (root === 0) continue
    values.fill(root * root, 0, 2)
    for (let j = 0; j < regressors.length; j++) values[2 + j] = root * regressors[j][row]
    totals.add(frame.cluster.codes[row], values)
  }
  return totals
}

/** The regression on the covariates of these rows. `sums` is given where its outcome is not theirs. */
function fitOn(data: PanelData, rows: Int32Array, sums?: SparseRows): ComparisonFit {
  const design = new SparseRows(1 + data.regressors.length)
  let weight = 0
  for (const row of rows) {
    addRegressors(data, row, 1, design)
    design.endRow(row)
    weight += data.frame.rootWeights[row] ** 2
  }
  return new ComparisonFit(design, sums ?? design, data.frame.cluster, zeros(design.width).fill(weight))
}

/** Units seen in both periods, with the weights and covariates of the base period. */
function panelCell({ data, starts }: Panel, { start, period, from }: Pair, rowOfUnit: Int32Array): Cell[] {
  const { rootWeights } = data.frame
  const units = data.fixedEffects[0].codes
  const atBase = rowsByPeriod(data)[start - 1].filter((row) => rowOfUnit[units[row]] >= 0)
  const cohort = atBase.filter((row) => starts[row] === start)
  const comparisons = atBase.filter((row) => starts[row] >= from)
  if (cohort.length === 0 || comparisons.length === 0) return []
  const changes = (rows: Int32Array, width: number, add: (row: number, factor: number, to: SparseRows) => void) => {
    const sums = new SparseRows(width)
    for (const base of rows) {
      const later = rowOfUnit[units[base]]
      add(base, rootWeights[base] / rootWeights[later], sums)
      sums.endRow(later)
      add(base, -1, sums)
      sums.endRow(base)
    }
    return sums
  }
  const totals = totalsOf(data, cohort)
  const outcome = changes(cohort, 1, (row, factor, to) => to.add(0, factor * rootWeights[row]))
  const sums = changes(comparisons, 1 + data.regressors.length, (row, factor, to) =>
    addRegressors(data, row, factor, to),
  )
  const terms = [{ sign: 1, totals, outcome, fit: fitOn(data, comparisons, sums) } as const]
  return [{ start, period, terms, weight: totals, required: false }]
}

function panelCells(panel: Panel, pairs: readonly Pair[]): Cell[] {
  const { data } = panel
  const [unit] = data.fixedEffects
  const entries = sum(pairs.map(({ period }) => rowsByPeriod(data)[period].length)) * (2 + 3 * data.regressors.length)
  if (entries > MOST_ENTRIES) throw tooLarge('Use the imputation estimator, or longer periods.')
  return [...bucketsOf(pairs, ({ period }) => period)].flatMap(([period, inPeriod]) => {
    const rowOfUnit = new Int32Array(unit.count).fill(-1)
    for (const row of rowsByPeriod(data)[period]) rowOfUnit[unit.codes[row]] = row
    return inPeriod.flatMap((pair) => panelCell(panel, pair, rowOfUnit))
  })
}

/** Remembers a value for each period and start. */
function byPeriodAndStart<Value>(compute: (period: number, start: number) => Value) {
  const held = new Map<string, Value>()
  return (period: number, start: number): Value => {
    const key = `${period} ${start}`
    if (!held.has(key)) held.set(key, compute(period, start))
    return held.get(key) as Value
  }
}

/** A cohort's weight over all periods, and what it loses of that with the only untreated cluster of a period. */
function cohortWeight(panel: Panel, start: number): Pick<Cell, 'weight' | 'orphaned'> {
  const { frame } = panel.data
  const holders = soleHolders(panel, frame.period)
  const rows = range(frame.length).filter((row) => panel.starts[row] === start)
  const orphaned = new Map<number, number>()
  for (const row of rows) {
    const holder = holders[frame.period.codes[row]]
    if (holder < 0 || holder === frame.cluster.codes[row]) continue
    orphaned.set(holder, (orphaned.get(holder) ?? 0) + frame.rootWeights[row] ** 2)
  }
  return { weight: totalsOf(panel.data, rows), orphaned }
}

/** The cohort's change in mean, less x̄'(β_t - β_b), with x̄ its mean over both periods. */
function crossSectionCells(panel: Panel, pairs: readonly Pair[]): Cell[] {
  const { data, starts } = panel
  const fitAt = byPeriodAndStart((period, from) => {
    const rows = rowsByPeriod(data)[period].filter((row) => starts[row] >= from)
    return rows.length > 0 ? fitOn(data, rows) : undefined
  })
  const meanAt = byPeriodAndStart((period, start) => {
    const rows = rowsByPeriod(data)[period].filter((row) => starts[row] === start)
    const outcome = new SparseRows(1)
    for (const row of rows) {
      outcome.add(0, data.frame.rootWeights[row])
      outcome.endRow(row)
    }
    return { rows, outcome, totals: totalsOf(data, rows) }
  })
  return [...bucketsOf(pairs, ({ start }) => start)].flatMap(([start, ofCohort]) => {
    const weight = cohortWeight(panel, start)
    const base = meanAt(start - 1, start)
    return ofCohort.flatMap(({ period, from }): Cell[] => {
      const now = meanAt(period, start)
      const fit = fitAt(period, from)
      const baseFit = fitAt(start - 1, from)
      if (now.rows.length === 0 || base.rows.length === 0 || !fit || !baseFit) return []
      const both = totalsOf(data, [...now.rows, ...base.rows])
      const terms = [
        { sign: 1, totals: now.totals, outcome: now.outcome },
        { sign: -1, totals: base.totals, outcome: base.outcome },
        { sign: 1, totals: both, fit },
        { sign: -1, totals: both, fit: baseFit },
      ] as const
      return [{ start, period, terms, ...weight, required: false }]
    })
  })
}

/** The cells that have both sides, at the event times that `wanted` accepts. */
export function groupTimeCells(panel: Panel, wanted: (eventTime: number) => boolean): Cell[] {
  const cohorts = [...new Set(panel.starts)].filter((start) => start > 0 && start !== NEVER).sort((a, b) => a - b)
  const firstAfter = (period: number): number =>
    panel.comparison === 'never' ? NEVER : (cohorts.find((start) => start > period) ?? NEVER)
  const pairs = cohorts.flatMap((start) =>
    range(panel.data.frame.period.count)
      .filter((period) => wanted(period - start))
      .map((period) => ({ start, period, from: firstAfter(Math.max(start, period)) })),
  )
  return panel.repeats ? crossSectionCells(panel, pairs) : panelCells(panel, pairs)
}
