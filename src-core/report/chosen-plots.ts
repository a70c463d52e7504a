// Which of an analysis's plots a full report prints. The window and --export-plots have them all.
import type { AnalysisResult } from '../contract/result.ts'
import { availableTests, recommendedTest, standardError } from './describe.ts'
import type { Disclosed } from './disclosure/disclosed.ts'
import type { Plot, ReportItem } from './model.ts'
import { reportPlots } from './plots/index.ts'
import type { ReportSpec } from './spec.ts'

/** The usual test and the recommended one lead to different conclusions. */
function testsDisagree(result: AnalysisResult): boolean {
  const decisive = availableTests(result).filter(([id]) => id === 'cv1' || id === result.verdict.method)
  return new Set(decisive.map(([, { p }]) => p <= 1 - result.level)).size > 1
}

function hasOddSet(result: AnalysisResult): boolean {
  const set = recommendedTest(result)?.ci
  return set !== undefined && (set.length !== 1 || set[0].includes(null))
}

function hangsOnOneCluster(result: AnalysisResult): boolean {
  const { estimate = NaN, diagnostics } = result
  const se = standardError(result) ?? Infinity
  return diagnostics.clusters.some(({ estimateWithout = estimate }) => Math.abs(estimateWithout - estimate) > se)
}

/** A plot that is not listed here is always printed. `alone`: the report has no other analysis. */
const INFORMS: Readonly<Partial<Record<string, (result: AnalysisResult, alone: boolean) => boolean>>> = {
  intervals: (result, alone) => alone || testsDisagree(result),
  bootstrap: (_, alone) => alone,
  'p-curve': hasOddSet,
  'cluster-sizes': ({ verdict }, alone) => alone || verdict.grade !== 'reliable',
  influence: hangsOnOneCluster,
  'g-star': () => false,
  'treatment-timing': ({ diagnostics }) => diagnostics.treatment?.kind !== 'common-start',
  'group-contrasts': ({ verdict }) => verdict.method === 'ferman-pinto',
}

/** Each item's plots: those that tell something of it, and that no earlier item has shown. */
export function chosenPlots(items: readonly Disclosed<ReportItem>[], spec: ReportSpec): Disclosed<Plot>[][] {
  if (!spec.plots) return items.map(() => [])
  if (spec.allPlots) return items.map(reportPlots)
  const alone = items.filter(({ kind }) => kind === 'test').length === 1
  const shown = new Set<string>()
  const isNew = ({ id, series }: Plot): boolean => {
    const content = JSON.stringify([id, series])
    if (shown.has(content)) return false
    shown.add(content)
    return true
  }
  return items.map((item) =>
    item.kind === 'test'
      ? reportPlots(item).filter((plot) => (INFORMS[plot.id]?.(item.result, alone) ?? true) && isNew(plot))
      : reportPlots(item),
  )
}
