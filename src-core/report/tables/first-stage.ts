import { decimalsFor } from '../format.ts'
import { labellerFor } from '../labels.ts'
import { formatF } from '../marginal.ts'
import type { AnalysisItem, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, fixedCell, layOut, sheetOf, titled, words } from './cells.ts'
import { sampleNote } from './tests.ts'

/** Each instrument's coefficient, with the strength of its first stage on the first of its rows. */
export function firstStageTables(item: AnalysisItem, spec: ReportSpec): ReportTable[] {
  const { result } = item
  const { firstStage } = result.diagnostics
  if (!firstStage) return []
  const labeller = labellerFor([result], spec)
  const rows = firstStage.flatMap((stage) =>
    // The confidentiality switch may have taken all the instruments' coefficients.
    (stage.instruments.length > 0 ? stage.instruments : [undefined]).map((instrument, place) => ({
      stage,
      instrument,
      leads: place === 0,
      decimals: decimalsFor(instrument?.se ?? instrument?.estimate, spec.digits),
    })),
  )
  const strength = (leads: boolean, f?: number) => (leads && f !== undefined ? figure(formatF(f)) : BLANK)
  const table: ReportTable = {
    title: titled('First stage', item),
    ...layOut(rows, [
      { header: 'Regressor', cell: ({ stage, leads }) => (leads ? words(labeller.term(stage.name)) : BLANK) },
      { header: 'Instrument', align: 'left', cell: ({ instrument }) => words(labeller.term(instrument?.name ?? '')) },
      { header: 'Estimate', cell: ({ instrument, decimals }) => fixedCell(instrument?.estimate, decimals) },
      { header: 'Std. error', cell: ({ instrument, decimals }) => fixedCell(instrument?.se, decimals) },
      { header: 'Clustered F', cell: ({ stage, leads }) => strength(leads, stage.f) },
      { header: 'Effective F', cell: ({ stage, leads }) => strength(leads, stage.effectiveF) },
    ]),
    notes: [
      sampleNote(result, labeller),
      'Each regressor is regressed on the instruments, the controls and the fixed effects. Standard errors and F statistics are cluster-robust (CV1). The effective F is that of Montiel Olea and Pflueger (2013); below 10, instruments count as weak.',
      ...(firstStage.length > 1
        ? ['Neither statistic shows the strength of the instruments for all regressors jointly.']
        : []),
    ],
    sheet: () =>
      sheetOf(
        rows.map(({ stage, instrument }) => ({
          regressor: stage.name,
          instrument: instrument?.name,
          estimate: instrument?.estimate,
          se: instrument?.se,
          f: stage.f,
          effective_f: stage.effectiveF,
        })),
      ),
  }
  return [table]
}
