import { chosenPlots } from './chosen-plots.ts'
import { commandLines } from './command.ts'
import { describeAdvice, describeEstimate, distinct } from './describe.ts'
import { type Disclosed, type Disclosure, madeFrom, WITHHELD } from './disclosure/disclosed.ts'
import { describePreTrend } from './effects.ts'
import { analysisFacts, subgroupLines } from './facts.ts'
import { countOf, typeset } from './format.ts'
import { estimateInWords } from './in-words.ts'
import { labellerFor } from './labels.ts'
import { methodsParagraph } from './methods-paragraph.ts'
import type { Fact, ReportDocument, ReportItem, ReportSection, ReportTable } from './model.ts'
import { conclusionOf, SIMULATION_NAMES } from './rates.ts'
import type { ReportSpec } from './spec.ts'
import { comparisonTables, itemTables } from './tables/index.ts'

export { methodsParagraph }

/** The full report. It holds no date, so the same results always give the same file. */
export function buildDocument(report: Disclosure, version: string): Disclosed<ReportDocument> {
  return madeFrom(report, ({ items, spec }) => {
    // With one analysis there is nothing to compare, and its verdict comes first.
    const compares = items.filter(({ kind }) => kind === 'test').length > 1
    const comparison = comparisonTables(report, '')
    const plots = chosenPlots(items, spec)
    return {
      title: spec.title || 'Inference with clustered data',
      preface: `Made with Wildly ${version}.${spec.confidential ? ` ${describeConfidentiality(spec)}` : ''}`,
      tables: compares ? comparison : [],
      sections: items.map((item, place) => ({
        ...sectionOf(item, spec, item.kind === 'test' && !compares ? comparison : [], version),
        plots: plots[place],
      })),
      references: distinct(items.flatMap((item) => methodsParagraph(item).references)).sort(),
    }
  })
}

function describeConfidentiality({ minClusterSize }: ReportSpec): string {
  return `Cluster names are hidden. Clusters with fewer than ${countOf(minClusterSize, 'row')} are not listed, nor are any whose sizes would give theirs away. "${WITHHELD}" stands for a name or a value that is withheld.`
}

function sectionOf(
  item: Disclosed<ReportItem>,
  spec: ReportSpec,
  firstTables: readonly ReportTable[],
  version: string,
): Omit<ReportSection, 'plots'> {
  return {
    heading: headingOf(item),
    verdict:
      item.kind === 'test'
        ? {
            ...item.result.verdict,
            estimate: describeEstimate(item.result, spec.digits, typeset),
            inWords: [
              estimateInWords(item.result, labellerFor([item.result], spec)),
              describePreTrend(item.result, spec.digits),
            ]
              .filter(Boolean)
              .join(' '),
            advice: describeAdvice(item.result),
          }
        : undefined,
    warnings: 'warnings' in item.result ? item.result.warnings : [],
    facts: factsOf(item),
    tables: [...firstTables, ...itemTables(tabulated(item, spec), spec, false)],
    conclusion: conclusionOf(item),
    methods: `${methodsParagraph(item).text} Computations used Wildly ${version}.`,
    provenance: provenanceOf(item, version),
    commandLines: commandLines(item),
  }
}

function headingOf(item: ReportItem): string {
  if (item.kind === 'test') return item.name || `Effect of ${item.result.param} on ${item.result.outcome}`
  if (item.kind === 'describe') return 'The data'
  if (item.kind === 'experiment') return `${item.result.paper}, ${item.result.exhibit}: ${item.result.title}`
  const kind = SIMULATION_NAMES[item.result.kind]
  return item.name && item.name !== kind ? `${kind}: ${item.name}` : kind
}

function factsOf(item: ReportItem): Fact[] {
  if (item.kind === 'test') {
    const subgroups = subgroupLines(item.result).join(' ')
    return [...analysisFacts(item), ...(subgroups ? [['Subgroups', subgroups] as const] : [])]
  }
  return item.kind === 'experiment' && item.result.notes.length > 0 ? [['About', item.result.notes.join(' ')]] : []
}

/** Beside its plot, a histogram or a density needs no table. An experiment's notes are among the facts. */
function tabulated(item: Disclosed<ReportItem>, { plots }: ReportSpec): Disclosed<ReportItem> {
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
    ...(data?.added ?? []).map(({ file, checksum }) => ['Added file', `${file}, SHA-256 ${checksum}`] as const),
  ]
}
