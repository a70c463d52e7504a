import type { AnalysisResult } from '../../src-core/contract/result.ts'

const USUAL_COUNTS = [1, 2, 5, 10]

/** As many clusters as the analysis's own treatment changes, or else a few small numbers. */
export function placeboCounts(result: AnalysisResult | undefined): number[] {
  const { clusters = Infinity, diagnostics } = result ?? {}
  const timing = diagnostics?.treatment
  if (!timing || !diagnostics.treatedClusters)
    return USUAL_COUNTS.filter((count) => count === 1 || count <= clusters / 2)
  const always = timing.kind === 'cluster-level' ? 0 : timing.alwaysTreated
  return [Math.max(1, Math.min(diagnostics.treatedClusters - always, clusters - 1))]
}
