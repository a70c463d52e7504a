import { UserError } from '../contract/errors.ts'
import type { ReportItem } from './model.ts'
import type { ExportFormat, ReportSpec } from './spec.ts'
import { reportTables } from './tables/index.ts'

/** The bytes of a file to save. Each writer is loaded when first used: Word's is large. */
export async function exportReport(
  items: readonly ReportItem[],
  spec: ReportSpec,
  format: ExportFormat,
  version: string,
): Promise<Uint8Array> {
  const encode = (text: string) => new TextEncoder().encode(text)
  const tables = () => {
    const built = reportTables(items, spec)
    if (built.length > 0) return built
    throw new UserError('The results have none of the chosen tables.', 'Choose other tables or other results.')
  }
  switch (format) {
    case 'text':
      return encode((await import('./summary.ts')).textReport(items, spec))
    case 'csv':
      return encode((await import('./writers/csv.ts')).toCsv(tables(), spec.decimalComma))
    case 'latex':
      return encode((await import('./writers/latex.ts')).toLatex(tables()))
    case 'docx':
      return (await import('./writers/docx.ts')).toDocx(tables(), spec.title)
    case 'html': {
      const [{ buildDocument }, { toHtml }] = await Promise.all([import('./document.ts'), import('./writers/html.ts')])
      return encode(toHtml(buildDocument(items, spec, version)))
    }
  }
}
