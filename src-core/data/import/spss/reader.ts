import { daysFromCivil, daysFromMilliseconds } from '../../cells/date-text.ts'
import { declaredText } from '../../cells/interpret.ts'
import { dropLevels } from '../../column.ts'
import { checkShape } from '../../limits.ts'
import { CHUNK_BYTES, Cursor, truncatedFile, viewOf } from '../bytes.ts'
import { CellDecoder } from '../encoding.ts'
import { readFixedRows, type VariableReader } from '../fixed-rows.ts'
import { uniqueNames } from '../names.ts'
import type { ImportOptions } from '../options.ts'
import { TextPool } from '../text-pool.ts'
import type { ByteSource, DataReader } from '../types.ts'
import { openRows, type RowBytes } from './compression.ts'
import { readSpssRecords, SLOT } from './records.ts'
import { describeVariables, missingTest, statedEncoding, type SpssVariable } from './variables.ts'

interface RowLayout {
  readonly rows: number
  readonly rowBytes: number
  readonly littleEndian: boolean
  readonly decoder: CellDecoder
}

/** DATE, DATETIME, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE and YMDHMS. Durations stay numbers of seconds. */
const DATE_FORMATS = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41]
const EPOCH_SECONDS = daysFromCivil(1582, 10, 14) * 86_400
const SPACE = 0x20

function numberReader({ rows, rowBytes, littleEndian, decoder }: RowLayout, variable: SpssVariable): VariableReader {
  const { name, label, record } = variable
  const isMissing = missingTest(record, littleEndian)
  const values = new Float64Array(rows)
  return {
    take(block, firstRow, count) {
      const view = viewOf(block)
      for (let row = 0; row < count; row++) {
        const value = view.getFloat64(row * rowBytes + record.slot * SLOT, littleEndian)
        values[firstRow + row] = isMissing(value) ? NaN : value + 0
      }
    },
    finish() {
      if (DATE_FORMATS.includes(record.formatType)) {
        return {
          name,
          label,
          kind: 'date',
          values: values.map((seconds) => daysFromMilliseconds((seconds + EPOCH_SECONDS) * 1000)),
        }
      }
      const labels = record.valueLabels?.map(
        ([value, text]) => [viewOf(value).getFloat64(0, littleEndian), decoder.decode(text)] as const,
      )
      const valueLabels = labels && Object.fromEntries(labels.filter(([value, text]) => text && !isMissing(value)))
      return { name, label, kind: 'number', values, valueLabels }
    },
  }
}

function textReader(
  { rows, rowBytes, decoder }: RowLayout,
  { name, label, pieces, missingTexts }: SpssVariable,
): VariableReader {
  const codes = new Int32Array(rows)
  const pool = new TextPool(name)
  const cell = new Uint8Array(pieces.reduce((total, { width }) => total + width, 0))
  return {
    take(block, firstRow, count) {
      for (let row = 0; row < count; row++) {
        let end = 0
        for (const { offset, width } of pieces) {
          const start = row * rowBytes + offset
          for (let i = 0; i < width; i++) cell[end + i] = block[start + i]
          end += width
        }
        while (end > 0 && (cell[end - 1] === SPACE || cell[end - 1] === 0)) end--
        codes[firstRow + row] = pool.codeOf(cell, 0, end)
      }
    },
    finish: () => declaredText(dropLevels(pool.toColumn(codes, decoder, label), (text) => missingTexts.includes(text))),
  }
}

function countRows(next: RowBytes, rowBytes: number): number {
  let total = 0
  for (let length = 1; length > 0; total += length) {
    checkShape(total / rowBytes, 0)
    length = next(CHUNK_BYTES).length
  }
  if (total % rowBytes !== 0) throw truncatedFile('SPSS')
  return total / rowBytes
}

/** .sav files, plain or compressed, and .zsav files. */
export function openSpss(source: ByteSource, options: ImportOptions): DataReader {
  const cursor = new Cursor(source, 'SPSS')
  const records = readSpssRecords(cursor)
  const { littleEndian } = cursor
  const encoding = options.encoding ?? statedEncoding(records, littleEndian)
  const decoder = new CellDecoder(encoding)
  const variables = describeVariables(records, littleEndian, decoder)
  const { names, notes } = uniqueNames(variables.map(({ name }) => name))
  const weight = variables.find(({ record }) => record === records.weight)
  if (weight)
    notes.push({
      message: `In SPSS these data are weighted by "${weight.name}". To do the same here, choose it as the weight.`,
    })
  const rowBytes = records.slots * SLOT
  const expectedRows = records.rows >= 0 ? records.rows : countRows(openRows(source, records, littleEndian), rowBytes)
  return {
    format: 'spss',
    names,
    notes,
    detected: { ...options, encoding },
    expectedRows,
    bytesPerRow: (i) => 8 + variables[i].record.width,
    read({ columns, maxRows, onProgress }) {
      const next = openRows(source, records, littleEndian)
      const layout = { rows: Math.min(expectedRows, maxRows), rowBytes, littleEndian, decoder }
      const readers = columns.map((i) =>
        (variables[i].pieces.length > 0 ? textReader : numberReader)(layout, { ...variables[i], name: names[i] }),
      )
      const nextExactly = (length: number) => {
        const block = next(length)
        if (block.length < length) throw truncatedFile('SPSS')
        return block
      }
      return {
        rows: layout.rows,
        columns: readFixedRows(layout, nextExactly, readers, onProgress),
        notes: decoder.notes(),
      }
    },
  }
}
