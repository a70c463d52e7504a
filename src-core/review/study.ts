import { UserError } from '../contract/errors.ts'
import { columnsToSearch, namesPeriod } from '../data/column-names.ts'
import type { Column } from '../data/table.ts'
import { type Categories, categoriesOf } from '../model/categories.ts'
import type { Sample } from '../model/sample.ts'
import { fillRegressor, type Regressor } from '../model/terms.ts'
import { eachAlone, type Grouping, pickCodes } from '../numerics/grouping.ts'
import { lazy } from '../numerics/memo.ts'
import { addScaled } from '../numerics/vectors.ts'

/** Most columns are ruled out on this many rows, so that the review costs next to nothing on large data. */
const SCREENED_ROWS = 4000
const MOST_PERIOD_COLUMNS = 4

/** A column that could group the rows. */
export interface Candidate {
  readonly name: string
  /** The column's value, or a code for it, at a position of the sample; NaN where it is missing. */
  valueAt(position: number): number
  /** Its groups in the order of those values, where the model has worked them out. It is then never missing. */
  readonly groups?: Grouping
}

export interface PeriodCandidate extends Candidate {
  readonly categories: () => Categories
}

/** What the review looks at: the sample, the tested regressors and the columns that the model leaves out. */
export interface Study {
  readonly sample: Sample
  readonly tested: readonly Regressor[]
  readonly everyPosition: () => Int32Array
  /** The tested regressor at every position; for several, a number that differs wherever one of them does. */
  readonly regressor: () => Float64Array
  /** The positions used for screening, and the regressor there. */
  readonly screen: { readonly positions: Int32Array; readonly regressor: Float64Array }
  /** The columns of the data that could be a level, a period or a size, likeliest first. */
  readonly columns: readonly Column[]
  /** How many such columns were not searched, because the data are too large. */
  readonly unsearched: number
  /** Given, or inferred from the model. */
  readonly time?: Categories
  /** The time variable, or else the columns that look like one. */
  readonly periods: readonly PeriodCandidate[]
}

function regressorAt(sample: Sample, tested: readonly Regressor[], positions: Int32Array): Float64Array {
  const tableRows = pickCodes(sample.rows, positions)
  const combined = new Float64Array(positions.length)
  const values = new Float64Array(positions.length)
  tested.forEach((regressor, j) => {
    fillRegressor(regressor, positions, tableRows, positions.length, values, 0)
    addScaled(combined, Math.log(Math.E + j), values)
  })
  return combined
}

/** Pairs of neighbours spread over the sample, so that the groups of a sorted file show however large it is. */
function screenedPositions(rows: number): Int32Array {
  if (rows <= SCREENED_ROWS) return eachAlone(rows).codes
  const gap = (2 * (rows - 1)) / SCREENED_ROWS
  return eachAlone(SCREENED_ROWS).codes.map((i) => Math.floor((i >> 1) * gap) + (i & 1))
}

/** The groups of a column that the model uses as a clustering, a fixed effect or time. */
function groupsInModel(name: string, { cluster, secondCluster, period, fixedEffects }: Sample): Categories | undefined {
  const used = [cluster, secondCluster, period, ...fixedEffects]
  return used.find((groups): groups is Categories => groups?.name === name && 'ordered' in groups)
}

export function isComplete(candidate: Candidate, { rows }: Sample): boolean {
  if (candidate.groups) return true
  for (let position = 0; position < rows.length; position++) if (Number.isNaN(candidate.valueAt(position))) return false
  return true
}

export function candidateOf(column: Column, sample: Sample): Candidate {
  const { name } = column
  const { rows } = sample
  if (column.kind !== 'text')
    return { name, valueAt: (position) => column.values[rows[position]], groups: groupsInModel(name, sample) }
  return { name, valueAt: (position) => (column.codes[rows[position]] < 0 ? NaN : column.codes[rows[position]]) }
}

export function candidateOfGrouping(groups: Grouping & { readonly name: string }): Candidate {
  return { name: groups.name, valueAt: (position) => groups.codes[position], groups }
}

/** False is certain. True says only that the screened rows agree wherever they share all the given columns. */
export function mayDetermineRegressor(
  { screen }: Pick<Study, 'screen'>,
  columns: readonly [Candidate, Candidate?],
): boolean {
  const [first, second] = columns
  const seen = new Map<number, Map<number, number>>()
  return screen.positions.every((position, i) => {
    const inner = first.valueAt(position)
    const outer = second?.valueAt(position) ?? 0
    if (Number.isNaN(inner) || Number.isNaN(outer)) return true
    const within = seen.get(outer) ?? new Map<number, number>()
    const earlier = within.get(inner)
    seen.set(outer, within.set(inner, screen.regressor[i]))
    return earlier === undefined || earlier === screen.regressor[i]
  })
}

/** Text, dates or whole numbers: values that can name a group. */
export function isDiscrete(column: Column, { sample, screen }: Pick<Study, 'sample' | 'screen'>): boolean {
  return column.kind !== 'number' || screen.positions.every((position) => !(column.values[sample.rows[position]] % 1))
}

function periodsOf(study: Pick<Study, 'sample' | 'screen' | 'columns'>, time?: Categories): PeriodCandidate[] {
  const { sample, screen, columns } = study
  if (time) return [{ ...candidateOfGrouping(time), categories: () => time }]
  const holdsYears = (column: Column): boolean =>
    column.kind === 'number' &&
    screen.positions.every((position) => {
      const value = column.values[sample.rows[position]]
      return Number.isInteger(value) && value >= 1800 && value <= 2100
    })
  const beforeAndAfter = sample.table.names.filter((name) => /^(?:post|after)$/i.test(name))
  const found = [
    ...columns.filter((column) => namesPeriod(column.name) || column.kind === 'date' || holdsYears(column)),
    ...readable(sample, beforeAndAfter),
  ]
  return found
    .filter((column) => isComplete(candidateOf(column, sample), sample))
    .slice(0, MOST_PERIOD_COLUMNS)
    .map((column) => ({
      ...candidateOf(column, sample),
      categories: lazy(() => groupsInModel(column.name, sample) ?? categoriesOf(column, sample.rows)),
    }))
}

/** A column that the model does not use may fail to compute, or not have been read; that must not stop the analysis. */
function readable({ table }: Sample, names: readonly string[]): Column[] {
  return names.flatMap((name) => {
    try {
      return [table.column(name)]
    } catch (error) {
      if (error instanceof UserError) return []
      throw error
    }
  })
}

/** `time` is the time variable on the sample's rows, given or inferred. */
export function studyOf(sample: Sample, tested: readonly Regressor[], time?: Categories): Study {
  const { searched, beyond } = columnsToSearch(sample.table.names, sample.table.rows)
  const columns = readable(sample, searched).filter(({ name }) => name !== sample.outcome.name)
  const positions = screenedPositions(sample.rows.length)
  const screen = { positions, regressor: regressorAt(sample, tested, positions) }
  const everyPosition = lazy(() => eachAlone(sample.rows.length).codes)
  return {
    sample,
    tested,
    everyPosition,
    regressor: lazy(() => regressorAt(sample, tested, everyPosition())),
    screen,
    columns,
    time,
    unsearched: beyond.length,
    periods: periodsOf({ sample, screen, columns }, time),
  }
}
