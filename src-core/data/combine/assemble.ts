// Carries the flags out in the one order that makes sense of them: append, then join and reshape.
import { UserError } from '../../contract/errors.ts'
import { deriveTable, withColumn } from '../derive.ts'
import type { StepResult } from '../step-result.ts'
import { carryOut } from '../steps.ts'
import type { Table } from '../table.ts'
import { append } from './append.ts'
import type { Assembly } from './assembly.ts'
import { join, type Join } from './join.ts'
import { reshape, type Reshape } from './reshape.ts'
import { bareColumns, columnsOfStub, periodName } from './wide.ts'

export interface NamedTable {
  readonly file: string
  readonly table: Table
}

export interface Parts {
  readonly first: NamedTable
  readonly appended: readonly NamedTable[]
  readonly joined: readonly (NamedTable & Pick<Join, 'on'>)[]
  /** Columns in which names that look alike are one, across the files too. */
  readonly mergeNames: readonly string[]
}

type Joined = Parts['joined'][number]

/** The table with those of the definitions that it has the columns for. The others may need a joined file's. */
function withDefinitions(table: Table, definitions: readonly string[]): Table {
  return definitions.reduce((current, definition) => {
    try {
      return deriveTable(current, [definition])
    } catch (error) {
      if (error instanceof UserError) return current
      throw error
    }
  }, table)
}

/** Joins on keys as the definitions make them. These are applied again later, so a column that they alter is put back. */
function joinOnDefined(table: Table, other: Table, settings: Join, definitions: readonly string[]): StepResult {
  if (definitions.length === 0) return join(table, other, settings)
  const defined = withDefinitions(table, definitions)
  const keys = settings.on.map(({ column }) => column)
  const withKeysOf = (source: Table, target: Table) =>
    keys
      .filter((key) => source.names.includes(key))
      .reduce((current, key) => withColumn(current, key, () => source.column(key)), target)
  const result = join(withKeysOf(defined, table), other, settings)
  return { ...result, table: withKeysOf(table, result.table) }
}

/**
 * Shares the variables among the wide tables. A variable goes wherever columns start with its name; those that have
 * none name the columns that are bare years, table by table.
 */
function reshapesFor(tables: readonly Table[], { long = [], longName }: Assembly): Reshape[] {
  const hasBare = ({ names }: Table) => bareColumns(names).length > 1
  const holds = (table: Table, stub: string) => columnsOfStub(table.names, stub).length > (hasBare(table) ? 1 : 0)
  const homeless = long.filter((stub) => !tables.some((table) => holds(table, stub)))
  return tables.map((table, place) => {
    const bare = hasBare(table) ? homeless.shift() : undefined
    const stubs = long.filter((stub) => holds(table, stub))
    const columns = stubs.length > 0 ? columnsOfStub(table.names, stubs[0]) : bareColumns(table.names)
    // What is left over goes to the last table, whose reshape then names the mistake.
    return {
      stubs: place === tables.length - 1 ? [...stubs, ...homeless] : stubs,
      bare,
      name: longName ?? periodName(columns),
    }
  })
}

/** One table from several, and the notes of every step. */
export function assemble(parts: Parts, assembly: Assembly): { table: Table; notes: string[] } {
  const { appendName, long, longName = 'year', define = [] } = assembly
  const notes: string[] = []
  let { table } = parts.first
  const take = (result: StepResult) => {
    table = result.table
    notes.push(...result.notes())
  }
  const joinFile = ({ file, table: other, on }: Joined, reshaping?: Reshape) => {
    const lookAlikes = on.some(({ column }) => parts.mergeNames.includes(column))
    take(joinOnDefined(table, other, { file, on, lookAlikes, long: reshaping }, define))
  }

  const origin = appendName === undefined ? undefined : { name: appendName, earlier: parts.first.file }
  for (const { file, table: other } of parts.appended) take(append(table, other, { file, origin }))
  for (const column of parts.appended.length > 0 ? parts.mergeNames : []) {
    if (!table.names.includes(column) || table.column(column).kind !== 'text') continue
    table = carryOut(table, { type: 'kind', column, kind: 'text', mergeNames: true }).table
  }

  // A file that needs no periods is joined first, so that its own wide columns are reshaped with the others.
  const isWide = ({ table: { names }, on }: Joined) =>
    long !== undefined && !names.includes(longName) && on.some(({ other }) => other === longName)
  const waiting: Joined[] = []
  for (const joined of parts.joined) {
    const { names } = withDefinitions(table, define)
    if (isWide(joined) || (long && !joined.on.every(({ column }) => names.includes(column)))) waiting.push(joined)
    else joinFile(joined)
  }
  const wide = waiting.filter(isWide)
  const isLong = wide.length > 0 && withDefinitions(table, define).names.includes(longName)
  const own = long && !isLong ? [table] : []
  const reshapes = reshapesFor([...own, ...wide.map((joined) => joined.table)], assembly)
  if (own.length > 0) take(reshape(table, reshapes[0]))
  for (const joined of waiting)
    joinFile(joined, isWide(joined) ? reshapes[own.length + wide.indexOf(joined)] : undefined)
  return { table, notes }
}
