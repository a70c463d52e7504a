import type { Verdict } from '../contract/result.ts'
import { flagFor } from './command.ts'
import { describeAdvice, describeEstimate } from './describe.ts'
import type { Disclosure } from './disclosure/disclosed.ts'
import { describePreTrend } from './effects.ts'
import { analysisFacts, subgroupLines } from './facts.ts'
import { acceptedFindings } from './findings.ts'
import { GRADE_NAMES } from './format.ts'
import { estimateInWords } from './in-words.ts'
import { labellerFor } from './labels.ts'
import type { AnalysisItem } from './model.ts'
import { conclusionOf } from './rates.ts'
import type { ReportSpec } from './spec.ts'
import { comparisonTables, itemTables } from './tables/index.ts'
import { paragraph, toText } from './writers/text.ts'

/** The report for a terminal: each analysis's verdict and sample, then the tables. */
export function textReport(report: Disclosure): string {
  const { items, spec } = report
  const blocks = [
    ...items.flatMap((item) =>
      item.kind === 'test'
        ? [overview(item, spec), toText(itemTables(item, spec, false))]
        : [toText(itemTables(item, spec, false)), ...conclusionOf(item).map((sentence) => `${paragraph(sentence)}\n`)],
    ),
    toText(comparisonTables(report)),
  ]
  return blocks.filter(Boolean).join('\n')
}

function offerLines(offer: NonNullable<Verdict['findings']>[number]['offer']): string[] {
  const flags = Object.entries(offer?.changes ?? {}).map(([field, value]) => `${flagFor(field)} ${String(value)}`)
  return offer ? [`  ${offer.label}: ${flags.join(' ')}`] : []
}

function overview(item: AnalysisItem, spec: ReportSpec): string {
  const { verdict } = item.result
  const { grade, reasons, assumes, findings = [] } = verdict
  const inWords = estimateInWords(item.result, labellerFor([item.result], spec))
  const facts = analysisFacts(item)
  const width = Math.max(...facts.map(([name]) => name.length)) + 2
  const lines = [
    ...(item.name ? [paragraph(item.name)] : []),
    ...findings.flatMap(({ id, message, offer }) => [
      paragraph(message, '! '),
      ...offerLines(offer),
      `  If this is intended: --accept ${id}`,
      '',
    ]),
    paragraph(describeEstimate(item.result, spec.digits)),
    ...[inWords, describePreTrend(item.result, spec.digits)].flatMap((sentence) =>
      sentence ? paragraph(sentence) : [],
    ),
    paragraph(`${GRADE_NAMES[grade]}. ${describeAdvice(item.result)}`),
    ...reasons.map((reason) => paragraph(reason, '  - ')),
    paragraph(assumes, '  '),
    ...acceptedFindings(verdict).map((sentence) => paragraph(sentence, '  ')),
    ...subgroupLines(item.result).map((line) => paragraph(line, '', '  ')),
    '',
    ...facts.map(([name, value]) => paragraph(value, name.padEnd(width))),
  ]
  return `${lines.join('\n')}\n`
}
