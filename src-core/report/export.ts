import { UserError } from '../contract/errors.ts'
import { type Disclosed, type Disclosure, inFull, madeFrom } from './disclosure/disclosed.ts'
import type { ReportTable } from './model.ts'
import type { ExportFormat, ReportSpec } from './spec.ts'
import { reportTables } from './tables/index.ts'

// Each writer is loaded when it is first used: Word's is large.

const encode = (text: string) => new TextEncoder().encode(text)

/** The bytes of a file to save. Text and HTML hold the verdicts too; the other formats hold the tables. */
export async function exportReport(report: Disclosure, format: ExportFormat, version: string): Promise<Uint8Array> {
  if (format === 'text') return encode((await import('./summary.ts')).textReport(report))
  if (format !== 'html') return writeTables(reportTables(report), report.spec, format)
  const [{ buildDocument }, { toHtml }] = await Promise.all([import('./document.ts'), import('./writers/html.ts')])
  return encode(toHtml(buildDocument(report, version)))
}

/** For tables that come from no result, such as the list of a file's columns. The confidentiality switch refuses them. */
export function exportTables(
  tables: readonly ReportTable[],
  spec: ReportSpec,
  format: ExportFormat,
): Promise<Uint8Array> {
  return writeTables(
    tables.map((table) => inFull(table, spec)),
    spec,
    format,
  )
}

async function writeTables(
  tables: readonly Disclosed<ReportTable>[],
  { title, decimalComma }: ReportSpec,
  format: ExportFormat,
): Promise<Uint8Array> {
  if (tables.length === 0) {
    throw new UserError('The results have none of the chosen tables.', 'Choose other tables or other results.')
  }
  switch (format) {
    case 'text':
      return encode((await import('./writers/text.ts')).toText(tables))
    case 'csv':
      return encode((await import('./writers/csv.ts')).toCsv(tables, decimalComma))
    case 'latex':
      return encode((await import('./writers/latex.ts')).toLatex(tables))
    case 'docx':
      return (await import('./writers/docx.ts')).toDocx(tables, title)
    case 'html': {
      const page = madeFrom(tables[0], (first) => ({
        title: title || first.title,
        preface: '',
        tables,
        sections: [],
        references: [],
      }))
      return encode((await import('./writers/html.ts')).toHtml(page))
    }
  }
}
