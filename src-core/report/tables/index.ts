import { type Disclosed, type Disclosure, eachMadeFrom } from '../disclosure/disclosed.ts'
import { findingCaveats } from '../findings.ts'
import type { ReportItem, ReportTable } from '../model.ts'
import { labellerFor } from '../labels.ts'
import { conclusionOf } from '../rates.ts'
import type { ReportSpec, TableKind } from '../spec.ts'
import { clustersTable } from './clusters.ts'
import { coefficientsTable, eachTable } from './coefficients.ts'
import { balanceTable, summaryTable } from './description.ts'
import { effectsTables } from './effects.ts'
import { experimentTables } from './experiment.ts'
import { firstStageTables } from './first-stage.ts'
import { byOutcome } from './model-estimators.ts'
import { filterNotes } from './model-notes.ts'
import { aggregateTable, columnOf, modelsTable } from './models.ts'
import { outcomesTables } from './outcomes.ts'
import { simulationTables } from './rejection.ts'
import { subgroupsTable } from './subgroups.ts'
import { testsTable } from './tests.ts'
import { decompositionTables, estimatorsTables } from './two-way.ts'

/** In a paper's order: the description of the data, the models side by side, then each item's own tables. */
export function reportTables(report: Disclosure): Disclosed<ReportTable>[] {
  const tablesOf = (describes: boolean) =>
    report.items
      .filter(({ kind }) => (kind === 'describe') === describes)
      .flatMap((item) => itemTables(namedForPaper(item, report), report.spec))
  return [...tablesOf(true), ...comparisonTables(report), ...tablesOf(false)]
}

/** In a table's title, a name that Wildly made up gives way to the analysis's number among the models. */
function namedForPaper(item: Disclosed<ReportItem>, { items }: Disclosure): Disclosed<ReportItem> {
  if (item.kind !== 'test' || !item.hasAutomaticName) return item
  const analyses: readonly ReportItem[] = items.filter(({ kind }) => kind === 'test')
  return { ...item, name: analyses.length > 1 ? `model ${analyses.indexOf(item) + 1}` : '', hasAutomaticName: false }
}

export function comparisonTables(report: Disclosure, title = report.spec.title): Disclosed<ReportTable>[] {
  return eachMadeFrom(report, ({ items, spec }) => {
    const analyses = items.filter((item) => item.kind === 'test')
    if (analyses.length === 0 || !spec.tables.includes('models')) return []
    return [withChosenNotes(modelsTable(analyses.map(columnOf).flatMap(byOutcome), spec, title || undefined), spec)]
  })
}

/** Tables that stand `alone` carry in their notes what a full report says around them. */
export function itemTables(item: Disclosed<ReportItem>, spec: ReportSpec, alone = true): Disclosed<ReportTable>[] {
  const tablesOf = (kind: TableKind) =>
    tablesOfKind(kind, item, spec).map((table, place, all) => {
      const closing = alone && place === all.length - 1 ? closingNotes(kind, item, spec) : []
      return withChosenNotes({ ...table, notes: [...table.notes, ...closing] }, spec)
    })
  return eachMadeFrom(item, () => spec.tables.flatMap(tablesOf))
}

function closingNotes(kind: TableKind, item: ReportItem, spec: ReportSpec): string[] {
  if (item.kind !== 'test') return conclusionOf(item)
  // These are tables of models, whose notes give each column's findings.
  if (kind === 'aggregate' || kind === 'subgroups' || kind === 'outcomes') return []
  const filters = [item.data.filters ?? [], item.spec.where ?? []].flat()
  return [...filterNotes(filters, labellerFor([item.result], spec)), ...findingCaveats(item.result.verdict)]
}

function withChosenNotes(table: ReportTable, { notes }: ReportSpec): ReportTable {
  return notes ? table : { ...table, notes: [] }
}

function tablesOfKind(kind: TableKind, item: ReportItem, spec: ReportSpec): ReportTable[] {
  if (item.kind === 'describe') {
    const { by } = item.result
    if (kind === 'balance' && by !== undefined) return [balanceTable(item, by, spec)]
    return kind === 'summary' ? [summaryTable(item, spec)] : []
  }
  if (item.kind !== 'test') {
    if (kind !== 'rejection') return []
    return item.kind === 'experiment'
      ? experimentTables(item.result, spec)
      : simulationTables(item.name, item.result, spec)
  }
  const { each, micro, splitBy } = item.result
  switch (kind) {
    case 'subgroups':
      return splitBy === undefined ? [] : [subgroupsTable(item, splitBy, spec)]
    case 'effects':
      return effectsTables(item, spec)
    case 'estimators':
      return estimatorsTables(item, spec)
    case 'decomposition':
      return decompositionTables(item, spec)
    case 'outcomes':
      return outcomesTables(item, spec)
    case 'first-stage':
      return firstStageTables(item, spec)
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
    case 'summary':
    case 'balance':
    case 'models':
    case 'rejection':
      return []
  }
}
