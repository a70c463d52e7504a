import { UserError } from '../contract/errors.ts'
import type { ReportItem, ReportTable } from './model.ts'
import type { ExportFormat, ReportSpec } from './spec.ts'
import { reportTables } from './tables/index.ts'

// Each writer is loaded when it is first used: Word's is large.

const encode = (text: string) => new TextEncoder().encode(text)

/** The bytes of a file to save. Text and HTML hold the verdicts too; the other formats hold the tables. */
export async function exportReport(
  items: readonly ReportItem[],
  spec: ReportSpec,
  format: ExportFormat,
  version: string,
): Promise<Uint8Array> {
  if (format === 'text') return encode((await import('./summary.ts')).textReport(items, spec))
  if (format !== 'html') return exportTables(reportTables(items, spec), spec, format)
  const [{ buildDocument }, { toHtml }] = await Promise.all([import('./document.ts'), import('./writers/html.ts')])
  return encode(toHtml(buildDocument(items, spec, version)))
}

export async function exportTables(
  tables: readonly ReportTable[],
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
      const page = { title: title || tables[0].title, preface: '', tables, sections: [], references: [] }
      return encode((await import('./writers/html.ts')).toHtml(page))
    }
  }
}
