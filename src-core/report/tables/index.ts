import { type Disclosed, type Disclosure, eachMadeFrom } from '../disclosure/disclosed.ts'
import { findingNotes } from '../findings.ts'
import type { ReportItem, ReportTable } from '../model.ts'
import { conclusionOf } from '../rates.ts'
import type { ReportSpec, TableKind } from '../spec.ts'
import { clustersTable } from './clusters.ts'
import { coefficientsTable, eachTable } from './coefficients.ts'
import { experimentTables } from './experiment.ts'
import { aggregateTable, modelsTable } from './models.ts'
import { simulationTables } from './rejection.ts'
import { testsTable } from './tests.ts'

/** The models side by side, then each item's own tables. */
export function reportTables(report: Disclosure): Disclosed<ReportTable>[] {
  return [...comparisonTables(report), ...report.items.flatMap((item) => itemTables(item, report.spec))]
}

export function comparisonTables(report: Disclosure, title = report.spec.title): Disclosed<ReportTable>[] {
  return eachMadeFrom(report, ({ items, spec }) => {
    const analyses = items.filter((item) => item.kind === 'test')
    if (analyses.length === 0 || !spec.tables.includes('models')) return []
    return [withChosenNotes(modelsTable(analyses, spec, title || undefined), spec)]
  })
}

/** Tables that stand `alone` carry in their notes what a full report says around them. */
export function itemTables(item: Disclosed<ReportItem>, spec: ReportSpec, alone = true): Disclosed<ReportTable>[] {
  const tablesOf = (kind: TableKind) =>
    tablesOfKind(kind, item, spec).map((table, place, all) => {
      const closing = alone && place === all.length - 1 ? closingNotes(kind, item) : []
      return withChosenNotes({ ...table, notes: [...table.notes, ...closing] }, spec)
    })
  return eachMadeFrom(item, () => spec.tables.flatMap(tablesOf))
}

function closingNotes(kind: TableKind, item: ReportItem): string[] {
  if (item.kind !== 'test') return conclusionOf(item)
  // This one is a table of models, whose notes give each column's findings.
  return kind === 'aggregate' ? [] : findingNotes(item.result.verdict)
}

function withChosenNotes(table: ReportTable, { notes }: ReportSpec): ReportTable {
  return notes ? table : { ...table, notes: [] }
}

function tablesOfKind(kind: TableKind, item: ReportItem, spec: ReportSpec): ReportTable[] {
  if (item.kind !== 'test') {
    if (kind !== 'rejection') return []
    return item.kind === 'experiment'
      ? experimentTables(item.result, spec)
      : simulationTables(item.name, item.result, spec)
  }
  const { each, micro } = item.result
  switch (kind) {
    case 'tests':
      return [testsTable(item, spec)]
    case 'each':
      return each?.length ? [eachTable(item, each, spec)] : []
    case 'aggregate':
      return micro ? [aggregateTable(item, micro, spec)] : []
    case 'coefficients':
      return [coefficientsTable(item, spec)]
    case 'clusters':
      return [clustersTable(item, spec)]
    case 'models':
    case 'rejection':
      return []
  }
}
