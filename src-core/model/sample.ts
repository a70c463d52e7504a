import { UserError } from '../contract/errors.ts'
import type { SampleReport } from '../contract/result.ts'
import type { ModelSpec } from '../contract/spec.ts'
import { requireNumbers } from '../data/column.ts'
import { deriveTable } from '../data/derive.ts'
import { type Column, type NumberColumn, type Table, unquoteName } from '../data/table.ts'
import { cross, type Grouping, groupSizes, groupSums } from '../numerics/grouping.ts'
import { dot, scale, sum } from '../numerics/vectors.ts'
import { type Categories, categoriesOf } from './categories.ts'
import { splitInteraction } from './formula.ts'
import type { FixedEffect } from './frame.ts'
import { columnOf, expandTerms, readTerm, type Regressor } from './terms.ts'

export type SampleSpec = ModelSpec & { readonly drawBy?: string[]; readonly varianceCovariates?: string[] }

/** The rows that a model uses. Every array but the regressors' numbers is indexed by position in `rows`. */
export interface Sample {
  readonly table: Table
  readonly rows: Int32Array
  readonly outcome: Regressor
  readonly regressors: Regressor[]
  readonly intercept: boolean
  readonly fixedEffects: FixedEffect[]
  /** Scaled to a mean of one. */
  readonly weights?: Float64Array
  /** Under two-way clustering, the dimension with fewer clusters. */
  readonly cluster: Categories
  readonly secondCluster?: Categories
  readonly drawBy?: Grouping
  readonly period?: Categories
  readonly cellSize?: Float64Array
  /** Cluster means of the variance covariates. */
  readonly varianceCovariates?: Float64Array[]
  readonly report: SampleReport
}

function selectRows(
  table: Table,
  used: Column[],
  weights?: NumberColumn,
): Pick<SampleReport, 'dropped'> & { rows: Int32Array } {
  const rows = new Int32Array(table.rows)
  const dropped: SampleReport['dropped'] = []
  let count = 0
  for (let row = 0; row < table.rows; row++) if (!table.keep || table.keep[row]) rows[count++] = row
  const settle = (kept: number, cause: string): void => {
    if (kept < count) dropped.push({ cause, rows: count - kept })
    count = kept
  }
  if (count < table.rows) dropped.push({ cause: 'left out by a filter', rows: table.rows - count })
  for (const column of new Map(used.map((item) => [item.name, item])).values()) {
    const kept = column.kind === 'text' ? keepCoded(column.codes, rows, count) : keepFinite(column.values, rows, count)
    settle(kept, `${column.name} is ${table.names.includes(column.name) ? 'missing' : 'missing or undefined'}`)
  }
  if (weights) {
    let kept = 0
    for (let i = 0; i < count; i++) {
      const weight = weights.values[rows[i]]
      if (weight < 0) {
        throw new UserError(
          `The weight "${weights.name}" is negative in row ${rows[i] + 1}.`,
          'Correct the weights, or filter out the rows where they are negative.',
        )
      }
      if (weight > 0) rows[kept++] = rows[i]
    }
    settle(kept, `the weight ${weights.name} is zero`)
  }
  if (count === 0) {
    const causes = dropped.map(({ cause, rows: lost }) => `${lost} dropped: ${cause}`).join('; ')
    throw new UserError(
      `No rows are left to analyse (${causes || 'the data have no rows'}).`,
      'Loosen the filter, or leave out the columns that are mostly missing.',
    )
  }
  return { rows: rows.subarray(0, count), dropped }
}

function keepFinite(values: Float64Array, rows: Int32Array, count: number): number {
  // Most columns are complete, which one quick product shows.
  if (Number.isFinite(dot(values, values))) return count
  let kept = 0
  for (let i = 0; i < count; i++) if (Number.isFinite(values[rows[i]])) rows[kept++] = rows[i]
  return kept
}

function keepCoded(codes: Int32Array, rows: Int32Array, count: number): number {
  let kept = 0
  for (let i = 0; i < count; i++) if (codes[rows[i]] >= 0) rows[kept++] = rows[i]
  return kept
}

/** Text periods are taken only where their order is beyond doubt: 2011Q3, or wave 2. */
function requireOrdered(column: Column): Column {
  if (column.kind !== 'text') return column
  const shapes = new Set(column.levels.map((level) => level.replace(/\d+/g, '0')))
  const ordered = column.levels.every((level) => /^\D*\d+\D*$|^\d{4}\D/.test(level)) && shapes.size === 1
  if (column.whyNotNumber && !column.levels.every((level) => /^\d+$/.test(level))) return requireNumbers(column)
  if (ordered && !column.levels.some((level) => /^-|^\D+\d{5,}/.test(level))) return column
  throw new UserError(
    `The time column "${column.name}" holds text, so the order of its periods is not known.`,
    'Choose a numeric or date column for time, or compute one.',
  )
}

function gather({ values }: NumberColumn, rows: Int32Array): Float64Array {
  const gathered = new Float64Array(rows.length)
  for (let i = 0; i < rows.length; i++) gathered[i] = values[rows[i]]
  return gathered
}

function countSingletons(fixedEffects: Grouping[]): number {
  const thin = fixedEffects
    .map((effect) => ({ codes: effect.codes, sizes: groupSizes(effect) }))
    .filter(({ sizes }) => sizes.includes(1))
  let singletons = 0
  for (let row = 0; row < (thin[0]?.codes.length ?? 0); row++)
    singletons += +thin.some(({ codes, sizes }) => sizes[codes[row]] === 1)
  return singletons
}

function requireClusters(clusters: Categories): Categories {
  if (clusters.count > 1) return clusters
  throw new UserError(
    `"${clusters.name}" has only one cluster in the sample, and clustered inference needs at least two.`,
    'Cluster by a column with several groups, or loosen the filter.',
  )
}

export function drawSample(source: Table, spec: SampleSpec): Sample {
  const table = deriveTable(source, spec.define, spec.where)
  const named = (name: string): Column => table.column(table.names.includes(name) ? name : unquoteName(name))
  const numeric = (name?: string): NumberColumn | undefined => (name ? requireNumbers(named(name)) : undefined)
  const outcome = requireNumbers(columnOf(spec.outcome, table))
  const terms = spec.regressors.map((text) => readTerm(text, table))
  const effects = spec.fixedEffects.map((text) =>
    (table.names.includes(text) ? [text] : splitInteraction(text, ':^')).map((part) =>
      columnOf(part.replace(/^(?:as\.)?factor(?=\()/, ''), table),
    ),
  )
  const clusterColumns = [...new Set(spec.cluster.map(named))]
  const drawColumns = spec.drawBy?.map(named)
  const time = spec.time ? requireOrdered(named(spec.time)) : undefined
  const [weightColumn, sizeColumn] = [numeric(spec.weights), numeric(spec.cellSize)]
  const covariates = spec.varianceCovariates?.map((name) => requireNumbers(named(name)))
  const regressorColumns = terms.flatMap(({ variables }) => variables.map(({ column }) => column))
  if (terms.some(({ variables }) => variables.length === 1 && variables[0].column.name === outcome.name)) {
    throw new UserError(
      `"${outcome.name}" is both the outcome and a regressor.`,
      'Take it out of one of the two roles.',
    )
  }
  const used = [
    outcome,
    regressorColumns,
    effects.flat(),
    clusterColumns,
    weightColumn,
    time,
    sizeColumn,
    drawColumns,
    covariates,
  ]
  const { rows, dropped } = selectRows(
    table,
    used.flat().filter((column) => column !== undefined),
    weightColumn,
  )

  const known = new Map<Column, Categories>()
  const categories = (column: Column): Categories => {
    const found = known.get(column) ?? categoriesOf(column, rows)
    known.set(column, found)
    return found
  }
  const combinations = (columns: Column[]): Grouping => columns.map<Grouping>(categories).reduce(cross)
  const [cluster, secondCluster] = clusterColumns
    .map((column) => requireClusters(categories(column)))
    .sort((a, b) => a.count - b.count)
  const fixedEffects = effects.map((columns) => ({
    ...combinations(columns),
    name: columns.map(({ name }) => name).join(':'),
  }))
  const weights = weightColumn && gather(weightColumn, rows)
  const cellSize = sizeColumn && gather(sizeColumn, rows)
  if (cellSize?.some((size) => size <= 0)) {
    throw new UserError(
      `The cell size "${sizeColumn?.name}" is zero or negative in some rows.`,
      'Give the number of observations behind each row, or filter those rows out.',
    )
  }
  const sizes = covariates && groupSizes(cluster)
  return {
    table,
    rows,
    outcome: { name: outcome.name, alias: spec.outcome, term: '', numbers: [outcome.values], levels: [] },
    regressors: expandTerms(terms, table, rows, spec.intercept || fixedEffects.length > 0),
    intercept: spec.intercept,
    fixedEffects,
    weights: weights && scale(weights, rows.length / sum(weights)),
    cluster,
    secondCluster,
    // One-way weights never straddle clusters, or the bootstrap would tie independent clusters together.
    drawBy: drawColumns && (secondCluster ? combinations(drawColumns) : cross(cluster, combinations(drawColumns))),
    period: time && categories(time),
    cellSize,
    varianceCovariates:
      sizes && covariates.map((column) => groupSums(cluster, gather(column, rows)).map((total, g) => total / sizes[g])),
    report: { rows: table.rows, dropped, singletons: countSingletons(fixedEffects) },
  }
}
