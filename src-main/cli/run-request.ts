import { join } from 'node:path'
import { UserError } from '../../src-core/contract/errors.ts'
import { worded } from '../../src-core/contract/message.ts'
import { textsIn } from '../../src-core/contract/texts.ts'
import type { Table } from '../../src-core/data/table.ts'
import { conceal } from '../../src-core/report/confidential.ts'
import { availableTests } from '../../src-core/report/describe.ts'
import type { AnalysisItem, ReportItem } from '../../src-core/report/model.ts'
import type { ExportFormat, ReportSpec } from '../../src-core/report/spec.ts'
import { VERSION } from '../engine/installation.ts'
import { loadSolver } from './compute.ts'
import { openData } from './open-data.ts'
import type { Options } from './options.ts'
import { deliver, outputFrom, save, timed, type Output } from './output.ts'
import { requestFrom, type Command } from './specs.ts'
import type { Terminal } from './terminal.ts'

/** The commands that read flags and data, compute one result and write it. */
export async function runRequest(command: Command, file: string, options: Options, terminal: Terminal): Promise<void> {
  const request = requestFrom(command, file, options)
  const output = outputFrom(options, file)
  const solve = await loadSolver(request)
  const [data, read] = await timed(() =>
    'data' in request ? openData(request.data, terminal, textsIn(request.spec)) : undefined,
  )
  try {
    const { threads, report } = output
    const [computed, compute] = await timed(() =>
      solve({ table: data?.table, threads, onProgress: (progress) => terminal.progress(progress) }),
    )
    const item = worded(computed) as ReportItem
    const shown = conceal(item, report)
    if (shown.kind === 'test') for (const warning of shown.result.warnings) terminal.tell(`Warning: ${warning}`)
    if (item.kind === 'test') checkTableChoices(item, report, options)

    const render = async (format: ExportFormat) => {
      const { exportReport } = await import('../../src-core/report/export.ts')
      const checksum = format === 'html' ? await data?.checksum() : undefined
      return exportReport(
        ['data' in item ? { ...item, data: { ...item.data, checksum } } : item],
        report,
        format,
        VERSION,
      )
    }
    await deliver({ json: shown.result, render }, { read, compute }, output, terminal)
    if (output.exportPlots) await exportPlots(item, output.exportPlots, report)
    if (output.exportDraws && item.kind === 'test' && data)
      await exportDraws(item, data.table, output.exportDraws, output)
  } finally {
    data?.close()
  }
}

/** A report of several models passes over a name that one of them lacks. With one model, that is a slip. */
function checkTableChoices(
  { result }: AnalysisItem,
  { coefficients = [], methods }: ReportSpec,
  options: Options,
): void {
  const check = (flag: string, chosen: readonly string[], known: readonly string[]) => {
    const unknown = chosen.find((name) => !known.includes(name))
    if (unknown === undefined) return
    throw new UserError(
      `${flag} names "${unknown}", which is not in the results.`,
      `Use any of: ${known.slice(0, 20).join(', ')}.`,
    )
  }
  check('--coefficients', coefficients, [...new Set([result.param, ...result.coefficients.map(({ name }) => name)])])
  if (options.tableMethods) check('--table-methods', methods, ['recommended', ...Object.keys(result.tests)])
}

async function exportPlots(item: ReportItem, folder: string, report: ReportSpec): Promise<void> {
  const { reportPlots } = await import('../../src-core/report/plots/index.ts')
  const { plotToSvg } = await import('../../src-core/report/writers/svg.ts')
  for (const plot of reportPlots(item, report)) await save(join(folder, `${plot.id}.svg`), plotToSvg(plot), true)
}

async function exportDraws(
  { spec, result }: AnalysisItem,
  table: Table,
  file: string,
  { drawsOf, report }: Output,
): Promise<void> {
  const drawn = availableTests(result).flatMap(([id, { draws }]) => (draws ? [id] : []))
  const method = drawsOf ?? (drawn.length === 1 ? drawn[0] : result.verdict.method)
  if (!drawn.includes(method)) {
    const remedy =
      drawn.length > 0 ? `Give --draws-of one of: ${drawn.join(', ')}.` : 'Add a bootstrap such as wcr to --methods.'
    throw new UserError(`The results hold no draws of "${method}" to export.`, remedy)
  }
  const { bootstrapDraws } = await import('../../src-core/analysis/draws.ts')
  const { drawsToCsv } = await import('../../src-core/report/writers/draws.ts')
  await save(file, drawsToCsv(bootstrapDraws(table, spec, method), report.decimalComma))
}
