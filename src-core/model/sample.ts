import { UserError } from '../contract/errors.ts'
import { column as columnName, type Message, message, term, textOf } from '../contract/message.ts'
import type { CoreSampleReport } from '../contract/results/analysis.ts'
import type { ModelSpec } from '../contract/spec.ts'
import { requireNumbers } from '../data/column.ts'
import { deriveTable } from '../data/derive.ts'
import { asTime } from '../data/periods.ts'
import { type Column, type NumberColumn, type Table, unquoteName } from '../data/table.ts'
import { groupSums } from '../numerics/group-sums.ts'
import { cross, eachAlone, type Grouping, groupSizes, isNested } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { dot, scale, sum } from '../numerics/vectors.ts'
import { type Categories, categoriesOf } from './categories.ts'
import { expandTerms } from './coding.ts'
import { parseInstrument } from './instruments.ts'
import { outcomeTerms } from './outcomes.ts'
import { columnOf, keyOf, readTerms, type Regressor, type Term } from './terms.ts'

export interface FixedEffect extends Grouping {
  readonly name: string
  /** Those whose combinations it is of. */
  readonly columns?: string[]
}

export type SampleSpec = ModelSpec & {
  readonly instrument?: string
  readonly unit?: string
  readonly drawBy?: string[]
  readonly varianceCovariates?: string[]
}

/** The rows that a model uses. Every array but the regressors' numbers is indexed by position in `rows`. */
export interface Sample {
  readonly table: Table
  readonly rows: Int32Array
  readonly outcome: Regressor
  /** Where there are several, all of them. The rows are complete in each, and `outcome` is the one to fit. */
  readonly outcomes?: Regressor[]
  readonly regressors: Regressor[]
  /** The excluded instruments. */
  readonly instruments?: Regressor[]
  readonly intercept: boolean
  readonly fixedEffects: FixedEffect[]
  /** Scaled to a mean of one. */
  readonly weights?: Float64Array
  /** The mean of the weights as given, before they were scaled to one. */
  readonly meanWeight?: number
  /** Under two-way clustering, the dimension with fewer clusters. */
  readonly cluster: Categories
  readonly secondCluster?: Categories
  readonly drawBy?: Grouping
  /** The groups that are followed over time, where they are not the clusters. */
  readonly unit?: Categories
  readonly period?: Categories
  readonly cellSize?: Float64Array
  /** Cluster means of the variance covariates. */
  readonly varianceCovariates?: Float64Array[]
  readonly report: CoreSampleReport
}

function selectRows(
  table: Table,
  used: Column[],
  weights?: NumberColumn,
): Pick<CoreSampleReport, 'dropped'> & { rows: Int32Array } {
  const rows = eachAlone(table.rows).codes
  const dropped: CoreSampleReport['dropped'] = []
  let count = table.keep ? keepFiltered(table.keep, rows) : table.rows
  const settle = (kept: number, cause: Message): void => {
    if (kept < count) dropped.push({ cause, rows: count - kept })
    count = kept
  }
  if (count < table.rows) dropped.push({ cause: message`left out by a filter`, rows: table.rows - count })
  for (const column of new Map(used.map((item) => [item.name, item])).values()) {
    const kept = column.kind === 'text' ? keepCoded(column.codes, rows, count) : keepFinite(column.values, rows, count)
    const { name } = column
    const isStored = table.names.includes(name)
    settle(kept, isStored ? message`${columnName(name)} is missing` : message`${term(name)} is missing or undefined`)
  }
  if (weights) settle(keepWeighted(weights, rows, count), message`the weight ${columnName(weights.name)} is zero`)
  if (count === 0) {
    const causes = dropped.map(({ cause, rows: lost }) => `${lost} dropped: ${textOf(cause)}`).join('; ')
    throw new UserError(
      `No rows are left to analyse (${causes || 'the data have no rows'}).`,
      'Loosen the filter, or leave out the columns that are mostly missing.',
    )
  }
  return { rows: rows.subarray(0, count), dropped }
}

function keepFiltered(keep: Uint8Array, rows: Int32Array): number {
  let kept = 0
  for (let row = 0; row < rows.length; row++) {
    if (!keep[row]) continue
    rows[kept] = row
    kept++
  }
  return kept
}

function keepFinite(values: Float64Array, rows: Int32Array, count: number): number {
  // Most columns are complete, which one quick product shows.
  if (Number.isFinite(dot(values, values))) return count
  let kept = 0
  for (let i = 0; i < count; i++) {
    if (!Number.isFinite(values[rows[i]])) continue
    rows[kept] = rows[i]
    kept++
  }
  return kept
}

function keepWeighted({ name, values }: NumberColumn, rows: Int32Array, count: number): number {
  let kept = 0
  for (let i = 0; i < count; i++) {
    if (values[rows[i]] < 0) {
      throw new UserError(
        `The weight "${name}" is negative in row ${rows[i] + 1}.`,
        'Correct the weights, or filter out the rows where they are negative.',
      )
    }
    if (values[rows[i]] > 0) {
      rows[kept] = rows[i]
      kept++
    }
  }
  return kept
}

function keepCoded(codes: Int32Array, rows: Int32Array, count: number): number {
  let kept = 0
  for (let i = 0; i < count; i++) {
    if (codes[rows[i]] < 0) continue
    rows[kept] = rows[i]
    kept++
  }
  return kept
}

function gather({ values }: NumberColumn, rows: Int32Array): Float64Array {
  const gathered = new Float64Array(rows.length)
  for (let i = 0; i < rows.length; i++) gathered[i] = values[rows[i]]
  return gathered
}

export function countSingletons(fixedEffects: Grouping[]): number {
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

/** The columns in each role of a spec, over the whole table. */
interface Roles {
  readonly outcomes: { readonly text: string; readonly column: NumberColumn }[]
  readonly terms: Term[]
  readonly instruments: Term[]
  readonly effects: Column[][]
  readonly clusters: Column[]
  readonly weights?: NumberColumn
  readonly unit?: Column
  readonly time?: Column
  readonly cellSize?: NumberColumn
  readonly drawBy?: Column[]
  readonly covariates?: NumberColumn[]
}

function refuseDoubleRoles(roles: Pick<Roles, 'outcomes' | 'terms' | 'instruments'>, table: Table): void {
  const { outcomes, terms, instruments } = roles
  const twice = (name: string, both: string) =>
    new UserError(`"${name}" is ${both}.`, 'Take it out of one of the two roles.')
  outcomes.forEach(({ column: { name } }, place) => {
    const isAlone = ({ variables }: Term) => variables.length === 1 && variables[0].column.name === name
    if (terms.some(isAlone)) throw twice(name, 'both the outcome and a regressor')
    if (instruments.some(isAlone)) throw twice(name, 'both the outcome and an instrument')
    if (outcomes.findIndex(({ column }) => column.name === name) < place)
      throw new UserError(`"${name}" is named twice among the outcomes.`, 'Name each one once.')
  })
  const included = instruments.find(({ text }) =>
    terms.some((other) => keyOf(other.text, table) === keyOf(text, table)),
  )
  if (included) throw twice(included.text, 'both a regressor and an instrument')
}

function readRoles(table: Table, spec: SampleSpec): Roles {
  const named = (name: string): Column => table.column(table.names.includes(name) ? name : unquoteName(name))
  const numeric = (name: string): NumberColumn => requireNumbers(named(name))
  const texts = table.names.includes(spec.outcome) ? [spec.outcome] : outcomeTerms(spec.outcome)
  const outcomes = texts.map((text) => ({ text, column: requireNumbers(columnOf(text, table)) }))
  const { terms, effects } = readTerms(spec, table)
  const excluded = spec.instrument ? parseInstrument(spec.instrument).instruments : []
  const instruments = readTerms({ regressors: excluded, fixedEffects: [] }, table).terms
  refuseDoubleRoles({ outcomes, terms, instruments }, table)
  return {
    outcomes,
    terms,
    instruments,
    effects,
    clusters: [...new Set(spec.cluster.map(named))],
    weights: spec.weights ? numeric(spec.weights) : undefined,
    unit: spec.unit ? named(spec.unit) : undefined,
    time: spec.time ? named(spec.time) : undefined,
    cellSize: spec.cellSize ? numeric(spec.cellSize) : undefined,
    drawBy: spec.drawBy?.map(named),
    covariates: spec.varianceCovariates?.map(numeric),
  }
}

/** In the order in which missing values are blamed on them. */
function usedColumns(roles: Roles): Column[] {
  const { terms, instruments, effects, clusters, weights, unit, time, cellSize, drawBy, covariates } = roles
  const outcomes = roles.outcomes.map(({ column }) => column)
  const regressors = [...terms, ...instruments].flatMap(({ variables }) => variables.map(({ column }) => column))
  return [outcomes, regressors, effects.flat(), clusters, weights, unit, time, cellSize, drawBy, covariates]
    .flat()
    .filter((column) => column !== undefined)
}

type Groupings = Pick<Sample, 'cluster' | 'secondCluster' | 'fixedEffects' | 'drawBy' | 'unit' | 'period'>

function groupRows({ clusters, effects, drawBy, unit, time }: Roles, rows: Int32Array): Groupings {
  // Refuses periods whose order is in doubt.
  if (time) asTime(time, rows)
  const categories = perObject((column: Column) => categoriesOf(column, rows, column === time))
  const combinations = (columns: Column[]): Grouping => columns.map<Grouping>(categories).reduce(cross)
  const [cluster, secondCluster] = clusters
    .map((column) => requireClusters(categories(column)))
    .sort((a, b) => a.count - b.count)
  return {
    cluster,
    secondCluster,
    fixedEffects: effects.map((columns) => ({
      ...combinations(columns),
      name: columns.map(({ name }) => name).join(':'),
      columns: columns.map(({ name }) => name),
    })),
    // One-way weights never straddle clusters, or the bootstrap would tie independent clusters together.
    drawBy: drawBy && (secondCluster ? combinations(drawBy) : cross(cluster, combinations(drawBy))),
    unit: unit && categories(unit),
    period: time && categories(time),
  }
}

function gatherWeights(column: NumberColumn, rows: Int32Array): Pick<Sample, 'weights' | 'meanWeight'> {
  const weights = gather(column, rows)
  const total = sum(weights)
  return { weights: scale(weights, rows.length / total), meanWeight: total / rows.length }
}

function gatherSizes(column: NumberColumn, rows: Int32Array): Float64Array {
  const sizes = gather(column, rows)
  if (sizes.every((size) => size > 0)) return sizes
  throw new UserError(
    `The cell size "${column.name}" is zero or negative in some rows.`,
    'Give the number of observations behind each row, or filter those rows out.',
  )
}

function clusterMeans(column: NumberColumn, cluster: Grouping, rows: Int32Array): Float64Array {
  const sizes = groupSizes(cluster)
  return groupSums(cluster, gather(column, rows)).map((total, g) => total / sizes[g])
}

export function drawSample(source: Table, spec: SampleSpec): Sample {
  const table = deriveTable(source, spec.define, spec.where)
  const roles = readRoles(table, spec)
  const { terms, instruments, weights, cellSize, covariates } = roles
  const { rows, dropped } = selectRows(table, usedColumns(roles), weights)
  const groupings = groupRows(roles, rows)
  const { cluster, fixedEffects } = groupings
  const { intercept } = spec
  const outcomes = roles.outcomes.map(({ text, column: { name, values } }): Regressor => {
    return { name, alias: text, term: '', parts: [{ text, column: name }], numbers: [values], levels: [] }
  })
  const setting = { table, rows, fixedEffects, intercept }
  const isExcluded = ({ term: key }: Regressor) => instruments.some(({ text }) => keyOf(text, table) === key)
  return {
    table,
    rows,
    outcome: outcomes[0],
    ...(outcomes.length > 1 && { outcomes }),
    regressors: expandTerms(terms, setting),
    // Coded beside the regressors, which decide the levels that a factor loses.
    ...(instruments.length > 0 && { instruments: expandTerms([...terms, ...instruments], setting).filter(isExcluded) }),
    intercept,
    ...groupings,
    ...(weights && gatherWeights(weights, rows)),
    cellSize: cellSize && gatherSizes(cellSize, rows),
    varianceCovariates: covariates?.map((column) => clusterMeans(column, cluster, rows)),
    report: { rows: table.rows, dropped, singletons: countSingletons(fixedEffects) },
  }
}

export function isNestedInClusters(effect: Grouping, rows: Pick<Sample, 'cluster' | 'secondCluster'>): boolean {
  return isNested(effect, rows.cluster) || (!!rows.secondCluster && isNested(effect, rows.secondCluster))
}
