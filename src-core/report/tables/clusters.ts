import type { ClusterDiagnostics } from '../../contract/result.ts'
import { clusterName, describeSuppressed, effectDecimals } from '../describe.ts'
import { decimalsFor, formatCount, formatFixed } from '../format.ts'
import type { AnalysisItem, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { figure, fixedCell, layOut, sheetOf, titled, words, yesNo } from './cells.ts'

const MAX_PRINTED_CLUSTERS = 60

export function clustersTable(item: AnalysisItem, spec: ReportSpec): ReportTable {
  const { result } = item
  const { clusters } = result.diagnostics
  const { estimate } = result
  const weight = ({ partialLeverage, leverage, size }: ClusterDiagnostics) => partialLeverage ?? leverage ?? size
  const shortened = clusters.length > MAX_PRINTED_CLUSTERS
  const shown = shortened ? clusters.toSorted((a, b) => weight(b) - weight(a)).slice(0, MAX_PRINTED_CLUSTERS) : clusters
  // Leaving out one cluster moves the estimate by much less than a standard error, so it needs one more decimal.
  const decimals = effectDecimals(result, result, spec.digits) + (spec.digits === undefined ? 1 : 0)
  const shareDecimals = decimalsFor(0.1 / result.clusters, spec.digits)
  const hasEstimates = clusters.some(({ estimateWithout }) => estimateWithout !== undefined)
  return {
    title: titled('Cluster diagnostics', item),
    ...layOut(shown, [
      { header: result.clusterings[0].name, cell: (cluster) => words(clusterName(cluster)) },
      { header: 'Rows', cell: ({ size }) => figure(formatCount(size)) },
      { header: 'Treated', align: 'center', cell: ({ treated }) => words(yesNo(treated) ?? '') },
      { header: 'Leverage', cell: ({ leverage }) => fixedCell(leverage, shareDecimals) },
      { header: 'Partial leverage', cell: ({ partialLeverage }) => fixedCell(partialLeverage, shareDecimals) },
      {
        header: 'Estimate without',
        cell: ({ estimateWithout }) =>
          hasEstimates && estimateWithout === undefined
            ? words('not identified')
            : fixedCell(estimateWithout, decimals),
      },
    ]),
    notes: [
      ...(estimate === undefined
        ? []
        : [
            `Partial leverage is the cluster's share of the information about ${result.param}; with equal clusters each has ${formatFixed(1 / result.clusters, shareDecimals)}.`,
            `The estimate with all clusters is ${formatFixed(estimate, decimals)}.`,
          ]),
      ...(shortened
        ? [`These are the ${shown.length} most influential of ${formatCount(clusters.length)} clusters.`]
        : []),
      ...describeSuppressed(result),
    ],
    sheet: () =>
      sheetOf(
        clusters.map((cluster) => ({
          cluster: cluster.id,
          label: cluster.label,
          rows: cluster.size,
          treated: yesNo(cluster.treated),
          leverage: cluster.leverage,
          partial_leverage: cluster.partialLeverage,
          estimate_without: cluster.estimateWithout,
        })),
      ),
  }
}
