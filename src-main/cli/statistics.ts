import { describeData } from '../../src-core/analysis/description.ts'
import { deriveTable } from '../../src-core/data/derive.ts'
import { quoteName, type Table, unquoteName } from '../../src-core/data/table.ts'
import { UserError } from '../../src-core/contract/errors.ts'
import { textsIn } from '../../src-core/contract/texts.ts'
import { exportReport } from '../../src-core/report/export.ts'
import type { ExportFormat } from '../../src-core/report/spec.ts'
import { type DescriptionSpec, descriptionSpecSchema } from '../../src-core/spec/description.ts'
import { VERSION } from '../engine/installation.ts'
import { disclose, quietly, withoutValues } from './confidential.ts'
import { describeColumn } from './describe.ts'
import { openData } from './open-data.ts'
import { type Options, readOptions } from './options.ts'
import { deliver, outputFrom, timed } from './output.ts'
import { dataSourceFrom } from './specs.ts'
import type { Terminal } from './terminal.ts'

const flagsSchema = descriptionSpecSchema.partial({ columns: true })

/** Every numeric column that has no other role. */
function usualColumns(table: Table, { by, cluster, strata, weights }: Omit<DescriptionSpec, 'columns'>): string[] {
  const taken = textsIn([by, cluster, strata, weights]).map(unquoteName)
  const columns = table.names.filter((name) => !taken.includes(name) && table.column(name).kind === 'number')
  if (columns.length > 0) return columns.map(quoteName)
  throw new UserError('The data have no numeric column to describe.', 'Name some with --columns.')
}

/** `describe` as it makes the summary statistics and the balance table. */
export async function tabulate(file: string, options: Options, terminal: Terminal): Promise<void> {
  const flags = readOptions(flagsSchema, options)
  const usual = outputFrom(options, file)
  // One table keeps a CSV file a plain rectangle.
  const isOneSheet = usual.format === 'csv' && flags.by !== undefined && options.tables === undefined
  const output = isOneSheet ? outputFrom({ ...options, tables: ['balance'] }, file) : usual
  const { confidential } = output.report
  const source = dataSourceFrom(file, options)
  const open = () => openData(source, terminal, flags.columns && textsIn(flags))
  const [data, read] = await timed(() => (confidential ? quietly(open, file, terminal) : open()))
  let request = { kind: 'describe', spec: { ...flags, columns: flags.columns ?? [] }, data: source } as const
  try {
    const table = deriveTable(data.table, flags.define, flags.where)
    request = { ...request, spec: { ...flags, columns: flags.columns ?? usualColumns(table, flags) } }
    const { spec } = request
    const [result, compute] = await timed(() =>
      describeData(data.table, spec, (progress) => terminal.progress(progress)),
    )
    const checksums = output.format === 'html' ? await data.checksums() : undefined
    const disclosure = disclose([{ ...request, data: { ...source, ...checksums }, name: '', result }], output.report)
    const [shown] = disclosure.items
    if (shown.kind === 'describe') for (const warning of shown.result.warnings) terminal.tell(`Warning: ${warning}`)
    // The list of columns has their least and greatest values, which are single rows'.
    const listed = confidential || output.format !== 'json' ? [] : spec.columns.map(unquoteName)
    const columns = listed.filter((name) => table.names.includes(name)).map((name) => describeColumn(table, name))
    const json = { ...shown.result, ...(!confidential && { columns }) }
    const render = (format: ExportFormat) => exportReport(disclosure, format, VERSION)
    await deliver({ json, render }, { read, compute }, output, terminal)
  } catch (error) {
    throw confidential ? withoutValues(error, request, data.table) : error
  } finally {
    data.close()
  }
}
