import { conceal } from '../confidential.ts'
import type { ReportItem, ReportTable } from '../model.ts'
import type { ReportSpec, TableKind } from '../spec.ts'
import { clustersTable } from './clusters.ts'
import { coefficientsTable, eachTable } from './coefficients.ts'
import { experimentTables } from './experiment.ts'
import { aggregateTable, modelsTable } from './models.ts'
import { simulationTables } from './rejection.ts'
import { testsTable } from './tests.ts'

/** The models side by side, then each item's own tables. */
export function reportTables(items: readonly ReportItem[], spec: ReportSpec): ReportTable[] {
  const shown = items.map((item) => conceal(item, spec))
  return [...comparisonTables(shown, spec), ...shown.flatMap((item) => itemTables(item, spec))]
}

/** Takes items that `conceal` has already passed. */
export function comparisonTables(items: readonly ReportItem[], spec: ReportSpec): ReportTable[] {
  const analyses = items.filter((item) => item.kind === 'test')
  if (analyses.length === 0 || !spec.tables.includes('models')) return []
  return [withChosenNotes(modelsTable(analyses, spec, spec.title || undefined), spec)]
}

/** Takes an item that `conceal` has already passed. */
export function itemTables(item: ReportItem, spec: ReportSpec): ReportTable[] {
  return spec.tables.flatMap((kind) => tablesOfKind(kind, item, spec)).map((table) => withChosenNotes(table, spec))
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
