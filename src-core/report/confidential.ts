import type {
  AnalysisResult,
  ClusterId,
  Diagnostics,
  Inference,
  SimulationResult,
  TestResult,
} from '../contract/result.ts'
import type { ModelSpec } from '../contract/spec.ts'
import { unquoteName } from '../data/table.ts'
import { clusterName, distinct } from './describe.ts'
import type { AnalysisItem, ReportItem } from './model.ts'
import { mapStrings, NAME_WITHHELD, redactDefinition, redactExpression, redactNames } from './redact.ts'
import type { ReportSpec } from './spec.ts'

/** These are renamed row by row, and are too long to search for sentences. */
const PER_CLUSTER_FIELDS = new Set(['clusters', 'groups', 'paths'])

const TERM_WITHHELD = '(term withheld)'

type Replacement = readonly [secret: string, shown: string]

/**
 * The confidentiality switch. It rewrites the result and the spec themselves, before anything is built from them,
 * so that tables, plots, sentences, JSON and the command all hide the same things.
 */
export function conceal(item: ReportItem, { confidential, minClusterSize }: ReportSpec): ReportItem {
  if (!confidential) return item
  switch (item.kind) {
    case 'test':
      return concealAnalysis(item, minClusterSize)
    case 'check':
    case 'placebo': {
      const model = item.kind === 'check' ? item.spec.analysis : item.spec
      const result = withoutSmallBins(item.result, minClusterSize)
      return rewrite({ ...item, result }, expressionSecrets(model), new Map())
    }
    case 'simulate':
    case 'experiment':
      return item
  }
}

function rewrite<Item>(item: Item, secrets: readonly Replacement[], aliases: ReadonlyMap<string, string>): Item {
  const longestFirst = secrets.filter(([secret, shown]) => secret !== shown).sort(([a], [b]) => b.length - a.length)
  return mapStrings(
    item,
    (text) =>
      longestFirst.reduce(
        (current, [secret, shown]) => current.replaceAll(secret, () => shown),
        redactNames(text, aliases),
      ),
    PER_CLUSTER_FIELDS,
  )
}

function clusterColumns({ cluster }: ModelSpec): Set<string> {
  return new Set(cluster.map(unquoteName))
}

/** Filters, definitions and terms such as I(state == "Ohio") name clusters too. */
function expressionSecrets(
  model: ModelSpec & { param?: string[]; realTreatment?: string },
  more: string[] = [],
): Replacement[] {
  const columns = clusterColumns(model)
  const { outcome, regressors, fixedEffects, where, param = [], realTreatment } = model
  const expressions = [outcome, ...regressors, ...fixedEffects, ...param, where ?? '', realTreatment ?? '', ...more]
  return [
    ...param.filter((name) => isLevelOf(name, columns)).map((name): Replacement => [name, TERM_WITHHELD]),
    ...expressions.map((expression): Replacement => [expression, redactExpression(expression, columns)]),
    ...model.define.map((definition): Replacement => [definition, redactDefinition(definition, columns)]),
  ]
}

function withoutSmallBins(result: SimulationResult, minSize: number): SimulationResult {
  return {
    ...result,
    runs: result.runs.map((run) => ({ ...run, bySize: run.bySize?.filter(({ size }) => size >= minSize) })),
  }
}

/** A cluster that may be shown, under a number that tells nothing about its name. */
interface Alias {
  readonly rank: number
  readonly id: string
}

function concealAnalysis(item: AnalysisItem, minSize: number): AnalysisItem {
  const { diagnostics } = item.result.micro ?? item.result
  // Equal clusters must not stay in the order of their names, or the fifth would be known to be California.
  const ranked = diagnostics.clusters
    .map((cluster, i) => ({ ...cluster, path: diagnostics.treatment?.paths?.[i] ?? '' }))
    .filter(({ size }) => size >= minSize)
    .sort(
      (a, b) =>
        b.size - a.size ||
        Number(b.treated ?? 0) - Number(a.treated ?? 0) ||
        (a.estimateWithout ?? 0) - (b.estimateWithout ?? 0) ||
        (a.leverage ?? 0) - (b.leverage ?? 0) ||
        (a.partialLeverage ?? 0) - (b.partialLeverage ?? 0) ||
        Number(a.path > b.path) - Number(a.path < b.path),
    )
  const aliases = new Map(ranked.map(({ id }, rank) => [id, { rank, id: `#${rank + 1}` }]))
  const byName = new Map(
    diagnostics.clusters.map((cluster) => [clusterName(cluster), aliases.get(cluster.id)?.id ?? NAME_WITHHELD]),
  )

  // The coefficient of a cluster's own dummy is that cluster's mean, under its name.
  const columns = clusterColumns(item.spec)
  const { coefficients, collinear } = item.result
  const names = distinct([...coefficients.map(({ name }) => name), ...collinear])
  const ofOneCluster = new Set(names.filter((name) => isLevelOf(name, columns)))
  const secrets: Replacement[] = [
    ...[...ofOneCluster].map((name): Replacement => [name, TERM_WITHHELD]),
    ...expressionSecrets(
      item.spec,
      names.filter((name) => /[("']/.test(name) && !ofOneCluster.has(name)),
    ),
  ]
  const showsMeans = meansAreLargeEnough(diagnostics, minSize)

  const concealResult = (result: AnalysisResult): AnalysisResult => ({
    ...concealInference(result, aliases, showsMeans),
    coefficients: result.coefficients.filter(({ name }) => !ofOneCluster.has(name)),
    collinear: result.collinear.filter((name) => !ofOneCluster.has(name)),
    each: result.each
      ?.filter(({ param }) => !ofOneCluster.has(param))
      .map((each) => concealInference(each, aliases, showsMeans)),
    micro: result.micro && concealResult(result.micro),
  })
  return rewrite({ ...item, result: concealResult(item.result) }, secrets, byName)
}

/** Whether a coefficient's name is that of one level of a cluster column, alone or in an interaction. */
function isLevelOf(name: string, columns: ReadonlySet<string>): boolean {
  return [...columns].some((column) => `:${name}`.includes(`:${column}=`))
}

/** A mean of very few rows is close to the rows themselves. */
function meansAreLargeEnough({ clusters, treatment }: Diagnostics, minSize: number): boolean {
  const rowsOf = (wanted: boolean) =>
    clusters.reduce((rows, { size, treated = false }) => rows + (treated === wanted ? size : 0), 0)
  return [rowsOf(true), rowsOf(false)].every((rows) => rows === 0 || rows / (treatment?.periods.length || 1) >= minSize)
}

function concealInference<Tested extends Inference>(
  inference: Tested,
  aliases: ReadonlyMap<ClusterId, Alias>,
  showsMeans: boolean,
): Tested {
  const renamed = <Row extends { readonly id: ClusterId }>(rows: readonly Row[]) =>
    rows
      .flatMap((row, index) => {
        const alias = aliases.get(row.id)
        return alias ? [{ rank: alias.rank, index, row: { ...row, id: alias.id, label: undefined } }] : []
      })
      .sort((a, b) => a.rank - b.rank)
  const concealTest = (test: TestResult): TestResult =>
    'groups' in test && test.groups ? { ...test, groups: renamed(test.groups).map(({ row }) => row) } : test

  const { clusters, treatment } = inference.diagnostics
  const shown = renamed(clusters)
  const paths = treatment?.paths
  return {
    ...inference,
    tests: Object.fromEntries(Object.entries(inference.tests).map(([id, test]) => [id, concealTest(test)])),
    diagnostics: {
      ...inference.diagnostics,
      clusters: shown.map(({ row }) => row),
      treatment: treatment && {
        ...treatment,
        paths: paths && shown.map(({ index }) => paths[index]),
        means: showsMeans ? treatment.means : undefined,
      },
    },
  }
}
