import { join } from 'node:path'
import { UserError } from '../../src-core/contract/errors.ts'
import { textOf } from '../../src-core/contract/message.ts'
import { textsIn } from '../../src-core/contract/texts.ts'
import type { Table } from '../../src-core/data/table.ts'
import { type Disclosed, discloseInFull } from '../../src-core/report/disclosure/disclosed.ts'
import type { CoreItem, ReportItem } from '../../src-core/report/model.ts'
import type { ExportFormat, ReportSpec } from '../../src-core/report/spec.ts'
import { VERSION } from '../engine/installation.ts'
import { loadSolver } from './compute.ts'
import { openData } from './open-data.ts'
import type { Options } from './options.ts'
import { deliver, outputFrom, save, timed, type Output } from './output.ts'
import { requestFrom, type Command } from './specs.ts'
import { Interrupted, type Terminal } from './terminal.ts'

type Analysis = Extract<CoreItem, { kind: 'test' }>

/** The commands that read flags and data, compute one result and write it. */
export async function runRequest(command: Command, file: string, options: Options, terminal: Terminal): Promise<void> {
  const request = requestFrom(command, file, options)
  const output = outputFrom(options, file)
  const { threads, report } = output
  const solve = await loadSolver(request)
  const confidential = report.confidential ? await import('./confidential.ts') : undefined
  const disclose = (item: CoreItem) => (confidential?.disclose ?? discloseInFull)([item], report)
  const [data, read] = await timed(() => {
    if (!('data' in request)) return undefined
    const open = () => openData(request.data, terminal, textsIn(request.spec))
    return confidential ? confidential.quietly(open, file, terminal) : open()
  })
  try {
    const [item, compute] = await timed(() =>
      solve({ table: data?.table, threads, onProgress: (progress) => terminal.progress(progress) }),
    )
    const checksums = output.format === 'html' ? await data?.checksums() : undefined
    const disclosure = disclose('data' in item ? { ...item, data: { ...item.data, ...checksums } } : item)
    const [shown] = disclosure.items
    if (shown.kind === 'test') for (const warning of shown.result.warnings) terminal.tell(`Warning: ${warning}`)
    if (item.kind === 'test') checkTableChoices(item, report, options)

    const render = async (format: ExportFormat) =>
      (await import('../../src-core/report/export.ts')).exportReport(disclosure, format, VERSION)
    await deliver({ json: shown.result, render }, { read, compute }, output, terminal)
    if ('stopped' in shown.result && shown.result.stopped) throw new Interrupted()
    if (output.exportPlots) await exportPlots(shown, output.exportPlots)
    if (output.exportDraws && item.kind === 'test' && data) {
      await exportDraws(item, data.table, output.exportDraws, output)
    }
  } catch (error) {
    throw confidential && data && 'data' in request ? confidential.withoutValues(error, request, data.table) : error
  } finally {
    data?.close()
  }
}

/** A report of several models passes over a name that one of them lacks. With one model, that is a slip. */
function checkTableChoices({ result }: Analysis, { coefficients = [], methods }: ReportSpec, options: Options): void {
  const check = (flag: string, chosen: readonly string[], known: readonly string[]) => {
    const unknown = chosen.find((name) => !known.includes(name))
    if (unknown === undefined) return
    throw new UserError(
      `${flag} names "${unknown}", which is not in the results.`,
      `Use any of: ${known.slice(0, 20).join(', ')}.`,
    )
  }
  const names = [result.param, ...result.coefficients.map(({ name }) => name)].map(textOf)
  check('--coefficients', coefficients, [...new Set(names)])
  if (options.tableMethods) check('--table-methods', methods, ['recommended', ...Object.keys(result.tests)])
}

async function exportPlots(item: Disclosed<ReportItem>, folder: string): Promise<void> {
  const { reportPlots } = await import('../../src-core/report/plots/index.ts')
  const { plotToSvg } = await import('../../src-core/report/writers/svg.ts')
  for (const plot of reportPlots(item)) await save(join(folder, `${plot.id}.svg`), plotToSvg(plot), true)
}

async function exportDraws(
  { spec, result }: Analysis,
  table: Table,
  file: string,
  { drawsOf, report }: Output,
): Promise<void> {
  const drawn = Object.entries(result.tests).flatMap(([id, test]) => ('draws' in test && test.draws ? [id] : []))
  const method = drawsOf ?? (drawn.length === 1 ? drawn[0] : result.verdict.method)
  if (!drawn.includes(method)) {
    const remedy =
      drawn.length > 0 ? `Give --draws-of one of: ${drawn.join(', ')}.` : 'Add a bootstrap such as wcr to --methods.'
    throw new UserError(`The results hold no draws of "${method}" to export.`, remedy)
  }
  const { bootstrapDraws } = await import('../../src-core/analysis/draws.ts')
  const { drawsToCsv } = await import('../../src-core/report/writers/draws.ts')
  const { discloseDraws } = await import('../../src-core/report/disclosure/draws.ts')
  const draws = discloseDraws(bootstrapDraws(table, spec, method), method, result, report)
  await save(file, drawsToCsv(draws, report.decimalComma))
}
