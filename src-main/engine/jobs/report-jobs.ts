import { methodsParagraph } from '../../../src-core/report/document.ts'
import { exportReport } from '../../../src-core/report/export.ts'
import type { ReportItem } from '../../../src-core/report/model.ts'
import type { ExportFormat, ReportSpec } from '../../../src-core/report/spec.ts'
import { VERSION } from '../installation.ts'
import type { JobContext } from './context.ts'

export function report(_context: JobContext, items: ReportItem[], spec: ReportSpec, format: ExportFormat) {
  return exportReport(items, spec, format, VERSION)
}

export function paragraph(_context: JobContext, item: ReportItem) {
  return methodsParagraph(item)
}
