import type { ClusterId } from '../../contract/result.ts'
import type { CoreAnalysisResult, CoreInference } from '../../contract/results/analysis.ts'
import type { CoreDiagnostics } from '../../contract/results/diagnostics.ts'
import { WITHHELD } from './disclosed.ts'
import { type Policy, printMessage } from './messages.ts'

/** About how many rows lie behind each period's mean of the treated clusters, or of the untreated ones. */
function rowsBehindMeans(
  { clusters, treatment }: CoreDiagnostics,
  sizes: ReadonlyMap<ClusterId, number>,
  side: boolean,
) {
  const rows = (treatment?.periods ?? []).map(() => 0)
  const periods = [...rows.keys()]
  clusters.forEach(({ id, treated = false }, place) => {
    if (treated !== side) return
    const path = treatment?.paths?.[place]
    const present = path ? periods.filter((period) => path[period] !== '.') : periods
    for (const period of present) rows[period] += (sizes.get(id) ?? 0) / present.length
  })
  return rows
}

function coarsened(
  diagnostics: CoreDiagnostics,
  sizes: ReadonlyMap<ClusterId, number>,
  policy: Policy,
  minSize: number,
) {
  const { treatment } = diagnostics
  if (!treatment) return diagnostics
  // Where periods are clusters, a cluster's path shows its place among their names, and a period's mean is its own.
  const hiddenPeriods = treatment.periods.filter(
    (period) => typeof period === 'string' || printMessage(period, policy) === WITHHELD,
  ).length
  if (hiddenPeriods > treatment.periods.length / 2) {
    return { ...diagnostics, treatment: { ...treatment, periods: [], paths: undefined, means: undefined } }
  }
  if (!treatment.means) return diagnostics
  const thick = (means: (number | null)[], side: boolean) => {
    const rows = rowsBehindMeans(diagnostics, sizes, side)
    return means.map((mean, period) => (Math.round(rows[period] * 1e6) >= minSize * 1e6 ? mean : null))
  }
  const { treated, control } = treatment.means
  const means = { treated: thick(treated, true), control: thick(control, false) }
  const isLost = (before: (number | null)[], after: (number | null)[]) =>
    before.some((mean) => mean !== null) && after.every((mean) => mean === null)
  const lostSide = isLost(treated, means.treated) || isLost(control, means.control)
  return { ...diagnostics, treatment: { ...treatment, means: lostSide ? undefined : means } }
}

/** Takes out of the treatment's timing the means of few rows, which are close to the rows themselves. */
export function withSafeTiming(result: CoreAnalysisResult, policy: Policy, minSize: number): CoreAnalysisResult {
  const sizes = new Map((result.micro ?? result).diagnostics.clusters.map(({ id, size }) => [id, size]))
  const safe = <Tested extends CoreInference>(inference: Tested): Tested => ({
    ...inference,
    diagnostics: coarsened(inference.diagnostics, sizes, policy, minSize),
  })
  const safeFit = (fit: CoreAnalysisResult) => ({ ...safe(fit), each: fit.each?.map(safe) })
  return { ...safeFit(result), micro: result.micro && safeFit(result.micro) }
}
