// What the confidentiality switch must know of the data: which names and values could single out a cluster.
import type { Exposure } from '../contract/results/fields.ts'
import { textsIn } from '../contract/texts.ts'
import { columnsToSearch } from '../data/column-names.ts'
import { type Column, quoteName, type Table } from '../data/table.ts'
import { type Grouping, groupSizes, parentsIn } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { range } from '../numerics/vectors.ts'
import { type Categories, categoriesOf } from './categories.ts'
import { columnIfSound, labelsIn } from './labels.ts'
import { nameFinder } from './name-finder.ts'
import type { Sample } from './sample.ts'
import type { Regressor } from './terms.ts'

/** A larger fixed effect is no time, so no result names its levels. */
const MOST_PERIODS = 5000
/** A quote, or a digit that is neither part of a name nor a power. */
const HOLDS_VALUE = /["']|(?<![\p{L}\p{N}_^])\d/u
const NONE = -1
const SEVERAL = -2

/** How the values of a column fall among the clusters. */
interface Spread {
  /** The values that could stand for a cluster, by code. */
  readonly telling: ReadonlySet<number>
  /** Most clusters have values of their own, as with a name, a code, or the id of something inside them. */
  readonly isId: boolean
  /** Each cluster has one value. */
  readonly isTrait: boolean
}

/** For each value, the one cluster that holds it, or SEVERAL. */
function holdersOf(values: Grouping, clusters: Grouping): Int32Array {
  const holders = new Int32Array(values.count).fill(NONE)
  let shared = 0
  for (let row = 0; row < values.codes.length && shared < values.count; row++) {
    const value = values.codes[row]
    if (holders[value] === NONE) holders[value] = clusters.codes[row]
    else if (holders[value] !== SEVERAL && holders[value] !== clusters.codes[row]) {
      holders[value] = SEVERAL
      shared++
    }
  }
  return holders
}

/** A number that only one cluster happens to reach, such as the longest lag, names nothing. A word may. */
function spreadOf(values: Grouping, clusters: Grouping, areWords: boolean): Spread {
  const holders = holdersOf(values, clusters)
  const unshared = range(values.count).filter((value) => holders[value] >= 0)
  const isId = new Set(unshared.map((value) => holders[value])).size > clusters.count / 2
  const isTrait = parentsIn(clusters, values) !== undefined
  return { telling: new Set(areWords || isId || isTrait ? unshared : []), isId, isTrait }
}

function wordsOf(column: Column): readonly string[] {
  return column.kind === 'text' ? column.levels : Object.values(column.valueLabels ?? {})
}

function clusteringsOf({ cluster, secondCluster }: Sample): Categories[] {
  return secondCluster ? [cluster, secondCluster] : [cluster]
}

/** What is known of one column over the sample. */
interface Examined {
  readonly column: Column
  readonly categories?: Categories
  readonly spreads: readonly Spread[]
}

const cellsOf = (column: Column) => (column.kind === 'text' ? column.codes : column.values)

/** The column's categories, where it is the time variable or a fixed effect by itself. */
function effectOf({ period, fixedEffects }: Sample, { name }: Column): Categories | undefined {
  return [period, ...fixedEffects].find((effect): effect is Categories => effect?.name === name && 'ordered' in effect)
}

/** The sample's rows and clusters where the column has a value. One that only a filter uses may have gaps. */
function whereKnown(sample: Sample, column: Column): { rows: Int32Array; groupings: Grouping[] } {
  const cells = cellsOf(column)
  const least = column.kind === 'text' ? 0 : -Infinity
  // A fixed effect has no gaps.
  let known = effectOf(sample, column) ? sample.rows.length : 0
  while (known < sample.rows.length && cells[sample.rows[known]] >= least) known++
  if (known === sample.rows.length) return { rows: sample.rows, groupings: clusteringsOf(sample) }
  return {
    rows: sample.rows.filter((row) => cells[row] >= least),
    groupings: clusteringsOf(sample).map(({ codes, count }) => ({
      count,
      codes: codes.filter((_, place) => cells[sample.rows[place]] >= least),
    })),
  }
}

function examine(sample: Sample, column: Column, asLevels: boolean): Examined {
  const { rows, groupings } = whereKnown(sample, column)
  if (!asLevels && isMeasurement(column, rows, groupings)) return { column, spreads: [] }
  const categories = effectOf(sample, column) ?? categoriesOf(column, rows)
  const isIndicator =
    [1, 2].includes(categories.count) && range(categories.count).every((code) => isZeroOrOne(categories.id(code)))
  if (isIndicator) return { column, categories, spreads: [] }
  const areWords = wordsOf(column).length > 0 && column.name !== sample.period?.name
  return { column, categories, spreads: groupings.map((clusters) => spreadOf(categories, clusters, areWords)) }
}

const isZeroOrOne = (id: number | string) => id === 0 || id === 1

/** Fractions that vary within the clusters are no codes, and need not be sorted to see it. */
function isMeasurement(column: Column, rows: Int32Array, clusterings: readonly Grouping[]): boolean {
  if (column.kind !== 'number' || rows.every((row) => Number.isInteger(column.values[row]))) return false
  return clusterings.every((clusters) => variesWithin(clusters, column.values, rows))
}

function variesWithin({ codes, count }: Grouping, cells: Float64Array | Int32Array, rows: Int32Array): boolean {
  const first = new Float64Array(count).fill(NaN)
  return rows.some((row, place) => {
    if (Number.isNaN(first[codes[place]])) first[codes[place]] = cells[row]
    return !Number.isNaN(cells[row]) && first[codes[place]] !== cells[row]
  })
}

const allRegressors = ({ regressors, instruments = [] }: Sample): Regressor[] => [...regressors, ...instruments]

/** The columns and expressions whose levels a result may name: those of factors, and whatever may serve as time. */
function withLevels(sample: Sample): string[] {
  const { fixedEffects, period } = sample
  const factors = allRegressors(sample).flatMap(({ parts = [] }) =>
    parts.flatMap(({ column, level }) => (level ? [column] : [])),
  )
  const times = period ? [period] : fixedEffects.filter((effect) => 'ordered' in effect && effect.count <= MOST_PERIODS)
  return [...new Set([...factors, ...times.map(({ name }) => name)])]
}

/** The columns that stand in an expression, where a number beside them could pick out a cluster. */
function inExpressions(spec: object, { names }: Table): string[] {
  const bare = new Set(names)
  const expressions = textsIn(spec).filter((text) => !bare.has(text) && HOLDS_VALUE.test(text))
  const words = new Set(expressions.flatMap((text) => text.match(/[\p{L}\p{M}\p{N}_.]+/gu) ?? []))
  return names.filter((name) => words.has(name) || expressions.some((text) => text.includes(backticked(name))))
}

const backticked = (name: string) => (quoteName(name) === name ? `\`${name}\`` : quoteName(name))

/** Whether a regressor could be named after a cluster: it is the dummy of a word, or zero outside one cluster. */
function mayNameCluster({ numbers, parts = [] }: Regressor, { rows, cluster }: Sample): boolean {
  if (parts.some(({ level }) => typeof level?.id === 'string')) return true
  return numbers.some((values) => {
    let holder = NONE
    for (let place = 0; place < rows.length; place++) {
      if (values[rows[place]] === 0) continue
      if (holder !== NONE && holder !== cluster.codes[place]) return false
      holder = cluster.codes[place]
    }
    return true
  })
}

/** The names of clusters that go by a code are often in a column that the model does not use. */
function otherWordColumns(sample: Sample, hasLabels: boolean): Column[] {
  if (!hasLabels && !allRegressors(sample).some((regressor) => mayNameCluster(regressor, sample))) return []
  const enough = sample.cluster.count / 2
  return columnsToSearch(sample.table.names, sample.table.rows)
    .searched.flatMap((name) => columnIfSound(quoteName(name), sample.table))
    .filter((column) => wordsOf(column).length > enough && !variesWithin(sample.cluster, cellsOf(column), sample.rows))
}

function* namesOfClusters(sample: Sample, examined: readonly Examined[], hasLabels: boolean): Generator<string> {
  for (const clusters of clusteringsOf(sample)) {
    yield* wordsOf(sample.table.column(clusters.name))
    const isPrefix = sample.table.names.some((name) => name !== clusters.name && name.includes(clusters.name))
    if (isPrefix) for (let code = 0; code < clusters.count; code++) yield String(clusters.id(code))
  }
  for (const column of otherWordColumns(sample, hasLabels)) yield* wordsOf(column)
  for (const { column, spreads } of examined) if (spreads.some(({ isId }) => isId)) yield* wordsOf(column)
}

function shownLevels({ categories, spreads }: Examined, holdsName: (text: string) => boolean): string[] {
  if (!categories) return []
  const texts = range(categories.count)
    .filter((code) => !spreads.some(({ telling }) => telling.has(code)))
    .map((code) => [String(categories.id(code)), categories.label(code)])
    .filter((spellings) => !spellings.some(holdsName))
  return [...new Set(texts.flat())]
}

/** What a spec adds to its sample: the columns in its expressions, the one that it splits by, and their labels. */
interface Mentioned {
  readonly compared: readonly string[]
  readonly split: readonly string[]
  readonly labels: readonly string[]
}

function findExposure(sample: Sample, { compared, split, labels }: Mentioned): Exposure {
  const clusterings = clusteringsOf(sample)
  const clusterColumns = clusterings.map(({ name }) => name)
  const levelled = [...withLevels(sample), ...split]
  const examined = [...new Set([...levelled, ...compared])]
    .filter((name) => !clusterColumns.includes(name))
    .flatMap((name) => columnIfSound(name, sample.table))
    .map((column) => examine(sample, column, levelled.includes(column.name)))
  const holdsName = nameFinder(namesOfClusters(sample, examined, labels.length > 0), clusterColumns)
  return {
    columns: sample.table.names.filter((name) => !holdsName(name)),
    sharedColumns: examined
      .filter(({ spreads }) => !spreads.some(({ isId, isTrait }) => isId || isTrait))
      .map(({ column }) => column.name),
    levels: examined
      .filter(({ column }) => levelled.includes(column.name))
      .map((entry) => ({ column: entry.column.name, shown: shownLevels(entry, holdsName) })),
    smallestCluster: Math.min(...clusterings.map((clusters) => groupSizes(clusters).reduce((a, b) => Math.min(a, b)))),
    labels: labels.filter((label) => !holdsName(label)),
  }
}

const knownExposures = perObject((_sample: Sample) => new Map<string, Exposure>())

/** For the `exposure` of a result. The rows are read once for a sample, whatever else the spec changes. */
export function exposureOf(sample: Sample, spec: { readonly where?: string; readonly splitBy?: string }): Exposure {
  const { table, regressors } = sample
  const mentioned = {
    compared: inExpressions(spec, table),
    split: spec.splitBy === undefined ? [] : columnIfSound(spec.splitBy, table).map(({ name }) => name),
    labels: labelsIn(table, regressors, spec).map(({ label }) => label),
  }
  const known = knownExposures(sample)
  const key = JSON.stringify(mentioned)
  const exposure = known.get(key) ?? findExposure(sample, mentioned)
  known.set(key, exposure)
  return exposure
}
