import { z } from 'zod'
import { numberText } from '../../src-core/data/column.ts'
import { deriveTable } from '../../src-core/data/derive.ts'
import { countKept } from '../../src-core/data/grid.ts'
import { summariseColumn } from '../../src-core/data/summary.ts'
import { formatDate, type ColumnKind, type Table } from '../../src-core/data/table.ts'
import { exportTables } from '../../src-core/report/export.ts'
import { countOf, formatCount, formatNumber } from '../../src-core/report/format.ts'
import type { ReportTable } from '../../src-core/report/model.ts'
import { BLANK, figure, layOut, sheetOf, words } from '../../src-core/report/tables/cells.ts'
import { openData } from './open-data.ts'
import { readOptions, type Options } from './options.ts'
import { deliver, outputFrom, timed } from './output.ts'
import { dataSourceFrom } from './specs.ts'
import type { Terminal } from './terminal.ts'

const preparationFlags = z.object({ define: z.array(z.string()).default([]), where: z.string().optional() })

interface Description {
  readonly name: string
  readonly kind: ColumnKind
  readonly missing: number
  readonly distinct: number
  /** Of the stored numbers, not of their labels. */
  readonly sum?: number
  readonly mean?: number
  readonly sd?: number
  /** A date is written as text. */
  readonly min?: number | string
  readonly max?: number | string
  readonly label?: string
}

/** With any of these, the command gives the tables of a paper in place of the list of columns. */
const STATISTICS = ['columns', 'by', 'cluster', 'strata', 'weights', 'method', 'confidential']

export async function describe(file: string, options: Options, terminal: Terminal): Promise<void> {
  if (STATISTICS.some((flag) => options[flag] !== undefined)) {
    return (await import('./statistics.ts')).tabulate(file, options, terminal)
  }
  const { define, where } = readOptions(preparationFlags, options)
  const output = outputFrom(options, file)
  const [data, read] = await timed(() => openData(dataSourceFrom(file, options), terminal))
  try {
    const [json, compute] = await timed(() => {
      const table = deriveTable(data.table, define, where)
      return { rows: countKept(table), columns: table.names.map((name) => describeColumn(table, name)) }
    })
    const tables = () => [columnsTable(json.rows, json.columns, output.report.digits)]
    await deliver(
      { json, render: (format) => exportTables(tables(), output.report, format) },
      { read, compute },
      output,
      terminal,
    )
  } finally {
    data.close()
  }
}

export function describeColumn(table: Table, name: string): Description {
  const { kind, label, missing, distinct, numbers } = summariseColumn(table, name)
  const column = table.column(name)
  const common = { name, kind, missing, distinct, label }
  if (column.kind !== 'number')
    return { ...common, ...(numbers && { min: formatDate(numbers.min), max: formatDate(numbers.max) }) }
  const { keep } = table
  const sum = column.values.reduce(
    (total, value, row) => (Number.isNaN(value) || keep?.[row] === 0 ? total : total + value),
    0,
  )
  return { ...common, sum, mean: numbers?.mean, sd: numbers?.sd, min: numbers?.min, max: numbers?.max }
}

function columnsTable(rows: number, columns: readonly Description[], digits?: number): ReportTable {
  const statistic = (value?: number) => (value === undefined ? BLANK : figure(formatNumber(value, digits)))
  const extreme = (value?: number | string) => {
    if (typeof value === 'string') return words(value)
    return value !== undefined && Number.isSafeInteger(value) ? figure(numberText(value)) : statistic(value)
  }
  return {
    title: `${countOf(rows, 'row')}, ${countOf(columns.length, 'column')}`,
    ...layOut(columns, [
      { header: 'Column', cell: ({ name }) => words(name) },
      { header: 'Kind', align: 'left', cell: ({ kind }) => words(kind) },
      { header: 'Missing', cell: ({ missing }) => figure(formatCount(missing)) },
      { header: 'Distinct', cell: ({ distinct }) => figure(formatCount(distinct)) },
      { header: 'Mean', cell: ({ mean }) => statistic(mean) },
      { header: 'Min', cell: ({ min }) => extreme(min) },
      { header: 'Max', cell: ({ max }) => extreme(max) },
      { header: 'Label', align: 'left', cell: ({ label = '' }) => words(label) },
    ]),
    notes: [],
    sheet: () => sheetOf(columns.map((column) => ({ ...column }))),
  }
}
