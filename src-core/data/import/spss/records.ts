import { checkShape } from '../../limits.ts'
import { damagedFile, type Cursor } from '../bytes.ts'

/** Rows are made of 8-byte slots: one for a number, and as many as a string needs. */
export const SLOT = 8

/** Text is kept as bytes here, because the encoding is given only after it. */
export interface VariableRecord {
  readonly slot: number
  /** Of a string, in bytes; 0 for a number. */
  readonly width: number
  readonly shortName: Uint8Array
  readonly label: Uint8Array
  readonly formatType: number
  /** The first two are the ends of a range when `missingRange` is set. */
  readonly missing: Uint8Array[]
  readonly missingRange: boolean
  valueLabels?: readonly (readonly [value: Uint8Array, label: Uint8Array])[]
}

export interface SpssRecords {
  readonly compression: number
  /** Negative when the file does not say. */
  readonly rows: number
  readonly bias: number
  readonly slots: number
  readonly weight?: VariableRecord
  readonly variables: readonly VariableRecord[]
  /** Extension records by subtype. */
  readonly extensions: ReadonlyMap<number, Uint8Array>
  readonly dataStart: number
}

const RECORD = { variable: 2, valueLabels: 3, labelledVariables: 4, document: 6, extension: 7, end: 999 }
const CONTINUATION = -1
const SIGNATURE_AND_PRODUCT_BYTES = 64
const DATE_AND_TITLE_BYTES = 84
const DOCUMENT_LINE_BYTES = 80

function paddedBytes(cursor: Cursor, length: number, multiple: number, before = 0): Uint8Array {
  const bytes = cursor.bytes(length)
  cursor.skip((multiple - ((before + length) % multiple)) % multiple)
  return bytes
}

function readVariable(cursor: Cursor, slot: number): VariableRecord {
  const width = cursor.int32()
  const hasLabel = cursor.int32()
  const missingCount = cursor.int32()
  const format = cursor.int32()
  if (width < CONTINUATION || width > 255 || Math.abs(missingCount) > 3 || missingCount === -1) {
    throw damagedFile('SPSS', 'a variable is described wrongly')
  }
  cursor.skip(4)
  const shortName = cursor.bytes(SLOT)
  const label = paddedBytes(cursor, hasLabel ? cursor.int32() : 0, 4)
  const missing = cursor.fields(Math.abs(missingCount), SLOT)
  return { slot, width, shortName, label, formatType: (format >> 16) & 0xff, missing, missingRange: missingCount < 0 }
}

function readValueLabels(cursor: Cursor, bySlot: ReadonlyMap<number, VariableRecord>): void {
  const labels: [Uint8Array, Uint8Array][] = []
  for (let left = cursor.int32(); left > 0; left--) {
    labels.push([cursor.bytes(SLOT), paddedBytes(cursor, cursor.unsigned(1), SLOT, 1)])
  }
  if (cursor.int32() !== RECORD.labelledVariables) throw damagedFile('SPSS', 'some value labels belong to no variable')
  for (let left = cursor.int32(); left > 0; left--) {
    const variable = bySlot.get(cursor.int32() - 1)
    if (variable) variable.valueLabels = labels
  }
}

/** Everything before the rows, as laid out in GNU PSPP's description of the system file format. */
export function readSpssRecords(cursor: Cursor): SpssRecords {
  cursor.skip(SIGNATURE_AND_PRODUCT_BYTES)
  cursor.littleEndian = [2, 3].includes(cursor.int32())
  cursor.skip(4)
  const compression = cursor.int32()
  const weightSlot = cursor.int32()
  const rows = cursor.int32()
  const bias = cursor.float64()
  if (compression < 0 || compression > 2) throw damagedFile('SPSS', 'its compression is of no known kind')
  cursor.skip(DATE_AND_TITLE_BYTES)
  const bySlot = new Map<number, VariableRecord>()
  const extensions = new Map<number, Uint8Array>()
  let slots = 0
  for (let type = cursor.int32(); type !== RECORD.end; type = cursor.int32()) {
    if (type === RECORD.variable) {
      const variable = readVariable(cursor, slots)
      slots++
      if (variable.width !== CONTINUATION) bySlot.set(variable.slot, variable)
      checkShape(rows, bySlot.size)
    } else if (type === RECORD.valueLabels) readValueLabels(cursor, bySlot)
    else if (type === RECORD.document) cursor.skip(cursor.int32() * DOCUMENT_LINE_BYTES)
    else if (type === RECORD.extension) extensions.set(cursor.int32(), cursor.bytes(cursor.int32() * cursor.int32()))
    else throw damagedFile('SPSS', `it has a record of the unknown type ${type}`)
  }
  cursor.skip(4)
  const variables = [...bySlot.values()]
  const fits = ({ slot, width }: VariableRecord, i: number) =>
    slot + Math.max(1, Math.ceil(width / SLOT)) === (variables[i + 1]?.slot ?? slots)
  if (variables.length === 0 || !variables.every(fits))
    throw damagedFile('SPSS', 'its variables do not add up to a row')
  return {
    compression,
    rows,
    bias,
    slots,
    weight: bySlot.get(weightSlot - 1),
    variables,
    extensions,
    dataStart: cursor.position,
  }
}
