// The library's functions that prepare data. Each leaves its tables as they are and returns a new one.
import type { z } from 'zod'
import { parseSpec } from '../src-core/contract/spec.ts'
import type { lagSchema, meanSchema } from '../src-core/data/across-rows.ts'
import { append, appendSchema } from '../src-core/data/combine/append.ts'
import type { JoinReport } from '../src-core/data/combine/join-report.ts'
import { join, joinSchema, type Join } from '../src-core/data/combine/join.ts'
import type { Reshape } from '../src-core/data/combine/reshape.ts'
import type { StepResult } from '../src-core/data/step-result.ts'
import type { recodeSchema } from '../src-core/data/recode.ts'
import { carryOut, stepSchema, type Step } from '../src-core/data/steps.ts'
import type { Table } from '../src-core/data/table.ts'

export type { JoinReport }

export interface Prepared {
  readonly table: Table
  /** What the command line would print. They may quote the data, whatever the confidentiality switch says. */
  readonly notes: string[]
}

export interface JoinOptions extends Partial<Omit<Join, 'on'>> {
  /** Each key's name, or its name in each table. */
  readonly on: readonly (string | Join['on'][number])[]
}

const SECOND_TABLE = 'the second table'

const prepared = (result: StepResult): Prepared => ({ table: result.table, notes: result.notes() })

const afterStep = (table: Table, type: Step['type'], options: object) =>
  prepared(carryOut(table, parseSpec(stepSchema, { ...options, type })))

/** Adds the columns of `other` to the rows of `table` with the same keys. Keys that repeat in `other` are refused. */
export function joinTables(table: Table, other: Table, options: JoinOptions): Prepared & { report: JoinReport } {
  const on = [options.on].flat().map((key) => (typeof key === 'string' ? { column: key, other: key } : key))
  const result = join(table, other, parseSpec(joinSchema, { file: SECOND_TABLE, ...options, on }))
  return { ...prepared(result), report: result.join() }
}

/** Puts the rows of `other` below those of `table`, matching columns by name. */
export function appendTables(table: Table, other: Table, options?: Partial<z.input<typeof appendSchema>>): Prepared {
  return prepared(append(table, other, parseSpec(appendSchema, { file: SECOND_TABLE, ...options })))
}

/** Turns columns such as wage2001 and wage2002 into a row for each period. */
export function reshapeLong(table: Table, options: Partial<Reshape> & Pick<Reshape, 'name'>): Prepared {
  return afterStep(table, 'long', { stubs: [], ...options })
}

export function addRecoded(table: Table, options: z.input<typeof recodeSchema>): Prepared {
  return afterStep(table, 'recode', options)
}

export function addGroupMean(table: Table, options: z.input<typeof meanSchema>): Prepared {
  return afterStep(table, 'mean', options)
}

export function addLag(table: Table, options: z.input<typeof lagSchema>): Prepared {
  return afterStep(table, 'lag', options)
}
