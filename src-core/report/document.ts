import { commandLines } from './command.ts'
import { conceal } from './confidential.ts'
import { describeAdvice, describeFinding, distinct } from './describe.ts'
import { analysisFacts } from './facts.ts'
import { countOf } from './format.ts'
import { methodsParagraph } from './methods-paragraph.ts'
import type { Fact, ReportDocument, ReportItem } from './model.ts'
import { itemPlots } from './plots/index.ts'
import { SIMULATION_NAMES } from './rates.ts'
import { WITHHELD } from './redact.ts'
import type { ReportSpec } from './spec.ts'
import { comparisonTables, itemTables } from './tables/index.ts'

export { methodsParagraph }

/** The full report. It holds no date, so the same results always give the same file. */
export function buildDocument(items: readonly ReportItem[], spec: ReportSpec, version: string): ReportDocument {
  const shown = items.map((item) => conceal(item, spec))
  const paragraphs = shown.map(methodsParagraph)
  // With one analysis there is nothing to compare, and its verdict comes first.
  const compares = shown.filter(({ kind }) => kind === 'test').length > 1
  const comparison = comparisonTables(shown, { ...spec, title: '' })
  const confidentiality = ` Cluster names are hidden, clusters with fewer than ${countOf(spec.minClusterSize, 'row')} are not listed, and "${WITHHELD}" stands for a value withheld from a filter or a definition.`
  return {
    title: spec.title || 'Inference with clustered data',
    preface: `Made with Wildly ${version}.${spec.confidential ? confidentiality : ''}`,
    tables: compares ? comparison : [],
    sections: shown.map((item, i) => ({
      heading: headingOf(item),
      verdict:
        item.kind === 'test'
          ? {
              ...item.result.verdict,
              finding: describeFinding(item.result, spec.digits),
              advice: describeAdvice(item.result),
            }
          : undefined,
      warnings: item.kind === 'test' ? item.result.warnings : [],
      facts: factsOf(item),
      tables: [...(item.kind === 'test' && !compares ? comparison : []), ...itemTables(tabulated(item, spec), spec)],
      plots: spec.plots ? itemPlots(item) : [],
      methods: `${paragraphs[i].text} Computations used Wildly ${version}.`,
      provenance: provenanceOf(item, version),
      commandLines: commandLines(item),
    })),
    references: distinct(paragraphs.flatMap(({ references }) => references)).sort(),
  }
}

function headingOf(item: ReportItem): string {
  if (item.kind === 'test') return item.name || `Effect of ${item.result.param} on ${item.result.outcome}`
  if (item.kind === 'experiment') return `${item.result.paper}, ${item.result.exhibit}: ${item.result.title}`
  const kind = SIMULATION_NAMES[item.result.kind]
  return item.name && item.name !== kind ? `${kind}: ${item.name}` : kind
}

function factsOf(item: ReportItem): Fact[] {
  if (item.kind === 'test') return analysisFacts(item)
  return item.kind === 'experiment' && item.result.notes.length > 0 ? [['About', item.result.notes.join(' ')]] : []
}

/** Beside its plot, a histogram or a density needs no table. An experiment's notes are among the facts. */
function tabulated(item: ReportItem, { plots }: ReportSpec): ReportItem {
  if (item.kind !== 'experiment') return item
  const panels = item.result.panels.filter(({ style }) => !plots || style === 'lines')
  return { ...item, result: { ...item.result, panels, notes: [] } }
}

function provenanceOf(item: ReportItem, version: string): Fact[] {
  const data = 'data' in item ? item.data : undefined
  return [
    ['Version', `Wildly ${version}`],
    ['Seed', String(item.result.seed)],
    ...(data ? [['File', data.file] as const] : []),
    ...(data?.checksum ? [['Data SHA-256', data.checksum] as const] : []),
  ]
}
