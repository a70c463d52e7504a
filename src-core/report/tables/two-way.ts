import { CONTROL_KINDS } from '../../contract/results/two-way.ts'
import { effectDecimals } from '../describe.ts'
import { describeTwoWayWeights } from '../estimator-words.ts'
import { formatCount } from '../format.ts'
import type { AnalysisItem, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { ALREADY_TREATED, COMPARISON_NAMES, sideBySide } from '../two-way.ts'
import { figure, fixedCell, layOut, sheetOf, titled, words } from './cells.ts'

const WEIGHT_DECIMALS = 3

export function estimatorsTables(item: AnalysisItem, spec: ReportSpec): ReportTable[] {
  const rows = sideBySide(item.result)
  if (rows.length === 0) return []
  const decimals = effectDecimals(item.result, item.result, spec.digits)
  return [
    {
      title: titled('Beside two-way fixed effects', item),
      ...layOut(rows, [
        { header: 'Estimator', cell: ({ name }) => words(name) },
        { header: 'Estimate', cell: ({ estimate }) => fixedCell(estimate, decimals) },
        { header: 'Std. error', cell: ({ se }) => fixedCell(se, decimals) },
        { header: 'Observations', cell: ({ n }) => figure(formatCount(n)) },
      ]),
      notes: [
        'Standard errors are cluster-robust (CV1). With staggered starts, two-way fixed effects also use treated units as controls, so the two can differ when the effect changes over time.',
      ],
      sheet: () => sheetOf(rows.map(({ name, estimate, se, n }) => ({ estimator: name, estimate, se, n }))),
    },
  ]
}

/** Goodman-Bacon's decomposition, by kind of comparison. The spreadsheet also has the single comparisons. */
export function decompositionTables(item: AnalysisItem, spec: ReportSpec): ReportTable[] {
  const { result } = item
  const { decomposition, pairs = [] } = result.diagnostics.staggered ?? {}
  if (!decomposition) return []
  const decimals = effectDecimals(result, result, spec.digits)
  const kinds = CONTROL_KINDS.flatMap((kind) => (decomposition[kind] ? [{ kind, ...decomposition[kind] }] : []))
  const rows = [
    ...kinds.map(({ kind, weight, estimate }) => ({ name: COMPARISON_NAMES[kind], weight, estimate })),
    { name: 'Two-way fixed effects', weight: 1, estimate: result.estimate },
  ]
  return [
    {
      title: titled('What the two-way estimate compares', item),
      ...layOut(rows, [
        { header: 'Comparison', cell: ({ name }) => words(name) },
        { header: 'Weight', cell: ({ weight }) => fixedCell(weight, WEIGHT_DECIMALS) },
        { header: 'Estimate', cell: ({ estimate }) => fixedCell(estimate, decimals) },
      ]),
      notes: ['The decomposition of Goodman-Bacon (2021).', ALREADY_TREATED, describeTwoWayWeights(result) ?? ''],
      sheet: () =>
        sheetOf([
          ...kinds.map(({ kind, weight, estimate }) => ({ comparison: kind, treated: 'all', weight, estimate })),
          ...pairs.map(({ kind, treated, control, weight, estimate }) => ({ comparison: kind, treated, weight, estimate, control })),
        ]),
    },
  ]
}
