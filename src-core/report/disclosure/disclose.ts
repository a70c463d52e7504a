import { textOf, worded } from '../../contract/message.ts'
import type { AnalysisResult } from '../../contract/result.ts'
import { analysisResultSchema } from '../../contract/results/analysis.ts'
import { simulationResultSchema } from '../../contract/results/simulation.ts'
import { unquoteName } from '../../data/table.ts'
import { formatFormula } from '../../model/formula.ts'
import { nameFinder } from '../../model/name-finder.ts'
import { countOf } from '../format.ts'
import type { CoreItem, ReportItem } from '../model.ts'
import { nameAfterContent } from '../names.ts'
import type { ReportSpec } from '../spec.ts'
import { NO_CLUSTERS, rosterOf } from './clusters.ts'
import { copyDeclared } from './declared.ts'
import { discloseDescription } from './description.ts'
import { type Disclosed, discloseInFull, type Disclosure, WITHHELD } from './disclosed.ts'
import { safeFileLabels, safeOwnLabels } from './labels.ts'
import type { Policy } from './messages.ts'
import { withSafeTiming } from './periods.ts'
import { type DataRequest, modelOf, printRequest } from './request.ts'
import { type Context, rulesFor } from './rules.ts'
import { discloseSubgroups } from './subgroups.ts'
import { INTERCEPT } from './terms.ts'
import { type Vocabulary, vocabularyOf, vocabularyOfSpec } from './vocabulary.ts'

type DataItem = Extract<CoreItem, DataRequest>

/** Tables match rows by name, so two names of which the same is left get numbers: "I(state == …) [2]". */
class ShownNames {
  readonly #byPrinted = new Map<string, Map<string, string>>()

  distinguish(name: string, printed: string): string {
    const alike = this.#byPrinted.get(printed) ?? new Map<string, string>()
    this.#byPrinted.set(printed, alike)
    const base = printed === WITHHELD ? '(term withheld)' : printed
    const isAmbiguous = alike.size > 0 && printed.includes(WITHHELD)
    const shown = alike.get(name) ?? (isAmbiguous ? `${base} [${alike.size + 1}]` : base)
    alike.set(name, shown)
    return shown
  }

  /** How a name was shown, in each result that shows it. */
  of(name: string): string[] {
    return [...this.#byPrinted.values()].flatMap((alike) => alike.get(name) ?? [])
  }
}

/** What the results of one report have in common. */
interface Shared {
  readonly minSize: number
  readonly names: ShownNames
  /** Whether a name that the user gave to a file or an analysis holds a cluster's. */
  readonly holdsName: (text: string) => boolean
}

function clusterNameFinder(items: readonly CoreItem[]): Shared['holdsName'] {
  const analyses = items.filter((item) => item.kind === 'test')
  return nameFinder(
    analyses.flatMap(({ result }) => result.diagnostics.clusters.map(({ id, label }) => label ?? String(id))),
    analyses.flatMap(({ spec }) => spec.cluster.map(unquoteName)),
  )
}

function vocabularyFor(item: DataItem, { holdsName }: Shared): Vocabulary {
  const { exposure } = item.result
  if (!exposure) return vocabularyOfSpec(modelOf(item), holdsName)
  // A description that names no clusters knows of none, but the analyses beside it do.
  const knowsClusters = modelOf(item).cluster.length > 0
  return vocabularyOf(
    knowsClusters ? exposure : { ...exposure, columns: exposure.columns.filter((name) => !holdsName(name)) },
  )
}

function policyFor(item: DataItem, shared: Shared): Policy {
  const { exposure } = item.result
  const { minSize } = shared
  return {
    vocabulary: vocabularyFor(item, shared),
    roster: item.kind === 'test' ? rosterOf(item.result, minSize) : NO_CLUSTERS,
    clusterColumn: item.kind === 'test' ? item.result.clusterings[0].name : undefined,
    showsSizes: exposure !== undefined && exposure.smallestCluster >= minSize,
  }
}

/** An automatic name quotes the settings, so it is made anew from what is left of them. */
function nameOf(item: DataItem, printed: DataRequest, { holdsName }: Shared): string {
  if (item.hasAutomaticName) return (printed.kind === 'test' && nameAfterContent(printed.spec)) || ''
  return holdsName(item.name) ? '' : item.name
}

function discloseItem(item: DataItem, shared: Shared): ReportItem {
  const policy = policyFor(item, shared)
  const request = printRequest(item, policy.vocabulary, shared.holdsName)
  const named = { ...request, name: nameOf(item, request, shared), hasAutomaticName: item.hasAutomaticName }
  const dropped = new Set<string>()
  const context: Context = {
    formula: formatFormula(modelOf(request)),
    tested: item.kind === 'test' ? textOf(item.result.param) : undefined,
    listed: item.kind === 'test' ? item.result.diagnostics.clusters.map(({ id }) => id) : [],
    distinguish: (source, printed) => shared.names.distinguish(source, printed),
    onDroppedCoefficient: (coefficient) => dropped.add(coefficient),
  }
  const rules = rulesFor(policy, context)
  if (item.kind === 'describe') {
    const result = discloseDescription(item.result, policy, rules, shared.minSize)
    return {
      ...named,
      result: { ...result, ...safeFileLabels(item.result, policy.vocabulary, shared.holdsName) },
    } as ReportItem
  }
  if (item.kind !== 'test') {
    return { ...named, result: copyDeclared(item.result, simulationResultSchema, rules) } as ReportItem
  }
  const { splitBy: _splitBy, groups: _groups, difference: _difference, ...whole } = item.result
  const copied = copyDeclared(
    withSafeTiming(whole, policy, shared.minSize),
    analysisResultSchema,
    rules,
  ) as AnalysisResult
  const shown = dropped.size > 0 ? afterDropping(copied, dropped.size) : copied
  const inSubgroups = rulesFor({ ...policy, showsSizes: false }, context)
  const result = discloseSubgroups(item.result, shown, inSubgroups, shared.minSize)
  return {
    ...named,
    result: { ...result, ...safeFileLabels(item.result, policy.vocabulary, shared.holdsName) },
  } as ReportItem
}

/** Beside the dummies of single clusters, the constant is the mean of the one that has none: the first by name. */
function afterDropping(result: AnalysisResult, dropped: number): AnalysisResult {
  const withoutConstant = (fit: Pick<AnalysisResult, 'coefficients' | 'param'>) =>
    fit.coefficients.filter(({ name }) => name !== INTERCEPT || name === fit.param)
  const coefficients = withoutConstant(result)
  const count = countOf(dropped + result.coefficients.length - coefficients.length, 'coefficient')
  return {
    ...result,
    coefficients,
    warnings: [
      ...result.warnings,
      `For confidentiality, ${count} that could belong to a single cluster cannot be shown.`,
    ],
    ...(result.outcomes && {
      outcomes: result.outcomes.map((outcome) => ({ ...outcome, coefficients: withoutConstant(outcome) })),
    }),
    ...(result.micro && { micro: { ...result.micro, coefficients: withoutConstant(result.micro) } }),
  }
}

/**
 * The one step between results and anything that is written or copied. With the confidentiality switch on, it lets
 * through only the fields that the result's schema declares, and of the user's names and values only those listed safe.
 */
export function disclose(items: readonly CoreItem[], spec: ReportSpec): Disclosure {
  if (!spec.confidential) return discloseInFull(items, spec)
  const shared = { minSize: spec.minClusterSize, names: new ShownNames(), holdsName: clusterNameFinder(items) }
  // The Lab's runs generate their own data.
  const shown = items.map(
    (item) => ('data' in item ? discloseItem(item, shared) : worded(item)) as Disclosed<ReportItem>,
  )
  const coefficients = spec.coefficients?.flatMap((name) => shared.names.of(name))
  const vocabularies = items.flatMap((item) => ('data' in item ? [vocabularyFor(item, shared)] : []))
  const labels = safeOwnLabels(spec.labels, vocabularies, shared.holdsName)
  const disclosure: Pick<Disclosure, 'items' | 'spec'> = { items: shown, spec: { ...spec, coefficients, labels } }
  return disclosure as Disclosure
}
