import { expect } from 'vitest'
import { UserError } from '../../../src-core/contract/errors.ts'
import { encodeText } from '../../../src-core/data/column.ts'
import { bytesSource } from '../../../src-core/data/import/bytes.ts'
import { openData } from '../../../src-core/data/import/open.ts'
import type { ImportOptions } from '../../../src-core/data/import/options.ts'
import { readTable, type ReadSettings } from '../../../src-core/data/import/read.ts'
import { formatDate, tableOf, type Column, type Table } from '../../../src-core/data/table.ts'

export type Cells = (number | string | null)[]

export function open(content: string | Uint8Array, options: ImportOptions = {}) {
  return openData(bytesSource(typeof content === 'string' ? Buffer.from(content) : content), options)
}

export async function read(content: string | Uint8Array, options?: ImportOptions, settings?: ReadSettings) {
  const data = await readTable(await open(content, options), settings)
  return { ...data, messages: data.notes.map(({ message }) => message).join('\n') }
}

/** Numbers as numbers, text as text, dates as "date 2020-03-04" and missing as null. */
export function cellsOf(column: Column): Cells {
  if (column.kind === 'text') return Array.from(column.codes, (code) => column.levels[code] ?? null)
  const written = (value: number) => (column.kind === 'date' ? `date ${formatDate(value)}` : value)
  return Array.from(column.values, (value) => (Number.isNaN(value) ? null : written(value)))
}

export function contentsOf(table: Table): Record<string, Cells> {
  return Object.fromEntries(table.names.map((name) => [name, cellsOf(table.column(name))]))
}

export async function readCells(content: string | Uint8Array, options?: ImportOptions) {
  return contentsOf((await read(content, options)).table)
}

/** The reverse of `cellsOf`. */
export function columnOf(name: string, cells: Cells): Column {
  const first = cells.find((cell) => cell !== null)
  if (typeof first !== 'string')
    return { name, kind: 'number', values: Float64Array.from(cells, (cell) => Number(cell ?? NaN)) }
  if (!first.startsWith('date '))
    return { name, kind: 'text', ...encodeText(cells.length, (row) => cells[row] as string | null) }
  return {
    name,
    kind: 'date',
    values: Float64Array.from(cells, (cell) => Date.parse(String(cell).slice(5)) / 86_400_000),
  }
}

export function makeTable(columns: Record<string, Cells>): Table {
  return tableOf(Object.entries(columns).map(([name, cells]) => columnOf(name, cells)))
}

/** The message of the UserError that the attempt must raise. */
export async function refusal(attempt: Promise<unknown> | (() => unknown)): Promise<string> {
  const error: unknown = await Promise.resolve()
    .then(() => (typeof attempt === 'function' ? attempt() : attempt))
    .then(
      () => undefined,
      (thrown: unknown) => thrown,
    )
  expect(error).toBeInstanceOf(UserError)
  return (error as UserError).message
}
