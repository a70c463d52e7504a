import type { OutputFile } from '../../src-core/port/host.ts'
import type { RunId } from '../../src-core/port/project.ts'
import { disclose } from '../../src-core/report/disclosure/disclose.ts'
import type { Disclosed } from '../../src-core/report/disclosure/disclosed.ts'
import type { CoreItem, Plot } from '../../src-core/report/model.ts'
import { EXPORT_FORMATS, type ExportFormat, type ReportSpec } from '../../src-core/report/spec.ts'
import { reportTables } from '../../src-core/report/tables/index.ts'
import { toClipboard } from '../../src-core/report/writers/clipboard.ts'
import { plotToSvg } from '../../src-core/report/writers/svg.ts'
import { svgToPng } from '../charts/to-png.ts'
import type { MenuItem } from '../ui/menu.ts'
import { engine, host } from './connection.ts'
import { attempt, toasts } from './toasts.svelte.ts'

export async function save(make: () => Promise<OutputFile>): Promise<void> {
  await attempt(async () => {
    if (await host.saveFile(await make())) toasts.say(host.kind === 'desktop' ? 'Saved.' : 'Saved to your downloads.')
  })
}

export async function copy(what: string, content: { text: string; html?: string }): Promise<void> {
  await attempt(async () => {
    await host.copy(content)
    toasts.say(`Copied ${what}.`)
  })
}

export function copyTables(items: CoreItem[], spec: ReportSpec): Promise<void> {
  const tables = reportTables(disclose(items, spec))
  return copy(
    `${tables.length > 1 ? 'the tables' : 'the table'}, ready to paste into Word or Excel`,
    toClipboard(tables),
  )
}

export function saveRuns(ids: readonly RunId[], spec: ReportSpec, format: ExportFormat): Promise<void> {
  return save(() => engine.exportRuns(ids, spec, format))
}

export async function savePdf(ids: readonly RunId[], spec: ReportSpec): Promise<void> {
  await attempt(async () => {
    const saved = await host.savePdf(await engine.exportRuns(ids, spec, 'html'))
    if (saved && host.kind === 'desktop') toasts.say('Saved.')
  })
}

/** Menu items that save tables in each format. */
export function tableFormats(ids: readonly RunId[], spec: ReportSpec): MenuItem[] {
  return (['docx', 'latex', 'csv'] as const).map((format) => ({
    label: EXPORT_FORMATS[format].name,
    detail: `.${EXPORT_FORMATS[format].extension}`,
    run: () => saveRuns(ids, spec, format),
  }))
}

export function savePlot(plot: Disclosed<Plot>, format: 'png' | 'svg'): Promise<void> {
  return save(async () => {
    const svg = plotToSvg(plot)
    const bytes = format === 'png' ? await svgToPng(svg) : new TextEncoder().encode(svg)
    return { name: `${plot.id.replace(/[^\w-]+/g, '-')}.${format}`, bytes }
  })
}
