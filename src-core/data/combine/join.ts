import { z } from 'zod'
import { countOf } from '../../contract/count.ts'
import { UserError } from '../../contract/errors.ts'
import type { Grouping } from '../../numerics/grouping.ts'
import { lazy } from '../../numerics/memo.ts'
import { countKept } from '../grid.ts'
import { combineKeys, keyText } from '../keys.ts'
import { lazyTable, outlineOf } from '../lazy-table.ts'
import { checkMadeShape } from '../limits.ts'
import { listNames, listSome, type StepResult } from '../step-result.ts'
import { pickRows } from '../pick-rows.ts'
import { quoteName, type Table } from '../table.ts'
import { joinNotes, lookAlikeAdvice, lookAlikesIn, unmatchedIn, type JoinReport, type Side } from './join-report.ts'
import { pairKeys } from './key-pair.ts'
import { reshape, reshapeSchema } from './reshape.ts'

const REPEATS_NAMED = 5

/** Each key, as the data and as the second table name it. */
export const keysSchema = z.array(z.strictObject({ column: z.string(), other: z.string() })).min(1)

export const joinSchema = z.strictObject({
  /** The second table's name in messages. */
  file: z.string(),
  on: keysSchema,
  /** Names match even if they differ in capitals, accents or punctuation. */
  lookAlikes: z.boolean().optional(),
  /** Reshapes the second table first. */
  long: reshapeSchema.optional(),
})

export type Join = z.output<typeof joinSchema>

function checkKeyNames(other: Table, { file, on }: Join): void {
  const absent = on.find((key) => !other.names.includes(key.other))
  if (!absent) return
  const similar = other.names.find((name) => name.toLowerCase() === absent.other.toLowerCase())
  throw new UserError(
    `"${file}" has no column named "${absent.other}". It has ${listNames(other.names)}.`,
    `Say which of them is that key (--on ${quoteName(absent.column)}=${quoteName(similar ?? 'NAME')}).`,
  )
}

/** The second table's row for each combination of keys; -1 if it has none. */
function rowOfEachKey({ codes, count }: Grouping, side: Side, file: string): Int32Array {
  const rowOf = new Int32Array(count).fill(-1)
  const sizes = new Int32Array(count)
  const named: number[] = []
  let repeated = 0
  for (let row = 0; row < side.rows; row++) {
    const code = codes[side.start + row]
    if (code < 0 || side.keep?.[row] === 0) continue
    sizes[code]++
    if (sizes[code] === 1) rowOf[code] = row
    if (sizes[code] !== 2) continue
    repeated++
    if (named.length < REPEATS_NAMED) named.push(code)
  }
  if (repeated === 0) return rowOf
  const examples = named.map((code) => `${keyText(side.columns, rowOf[code])} (${countOf(sizes[code], 'row')})`)
  throw new UserError(
    `"${file}" repeats ${countOf(repeated, 'key')}, so joining it would multiply rows: ${listSome(examples, repeated, '; ')}.`,
    'Add a key that tells those rows apart, or remove the repeats from that file. If it is the more detailed of the two, open it first and join the other on to it.',
  )
}

/** The second table's name for each column that it adds. A name that is taken gets a number. */
function addedColumns(table: Table, other: Table, { file, on }: Join): Map<string, string> {
  const own = new Set(table.names)
  const taken = new Set([...own, ...other.names])
  const added = new Map<string, string>()
  for (const source of other.names.filter((name) => !on.some((key) => key.other === name))) {
    let name = source
    if (own.has(source)) for (let number = 2; taken.has(name); number++) name = `${source}_${number}`
    taken.add(name)
    added.set(name, source)
  }
  if (added.size > 0) return added
  throw new UserError(`"${file}" has no columns but the keys, so there is nothing to add.`, 'Choose fewer keys.')
}

function nothingMatches(own: Side, other: Side, file: string, lookAlikes: readonly string[]): UserError {
  const example = ({ columns, rows }: Side) => (rows > 0 ? keyText(columns, 0) : 'no rows')
  return new UserError(
    `No row has a match in "${file}". The data start with ${example(own)}, and that file with ${example(other)}.`,
    lookAlikes.length > 0
      ? lookAlikeAdvice(lookAlikes)
      : 'Choose keys that are written the same way in both, or recode one of them first.',
  )
}

function renamingRemarks(added: ReadonlyMap<string, string>, file: string): string[] {
  const renamed = [...added].filter(([name, source]) => name !== source)
  const listed = listSome(renamed.map(([name, source]) => `"${source}" as "${name}"`))
  return renamed.length > 0 ? [`Where a name was taken, the column of "${file}" has a new one: ${listed}.`] : []
}

/** Adds the columns of `given` to the rows of `table` that have its keys. The rows stay exactly as they are. */
export function join(table: Table, given: Table, settings: Join): Required<StepResult> {
  const { file, on, lookAlikes = false, long } = settings
  const reshaped = long && reshape(given, long)
  const other = reshaped?.table ?? given
  const ownKeys = on.map((key) => table.column(key.column))
  checkKeyNames(other, settings)
  const otherKeys = on.map((key) => other.column(key.other))
  const own: Side = { columns: ownKeys, start: 0, rows: table.rows, keep: table.keep }
  const theirs: Side = { columns: otherKeys, start: table.rows, rows: other.rows, keep: other.keep }
  const pairs = ownKeys.map((column, place) => pairKeys(column, otherKeys[place], file, lookAlikes))
  const keys = pairs.map(({ codes }) => codes)
  const combined = combineKeys(keys, table.rows + other.rows)
  const rowOf = rowOfEachKey(combined, theirs, file)
  const partners = combined.codes.subarray(0, table.rows).map((code) => (code < 0 ? -1 : rowOf[code]))
  const alike = () => (lookAlikes ? [] : pairs.flatMap(lookAlikesIn))
  if (partners.every((row) => row < 0)) throw nothingMatches(own, theirs, file, alike())

  const added = addedColumns(table, other, settings)
  const names = [...table.names, ...added.keys()]
  checkMadeShape(table.rows, names.length)
  const column = (name: string) => {
    const source = added.get(name)
    return source === undefined ? table.column(name) : { ...pickRows(other.column(source), partners), name }
  }
  const outline = (name: string) => outlineOf(added.has(name) ? other : table, added.get(name) ?? name)
  const report = lazy((): JoinReport => {
    const unmatched = unmatchedIn(own, theirs, keys, combined)
    return {
      rows: countKept(table),
      matched: countKept(table) - unmatched.rows,
      unmatched,
      unused: unmatchedIn(theirs, own, keys, combined),
      lookAlikes: unmatched.rows > 0 ? alike() : [],
      remarks: [
        ...(reshaped?.notes().map((note) => `In "${file}": ${note}`) ?? []),
        ...pairs.flatMap(({ remark }) => remark ?? []),
        ...renamingRemarks(added, file),
      ],
    }
  })
  return {
    table: lazyTable({ ...table, names }, column, outline),
    notes: () => joinNotes(report(), file),
    join: report,
  }
}
