import { declaredText } from '../../cells/interpret.ts'
import { checkShape } from '../../limits.ts'
import { Cursor } from '../bytes.ts'
import { partQuestion, unknownPart } from '../choose-part.ts'
import { CellDecoder } from '../encoding.ts'
import { readFixedRows, type VariableReader } from '../fixed-rows.ts'
import { uniqueNames } from '../names.ts'
import type { ImportOptions } from '../options.ts'
import { TextPool } from '../text-pool.ts'
import type { ByteSource, DataReader } from '../types.ts'
import { FORMAT, readSasMembers, type SasMember, type SasVariable } from './members.ts'
import { asSasDate, ibmNumber, withShortPrecision } from './numbers.ts'

type Shape = Pick<SasMember, 'rows' | 'rowBytes'>

function numberReader({ name, label, format, width, offset }: SasVariable, { rows, rowBytes }: Shape): VariableReader {
  const values = new Float64Array(rows)
  return {
    take(block, firstRow, count) {
      for (let row = 0; row < count; row++) values[firstRow + row] = ibmNumber(block, row * rowBytes + offset, width)
    },
    finish() {
      const column = { name, label: label || undefined, kind: 'number', values } as const
      return asSasDate(column, format) ?? withShortPrecision(column, width)
    },
  }
}

function textReader(variable: SasVariable, { rows, rowBytes }: Shape, decoder: CellDecoder): VariableReader {
  const { name, label, width, offset } = variable
  const codes = new Int32Array(rows)
  const pool = new TextPool(name)
  return {
    take(block, firstRow, count) {
      for (let row = 0; row < count; row++) {
        const start = row * rowBytes + offset
        let end = start + width
        while (end > start && (block[end - 1] === 0x20 || block[end - 1] === 0)) end--
        codes[firstRow + row] = pool.codeOf(block, start, end)
      }
    },
    finish: () => declaredText(pool.toColumn(codes, decoder, label || undefined)),
  }
}

/** A SAS transport (XPORT) file. Of several data sets, the option `sheet` picks one. */
export function openSas(source: ByteSource, options: ImportOptions): DataReader {
  const decoder = new CellDecoder(options.encoding)
  const members = readSasMembers(source, decoder)
  const sets = members.map(({ name }) => name)
  const { sheet: wanted = sets[0] } = options
  const member = members.find(({ name }) => name.toUpperCase() === wanted.toUpperCase())
  if (!member) throw unknownPart('data set', sets, wanted)
  const { variables, rowBytes } = member
  checkShape(member.rows, variables.length)
  const { names, notes } = uniqueNames(variables.map(({ name }) => name))
  const hasSeveral = members.length > 1
  if (hasSeveral && options.sheet === undefined) notes.push(partQuestion('data set', sets, member.name))
  return {
    format: 'sas',
    names,
    notes,
    detected: hasSeveral ? { ...options, sheet: member.name } : options,
    sheets: hasSeveral ? sets : undefined,
    expectedRows: member.rows,
    bytesPerRow: (i) => (variables[i].isText ? 16 + variables[i].width : 8),
    read({ columns, maxRows, onProgress }) {
      const shape = { rows: Math.min(member.rows, maxRows), rowBytes }
      const readers = columns.map((i) => {
        const variable = { ...variables[i], name: names[i] }
        return variable.isText ? textReader(variable, shape, decoder) : numberReader(variable, shape)
      })
      const data = new Cursor(source, FORMAT)
      data.position = member.dataStart
      const read = readFixedRows(shape, (length) => data.bytes(length), readers, onProgress)
      return { rows: shape.rows, columns: read, notes: decoder.notes() }
    },
  }
}
