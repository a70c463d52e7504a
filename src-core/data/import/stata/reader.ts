import { declaredText } from '../../cells/interpret.ts'
import { cellTooLong, LIMITS } from '../../limits.ts'
import { Cursor, damagedFile, untilZero, viewOf } from '../bytes.ts'
import { CellDecoder } from '../encoding.ts'
import { readFixedRows, type VariableReader } from '../fixed-rows.ts'
import { uniqueNames } from '../names.ts'
import type { ImportOptions } from '../options.ts'
import { TextPool } from '../text-pool.ts'
import type { ByteSource, DataReader } from '../types.ts'
import { withStataFormat } from './dates.ts'
import { readStataHeader, type StataHeader, type StataType, type StataVariable } from './header.ts'
import { longStringKey, readStataTrailer, type StataTrailer } from './trailer.ts'

interface StataFile extends StataHeader, StataTrailer {
  readonly cursor: Cursor
  readonly decoder: CellDecoder
}

/** Each type keeps its largest values for the missing codes . and .a to .z. */
const FIRST_MISSING = { byte: 101, int: 32_741, long: 2_147_483_621, float: 2 ** 127, double: 2 ** 1023 }
/** Before release 113 there was only one code. */
const ONLY_MISSING = { ...FIRST_MISSING, byte: 127, int: 32_767, long: 2_147_483_647 }

function numberAt(view: DataView, at: number, type: StataType, littleEndian: boolean): number {
  if (type === 'byte') return view.getInt8(at)
  if (type === 'int') return view.getInt16(at, littleEndian)
  if (type === 'long') return view.getInt32(at, littleEndian)
  return type === 'float' ? view.getFloat32(at, littleEndian) : view.getFloat64(at, littleEndian)
}

function numberReader(file: StataFile, variable: StataVariable, rows: number, firstMissing: number): VariableReader {
  const { name, type, offset } = variable
  const { rowBytes } = file
  const { littleEndian } = file.cursor
  const values = new Float64Array(rows)
  return {
    take(block, firstRow, count) {
      const view = viewOf(block)
      for (let row = 0; row < count; row++) {
        const value = numberAt(view, row * rowBytes + offset, type, littleEndian)
        values[firstRow + row] = value < firstMissing && value > -Infinity ? value + 0 : NaN
      }
    },
    finish() {
      const valueLabels = variable.labelSet ? file.labelSets.get(variable.labelSet) : undefined
      const column = { name, label: variable.label || undefined, kind: 'number', values, valueLabels } as const
      return withStataFormat(column, variable.format)
    },
  }
}

function textReader(
  file: StataFile,
  { name, label, type, offset, width }: StataVariable,
  rows: number,
): VariableReader {
  const { cursor, variableBytes, rowBytes } = file
  const codes = new Int32Array(rows)
  const pool = new TextPool(name)
  const fixedCode = (block: Uint8Array, start: number) => {
    let end = start
    while (end < start + width && block[end] !== 0) end++
    return pool.codeOf(block, start, end)
  }
  const longCodes = new Map([[0, -1]])
  const longCode = (block: Uint8Array, start: number) => {
    const key = longStringKey(block, start, variableBytes, cursor.littleEndian)
    const known = longCodes.get(key)
    if (known !== undefined) return known
    const stored = file.longStrings.get(key)
    if (!stored) throw damagedFile('Stata', `a long string of "${name}" is not in it`)
    if (stored.length > LIMITS.cellBytes + 1) throw cellTooLong(`The column "${name}"`)
    cursor.position = stored.position
    const text = untilZero(cursor.bytes(stored.length))
    const code = pool.codeOf(text, 0, text.length)
    longCodes.set(key, code)
    return code
  }
  const codeAt = type === 'strL' ? longCode : fixedCode
  return {
    take(block, firstRow, count) {
      for (let row = 0; row < count; row++) codes[firstRow + row] = codeAt(block, row * rowBytes + offset)
    },
    finish: () => declaredText(pool.toColumn(codes, file.decoder, label || undefined)),
  }
}

/** Releases 108 to 121 of the .dta format, in either byte order. */
export function openStata(source: ByteSource, options: ImportOptions): DataReader {
  const cursor = new Cursor(source, 'Stata')
  const decoder = new CellDecoder(options.encoding)
  const header = readStataHeader(cursor, decoder)
  const file: StataFile = { ...header, ...readStataTrailer(cursor, header, decoder), cursor, decoder }
  const variables = file.variables.filter(({ type }) => type !== 'alias')
  const { names, notes } = uniqueNames(variables.map(({ name }) => name))
  const aliases = file.variables.filter(({ type }) => type === 'alias').map(({ name }) => name)
  if (aliases.length > 0) {
    notes.push({
      message: `Left out the alias variables, whose values are in another frame: ${aliases.join(', ')}. To include them, run frunalias in Stata and save again.`,
    })
  }
  const firstMissing: Partial<Record<StataType, number>> = file.release < 113 ? ONLY_MISSING : FIRST_MISSING
  return {
    format: 'stata',
    names,
    notes,
    detected: options,
    expectedRows: file.rows,
    bytesPerRow: (i) => (firstMissing[variables[i].type] ? 8 : 16 + variables[i].width),
    read({ columns, maxRows, onProgress }) {
      const rows = Math.min(file.rows, maxRows)
      const readers = columns.map((i) => {
        const variable = { ...variables[i], name: names[i] }
        const missing = firstMissing[variable.type]
        return missing ? numberReader(file, variable, rows, missing) : textReader(file, variable, rows)
      })
      const data = new Cursor(source, 'Stata')
      data.position = file.dataStart
      const read = readFixedRows({ rows, rowBytes: file.rowBytes }, (length) => data.bytes(length), readers, onProgress)
      return { rows, columns: read, notes: decoder.notes() }
    },
  }
}
