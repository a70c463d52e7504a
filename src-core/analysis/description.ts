// Summary statistics and the balance table.
import { UserError } from '../contract/errors.ts'
import { asMessage, counted, level, message, textOf } from '../contract/message.ts'
import type { Progress } from '../contract/result.ts'
import type { CoreBalanceRow, CoreDescriptionResult, CoreSummaryRow } from '../contract/results/description.ts'
import type { Exposure } from '../contract/results/fields.ts'
import { checkMethods } from '../inference/methods.ts'
import type { Table } from '../data/table.ts'
import { type Categories, categoriesOf } from '../model/categories.ts'
import { exposureOf } from '../model/exposure.ts'
import { labelsIn } from '../model/labels.ts'
import { drawSample } from '../model/sample.ts'
import { coefficientName } from '../model/tested.ts'
import { cross, type Grouping, oneGroup, parentsIn } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'
import { asModel, type DescriptionSpec } from '../spec/description.ts'
import { testBalance } from './balance.ts'
import { type Described, describedRows, type Variable } from './described.ts'
import { keeping } from './groups.ts'
import { factorsOf } from './presentation.ts'

interface Moments {
  readonly n: number
  readonly mean?: number
  readonly sd?: number
  readonly min?: number
  readonly max?: number
  /** `n`, or for a share the rows on its rarer side if there are any. */
  readonly fewest: number
}

/** With weights, the variance is the weighted mean square times n / (n - 1), as with Stata's analytic weights. */
function momentsOf(values: Float64Array, rows: Int32Array, weights?: Float64Array): Moments {
  const known = rows.filter((row) => Number.isFinite(values[row]))
  const n = known.length
  if (n === 0) return { n, fewest: Infinity }
  const weightOf = (row: number) => (weights ? weights[row] : 1)
  const total = known.reduce((sum, row) => sum + weightOf(row), 0)
  const anchor = values[known[0]]
  const mean = anchor + known.reduce((sum, row) => sum + weightOf(row) * (values[row] - anchor), 0) / total
  const squares = known.reduce((sum, row) => sum + weightOf(row) * (values[row] - mean) ** 2, 0)
  const min = known.reduce((least, row) => Math.min(least, values[row]), Infinity)
  const max = known.reduce((most, row) => Math.max(most, values[row]), -Infinity)
  const atEnds = [min, max].map((end) => known.reduce((rows, row) => rows + Number(values[row] === end), 0))
  const hasTwoValues = min < max && atEnds[0] + atEnds[1] === n
  const sd = n > 1 ? Math.sqrt((squares / total) * (n / (n - 1))) : undefined
  return { n, mean, sd, min, max, fewest: hasTwoValues ? Math.min(...atEnds) : n }
}

function rowsByGroup(rows: Int32Array, { codes, count }: Grouping): Int32Array[] {
  return range(count).map((code) => rows.filter((_, place) => codes[place] === code))
}

function groupsIn({ rows, groups, clusters }: Described & { groups: Categories }): CoreDescriptionResult['groups'] {
  const holders = clusters.length > 0 ? parentsIn(cross(groups, categoriesOf(clusters[0], rows)), groups) : undefined
  return rowsByGroup(rows, groups).map(({ length }, code) => ({
    value: groups.id(code),
    label: level(groups.name, groups.label(code)),
    n: length,
    ...(holders && { clusters: holders.filter((group) => group === code).length }),
  }))
}

/** With no clusters named, any value but 0 and 1 could be the name of one. */
function exposureIn({ table, rows, variables, by }: Described, spec: DescriptionSpec, labels: string[]): Exposure {
  if (!spec.cluster) {
    const levels = by ? [{ column: by.name, shown: ['0', '1'] }] : []
    return { columns: [...table.names], sharedColumns: [], levels, smallestCluster: 0, labels }
  }
  const sample = drawSample(keeping(table, rows), { ...asModel(spec), regressors: [], define: [], where: undefined })
  return exposureOf({ ...sample, regressors: variables }, { ...spec, splitBy: spec.by })
}

function rowsOf(variable: Variable, described: Described, byGroup: readonly Int32Array[]) {
  const [values] = variable.numbers
  const named = { name: coefficientName(variable), factors: factorsOf(variable) }
  const whole = momentsOf(values, described.rows, described.weights?.values)
  const parts = byGroup.length > 1 ? byGroup.map((rows) => momentsOf(values, rows, described.weights?.values)) : []
  const fewest = Math.min(described.rows.length, ...[whole, ...parts].map((moments) => moments.fewest))
  const means = parts.map(({ mean }) => mean ?? null)
  const [first, second] = means
  const balance: CoreBalanceRow = {
    ...named,
    means,
    sds: parts.map(({ sd }) => sd ?? null),
    counts: parts.map(({ n }) => n),
    ...(means.length === 2 && first !== null && second !== null && { difference: second - first }),
  }
  const summary: CoreSummaryRow = { ...named, ...whole, fewest }
  return { summary, balance }
}

/** Each column's mean and spread, and with `by` its mean in each group and a clustered test that those are equal. */
export function describeData(
  source: Table,
  spec: DescriptionSpec,
  onProgress?: (progress: Progress) => void,
): CoreDescriptionResult {
  checkMethods([spec.method])
  if (spec.strata.length > 0 && !(spec.by && spec.cluster)) {
    throw new UserError(
      'Strata serve only the tests of a balance table.',
      'Name the groups to compare and the clusters.',
    )
  }
  const described = describedRows(source, spec)
  const { table, rows, kept, variables, groups, clusters, weights } = described
  const byGroup = rowsByGroup(rows, groups ?? oneGroup(rows.length))
  const figures = variables.map((variable) => rowsOf(variable, described, byGroup))
  const balance =
    groups &&
    variables.map((variable, place) => {
      onProgress?.({ fraction: place / variables.length, label: 'Testing the differences' })
      return testBalance(figures[place].balance, variable, described, spec)
    })
  const findings = (balance ?? []).flatMap(({ verdict }) => verdict?.findings ?? [])
  const warnings = [
    rows.length < kept &&
      message`The tables leave out ${counted(kept - rows.length, 'row')} with no group, cluster, stratum or weight.`,
    groups && !spec.cluster && message`The groups are not tested, as no column to cluster by is named.`,
    ...(balance ?? []).map(
      ({ name, unavailable }) => unavailable && message`"${asMessage(name)}" is not tested. ${asMessage(unavailable)}`,
    ),
    ...new Map(findings.map((finding) => [textOf(finding.message), finding.message])).values(),
  ]
  const labels = labelsIn(table, variables, spec)
  return {
    rows: kept,
    n: rows.length,
    seed: spec.seed,
    ...(weights && { weights: weights.name }),
    strata: spec.strata,
    clusterings: clusters.map((column) => ({ name: column.name, count: categoriesOf(column, rows).count })),
    summary: figures.map(({ summary }) => summary),
    ...(groups && { by: groups.name, groups: groupsIn({ ...described, groups }), balance }),
    warnings: warnings.filter((warning) => typeof warning === 'object'),
    ...(labels.length > 0 && { labels }),
    exposure: exposureIn(
      described,
      spec,
      labels.map(({ label }) => label),
    ),
  }
}
