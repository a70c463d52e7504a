import { deflateSync } from 'node:zlib'
import { binaryFields, join, padded, type Parts } from './binary.ts'

export interface SpssColumn {
  name: string
  /** Of a string; absent for a number. */
  width?: number
  values: (number | string | null)[]
  label?: string
  formatType?: number
  missing?: (number | string)[]
  /** The first two missing values are the ends of a range. */
  range?: boolean
  valueLabels?: Record<number, string>
}

export interface SpssSettings {
  compression?: 0 | 1 | 2
  littleEndian?: boolean
  statesRows?: boolean
  weightSlot?: number
}

const SPACE = 0x20
const BIAS = 100
const ZLIB_BLOCK = 100
const roundUp = (length: number, multiple: number) => Math.ceil(length / multiple) * multiple

function segmentWidths(width = 0): number[] {
  const count = width > 255 ? Math.ceil(width / 252) : 1
  return Array.from({ length: count }, (_, i) => (i < count - 1 ? 255 : width - 252 * i))
}

function chunks(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size))
}

export function writeSpss(columns: SpssColumn[], settings: SpssSettings = {}): Buffer {
  const { compression = 1, littleEndian = true, statesRows = true, weightSlot = 0 } = settings
  const { integer, double } = binaryFields(littleEndian)
  const ints = (...values: number[]) => values.map((value) => integer(value, 4))
  const slotOf = (value: number | string) => (typeof value === 'number' ? double(value) : padded(value, 8, SPACE))
  const extension = (subtype: number, content: string) => [ints(7, subtype, 1, Buffer.byteLength(content)), content]
  const rows = columns[0].values.length

  const variables: Parts[] = []
  const labelRecords: Parts[] = []
  columns.forEach(({ width, label, formatType = 5, missing = [], range, valueLabels }, i) => {
    if (valueLabels) {
      const entries = Object.entries(valueLabels).map(([value, text]) => {
        const length = Buffer.byteLength(text)
        return [double(Number(value)), padded([integer(length, 1), text], roundUp(length + 1, 8))]
      })
      labelRecords.push(ints(3, entries.length), entries, ints(4, 1, variables.length + 1))
    }
    segmentWidths(width).forEach((segment, part) => {
      const labelField = label
        ? [ints(Buffer.byteLength(label)), padded(label, roundUp(Buffer.byteLength(label), 4))]
        : []
      const counts = ints(2, segment, label ? 1 : 0, range ? -missing.length : missing.length, formatType << 16, 0)
      variables.push([counts, padded(`V${i}${part || ''}`, 8, SPACE), labelField, missing.map(slotOf)])
      for (let left = segment - 8; left > 0; left -= 8) variables.push([ints(2, -1, 0, 0, 0, 0), Buffer.alloc(8)])
    })
  })
  const dictionary = join(
    padded(compression === 2 ? '$FL3' : '$FL2', 64, SPACE),
    ints(2, variables.length, compression, weightSlot, statesRows ? rows : -1),
    double(BIAS),
    Buffer.alloc(84, SPACE),
    variables,
    labelRecords,
    [ints(6, 1), padded('A document', 80, SPACE)],
    extension(13, columns.map(({ name }, i) => `V${i}=${name}`).join('\t')),
    extension(14, columns.map(({ width = 0 }, i) => (width > 255 ? `V${i}=${width}\0\t` : '')).join('')),
    extension(20, 'UTF-8'),
    ints(999, 0),
  )

  const slotsOf = ({ width, values }: SpssColumn, row: number): [code: number, bytes: Buffer][] => {
    const value = values[row]
    if (value === null) return [[255, double(-Number.MAX_VALUE)]]
    if (typeof value === 'number')
      return [[Number.isInteger(value) && Math.abs(value) < BIAS ? value + BIAS : 253, double(value)]]
    const pieces = segmentWidths(width).map((segment, i) =>
      padded(Buffer.from(value).subarray(255 * i, 255 * (i + 1)), roundUp(segment, 8), SPACE),
    )
    return chunks(join(pieces), 8).map((bytes) => [bytes.every((byte) => byte === SPACE) ? 254 : 253, bytes])
  }
  const slots = Array.from({ length: rows }, (_, row) => columns.flatMap((column) => slotsOf(column, row))).flat()
  if (compression === 0)
    return join(
      dictionary,
      slots.map(([, bytes]) => bytes),
    )

  const groups = Array.from({ length: Math.ceil(slots.length / 8) }, (_, i) => slots.slice(8 * i, 8 * i + 8))
  const coded = join(
    groups.map((group) => [
      padded(
        Uint8Array.from(group, ([code]) => code),
        8,
      ),
      group.flatMap(([code, bytes]) => (code === 253 ? bytes : [])),
    ]),
  )
  if (compression === 1) return join(dictionary, coded)

  const blocks = chunks(coded, ZLIB_BLOCK)
  const packed = blocks.map((block) => deflateSync(block))
  const startOf = (i: number) => dictionary.length + 24 + join(packed.slice(0, i)).length
  const longs = (...values: number[]) => values.map((value) => integer(value, 8))
  const entries = blocks.map((block, i) => [
    longs(dictionary.length + i * ZLIB_BLOCK, startOf(i)),
    ints(block.length, packed[i].length),
  ])
  const header = longs(dictionary.length, startOf(blocks.length), 24 * (blocks.length + 1))
  return join(dictionary, header, packed, longs(-BIAS, 0), ints(ZLIB_BLOCK, blocks.length), entries)
}
