// The regressors of the imputation estimator: numbers and dummies, net of each unit's mean over its untreated rows.
import { type Grouping, isNested, sortByGroup } from '../../numerics/grouping.ts'
import { range, sum, zeros } from '../../numerics/vectors.ts'
import { MOST_ENTRIES, tooLarge } from './cell.ts'
import { ComparisonFit } from './comparison-fit.ts'
import type { Panel } from './panel.ts'
import { SparseRows } from './sparse-rows.ts'

/** Sweeping fills in the rows, so a few units beside many other levels are cheaper as dummies. */
const AS_DUMMIES = { mostUnits: 200, fromLevels: 80 }
const MOST_COLUMNS = 2000

export interface Columns {
  readonly numbers: readonly Float64Array[]
  /** Each set's column for each row. They follow the numbers. */
  readonly dummies: readonly Int32Array[]
  readonly width: number
  /** Lies within the clusters, so leaving one out changes no other's means. */
  readonly swept?: Grouping
}

/** The rows of one level of the swept effect, or of one cluster where none is swept. */
export interface Level {
  readonly cluster: number
  readonly untreated: readonly number[]
  /** Cell rows only, as nothing else has a mean. */
  readonly treated: readonly number[]
  /** Of the untreated rows: their weight, and their mean of each column. Zero where nothing is swept. */
  readonly weight: number
  readonly means: Float64Array
  /** The columns in which `means` may not be zero. */
  readonly active: readonly number[]
}

/** `extra` are further numbers, which come first. */
export function columnsOf({ data }: Panel, extra: readonly Float64Array[] = []): Columns {
  const numbers = [...extra, ...data.regressors]
  const [finest] = data.fixedEffects
    .filter((effect) => isNested(effect, data.frame.cluster))
    .sort((a, b) => b.count - a.count)
  const others = data.fixedEffects.filter((effect) => !isNested(finest, effect))
  const sweeps = finest.count > AS_DUMMIES.mostUnits || sum(others.map(({ count }) => count)) < AS_DUMMIES.fromLevels
  let width = numbers.length
  const dummies = (sweeps ? others : [finest, ...others]).map(({ codes, count }) => {
    const first = width
    width += count
    return codes.map((code) => first + code)
  })
  if (width > MOST_COLUMNS) throw tooLarge('Drop the largest set of fixed effects other than the units.')
  return { numbers, dummies, width, swept: sweeps ? finest : undefined }
}

/** Adds `factor` times a row's scaled regressors to `out`, from `at` on. */
export function addRow(columns: Columns, root: number, row: number, factor: number, out: Float64Array, at = 0): void {
  const { numbers, dummies } = columns
  for (let j = 0; j < numbers.length; j++) out[at + j] += factor * numbers[j][row]
  for (const codes of dummies) out[at + codes[row]] += factor * root
}

/** With the clusters in order. Each level's `means` is overwritten by the next. */
export function* levelsOf({ data: { frame }, starts }: Panel, columns: Columns): Generator<Level> {
  const { rootWeights, period, cluster } = frame
  const grouping = columns.swept ?? cluster
  const sorted = sortByGroup(grouping)
  const means = zeros(columns.width)
  for (const code of new Set(grouping.codes)) {
    const untreated: number[] = []
    const treated: number[] = []
    for (let i = sorted.starts[code]; i < sorted.starts[code + 1]; i++) {
      const row = sorted.order[i]
      if (period.codes[row] < starts[row]) untreated.push(row)
      else if (rootWeights[row] > 0) treated.push(row)
    }
    const averaged = columns.swept ? untreated : []
    const weight = sum(averaged.map((row) => rootWeights[row] ** 2))
    const active = new Set(range(columns.numbers.length))
    for (const row of averaged) {
      addRow(columns, rootWeights[row], row, rootWeights[row] / weight, means)
      for (const codes of columns.dummies) active.add(codes[row])
    }
    yield { cluster: cluster.codes[untreated[0]], untreated, treated, weight, means, active: [...active] }
    for (const column of active) means[column] = 0
  }
}

/** The model on the untreated rows. */
export function untreatedFit(panel: Panel, columns: Columns): ComparisonFit {
  const { rootWeights, cluster, observations } = panel.data.frame
  const design = new SparseRows(columns.width)
  const values = zeros(columns.width)
  const scales = zeros(columns.width).fill(observations, 0, columns.numbers.length)
  const take = (column: number, less: number): void => {
    design.add(column, values[column] - less)
    values[column] = 0
  }
  for (const { untreated, means, active } of levelsOf(panel, columns)) {
    for (const row of untreated) {
      const root = rootWeights[row]
      addRow(columns, root, row, 1, values)
      for (const column of active) take(column, root * means[column])
      for (const codes of columns.dummies) {
        take(codes[row], 0)
        scales[codes[row]] += root * root
      }
      design.endRow(row)
    }
    if (design.values.length > MOST_ENTRIES) throw tooLarge('Use fewer fixed effects, or longer periods.')
  }
  return new ComparisonFit(design, design, cluster, scales)
}
