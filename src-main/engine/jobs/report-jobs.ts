import type { Disclosed, Disclosure } from '../../../src-core/report/disclosure/disclosed.ts'
import { methodsParagraph } from '../../../src-core/report/document.ts'
import { exportReport } from '../../../src-core/report/export.ts'
import type { ReportItem } from '../../../src-core/report/model.ts'
import type { ExportFormat } from '../../../src-core/report/spec.ts'
import { VERSION } from '../installation.ts'
import type { JobContext } from './context.ts'

export function report(_context: JobContext, disclosure: Disclosure, format: ExportFormat) {
  return exportReport(disclosure, format, VERSION)
}

export function paragraph(_context: JobContext, item: Disclosed<ReportItem>) {
  return methodsParagraph(item)
}
