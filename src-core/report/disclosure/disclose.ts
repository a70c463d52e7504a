import { textOf, worded } from '../../contract/message.ts'
import type { AnalysisResult } from '../../contract/result.ts'
import { analysisResultSchema } from '../../contract/results/analysis.ts'
import { simulationResultSchema } from '../../contract/results/simulation.ts'
import { unquoteName } from '../../data/table.ts'
import { formatFormula } from '../../model/formula.ts'
import { nameFinder } from '../../model/name-finder.ts'
import { countOf } from '../format.ts'
import type { CoreItem, ReportItem } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { NO_CLUSTERS, rosterOf } from './clusters.ts'
import { copyDeclared } from './declared.ts'
import { type Disclosed, discloseInFull, type Disclosure, WITHHELD } from './disclosed.ts'
import type { Policy } from './messages.ts'
import { withSafeTiming } from './periods.ts'
import { type DataRequest, modelOf, printRequest } from './request.ts'
import { rulesFor } from './rules.ts'
import { INTERCEPT } from './terms.ts'
import { vocabularyOf, vocabularyOfSpec } from './vocabulary.ts'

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

function policyFor(item: DataItem, { minSize, holdsName }: Shared): Policy {
  const { exposure } = item.result
  return {
    vocabulary: exposure ? vocabularyOf(exposure) : vocabularyOfSpec(modelOf(item), holdsName),
    roster: item.kind === 'test' ? rosterOf(item.result, minSize) : NO_CLUSTERS,
    clusterColumn: item.kind === 'test' ? item.result.clusterings[0].name : undefined,
    showsSizes: exposure !== undefined && exposure.smallestCluster >= minSize,
  }
}

function discloseItem(item: DataItem, shared: Shared): ReportItem {
  const policy = policyFor(item, shared)
  const request = printRequest(item, policy.vocabulary, shared.holdsName)
  const name = shared.holdsName(item.name) ? '' : item.name
  const dropped = new Set<string>()
  const rules = rulesFor(policy, {
    formula: formatFormula(modelOf(request)),
    tested: item.kind === 'test' ? textOf(item.result.param) : undefined,
    listed: item.kind === 'test' ? item.result.diagnostics.clusters.map(({ id }) => id) : [],
    distinguish: (source, printed) => shared.names.distinguish(source, printed),
    onDroppedCoefficient: (coefficient) => dropped.add(coefficient),
  })
  if (item.kind !== 'test') {
    return { ...request, name, result: copyDeclared(item.result, simulationResultSchema, rules) } as ReportItem
  }
  const safe = withSafeTiming(item.result, policy, shared.minSize)
  const result = copyDeclared(safe, analysisResultSchema, rules) as AnalysisResult
  return { ...request, name, result: dropped.size > 0 ? afterDropping(result, dropped.size) : result } as ReportItem
}

/** Beside the dummies of single clusters, the constant is the mean of the one that has none: the first by name. */
function afterDropping(result: AnalysisResult, dropped: number): AnalysisResult {
  const withoutConstant = (fit: AnalysisResult) =>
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
  const disclosure: Pick<Disclosure, 'items' | 'spec'> = { items: shown, spec: { ...spec, coefficients } }
  return disclosure as Disclosure
}
