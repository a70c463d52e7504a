import { z } from 'zod'
import { countOf } from '../../contract/count.ts'
import { UserError } from '../../contract/errors.ts'
import { checkMadeShape } from '../limits.ts'
import { skeleton } from '../look-alikes.ts'
import { listNames, listSome, type StepResult } from '../step-result.ts'
import { lazyTable, outlineOf, outlineOfColumn, remembered } from '../lazy-table.ts'
import { unknownColumn, type Table } from '../table.ts'
import { withColumn } from '../derive.ts'
import { conflictNote, stackColumns, stackPlainly } from './stack.ts'

export const appendSchema = z.strictObject({
  /** The second table's name in messages. */
  file: z.string(),
  /** Columns that the two files name differently. */
  pairs: z.array(z.strictObject({ column: z.string(), other: z.string() })).optional(),
  /** A column that names each row's file. If it is new, the rows so far get `earlier`. */
  origin: z.strictObject({ name: z.string().trim().min(1), earlier: z.string() }).optional(),
})

export type Append = z.output<typeof appendSchema>

/** The second table's name for each column of the result that it fills. */
function sourcesIn(table: Table, other: Table, { file, pairs = [] }: Append): Map<string, string> {
  const renamed = new Map(pairs.map(({ column, other: name }) => [name, column]))
  for (const [name, column] of renamed) {
    if (!table.names.includes(column)) throw unknownColumn(column, table.names)
    if (!other.names.includes(name)) throw unknownColumn(name, other.names)
  }
  const sources = new Map<string, string>()
  for (const name of other.names) {
    const target = renamed.get(name) ?? name
    if (sources.has(target)) {
      throw new UserError(`Two columns of "${file}" would both go under "${target}".`, 'Pair only one with it.')
    }
    sources.set(target, name)
  }
  const own = new Set(table.names)
  if ([...sources.keys()].some((name) => own.has(name))) return sources
  throw new UserError(
    `"${file}" has no column name in common with the data: it has ${listNames(other.names)}.`,
    'Check the file and the row of its names. To add columns to the rows that you have, join it instead.',
  )
}

function withConstant(table: Table, name: string, text: string): Table {
  return withColumn(table, name, () => ({ name, kind: 'text', levels: [text], codes: new Int32Array(table.rows) }))
}

function notesOnNames(table: Table, sources: ReadonlyMap<string, string>, file: string): string[] {
  const own = new Set(table.names)
  const lacking = table.names.filter((name) => !sources.has(name))
  const added = [...sources.keys()].filter((name) => !own.has(name))
  const lackingBySkeleton = new Map(lacking.map((name) => [skeleton(name), name]))
  const alike = added.flatMap((name) => {
    const twin = lackingBySkeleton.get(skeleton(name))
    return twin === undefined ? [] : [`"${twin}" and "${name}"`]
  })
  return [
    lacking.length > 0 && `Not in "${file}", and so missing in its rows: ${listNames(lacking)}.`,
    added.length > 0 && `Only in "${file}", and so missing in the earlier rows: ${listNames(added)}.`,
    alike.length > 0 && `These names look alike but are separate columns: ${listSome(alike, alike.length, '; ')}.`,
  ].filter((note) => note !== false)
}

function keptOfBoth(table: Table, other: Table): Uint8Array | undefined {
  if (!table.keep && !other.keep) return undefined
  const keep = new Uint8Array(table.rows + other.rows).fill(1)
  keep.set(table.keep ?? [])
  keep.set(other.keep ?? [], table.rows)
  return keep
}

function stackTables(table: Table, other: Table, sources: ReadonlyMap<string, string>, file: string): StepResult {
  const rows = table.rows + other.rows
  const own = new Set(table.names)
  const names = [...new Set([...own, ...sources.keys()])]
  checkMadeShape(rows, names.length)
  const holders = (name: string) =>
    [
      { from: table, name: own.has(name) ? name : undefined, start: 0 },
      { from: other, name: sources.get(name), start: table.rows },
    ].flatMap((holder) => (holder.name === undefined ? [] : [{ ...holder, name: holder.name }]))
  const outlines = (name: string) => holders(name).map((holder) => outlineOf(holder.from, holder.name))
  const labelOf = (name: string) => outlines(name).find(({ label }) => label)?.label
  const stacked = remembered((name) => {
    const parts = holders(name).map(({ from, name: source, start }) => ({
      column: from.column(source),
      start,
      stride: 1,
    }))
    return stackColumns(parts, rows, name)
  })
  const column = (name: string) => ({ ...stacked(name).column, label: labelOf(name) })
  const outline = (name: string) => {
    const parts = outlines(name)
    if (!stackPlainly(parts)) return outlineOfColumn(column(name))
    return { kind: parts[0].kind, label: labelOf(name), mayHaveLabels: parts.some((part) => part.mayHaveLabels) }
  }
  const conflictIn = (name: string) => {
    try {
      return stackPlainly(outlines(name)) ? undefined : stacked(name).conflict
    } catch (error) {
      // A command reads only the columns that it uses.
      if (error instanceof UserError) return undefined
      throw error
    }
  }
  return {
    table: lazyTable({ rows, names, keep: keptOfBoth(table, other) }, column, outline),
    notes: () => [
      `Adds ${countOf(other.rows, 'row')} of "${file}", which makes ${countOf(rows, 'row')}.`,
      ...(table.keep ? ['The filters before this step do not apply to the added rows.'] : []),
      ...notesOnNames(table, sources, file),
      ...names.flatMap((name) => conflictNote(name, conflictIn(name), `the data and "${file}"`)),
    ],
  }
}

/** Puts the rows of `other` below those of `table`, matching columns by name. */
export function append(table: Table, other: Table, settings: Append): StepResult {
  const { file, origin } = settings
  const sources = sourcesIn(table, other, settings)
  if (!origin) return stackTables(table, other, sources, file)
  const { name, earlier } = origin
  if (sources.has(name) || other.names.includes(name)) {
    throw new UserError(`"${file}" already has a column named "${name}".`, 'Give the column of file names another.')
  }
  const marked = table.names.includes(name) ? table : withConstant(table, name, earlier)
  return stackTables(marked, withConstant(other, name, file), new Map([...sources, [name, name]]), file)
}
