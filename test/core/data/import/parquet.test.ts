import { parquetWriteBuffer } from 'hyparquet-writer'
import { expect, it } from 'vitest'
import { read, readCells, refusal } from '../helpers.ts'

const file = new Uint8Array(
  parquetWriteBuffer({
    rowGroupSize: 2,
    columnData: [
      { name: 'wage', type: 'DOUBLE', data: [1.5, null, NaN] },
      { name: 'year', type: 'INT64', data: [2000n, -1n, null] },
      { name: 'id', type: 'INT64', data: [5n, 123456789012345678n, 123456789012345679n] },
      { name: 'union', type: 'BOOLEAN', data: [true, null, false] },
      { name: 'state', type: 'STRING', data: ['Zürich', null, 'Zürich'] },
      { name: 'when', type: 'TIMESTAMP', data: [new Date('2020-03-04T10:30Z'), null, new Date('1960-01-01')] },
    ],
  }),
)

it('reads each type across row groups, and keeps long identifiers whole', async () => {
  expect(await readCells(file)).toEqual({
    wage: [1.5, null, null],
    year: [2000, -1, null],
    id: ['5', '123456789012345678', '123456789012345679'],
    union: [1, null, 0],
    state: ['Zürich', null, 'Zürich'],
    when: ['date 2020-03-04 10:30:00', null, 'date 1960-01-01'],
  })
})

it('reads days and decimals, and leaves out nested columns with a note', async () => {
  const wide = {
    type: 'FIXED_LEN_BYTE_ARRAY',
    type_length: 9,
    converted_type: 'DECIMAL',
    precision: 20,
    scale: 0,
  } as const
  const typed = parquetWriteBuffer({
    schema: [
      { name: 'root', num_children: 5 },
      { name: 'day', type: 'INT32', converted_type: 'DATE', repetition_type: 'REQUIRED' },
      { name: 'price', type: 'INT32', converted_type: 'DECIMAL', precision: 6, scale: 2, repetition_type: 'REQUIRED' },
      { name: 'count', ...wide, repetition_type: 'REQUIRED' },
      { name: 'id', ...wide, repetition_type: 'REQUIRED' },
      { name: 'address', num_children: 1, repetition_type: 'REQUIRED' },
      { name: 'zip', type: 'INT32', repetition_type: 'REQUIRED' },
    ],
    columnData: [
      { name: 'day', data: [new Date('2020-03-04')] },
      { name: 'price', data: [1234n] },
      { name: 'count', data: [-7n] },
      { name: 'id', data: [123456789012345679n] },
      { name: 'address', data: [{ zip: 1 }] },
    ],
  })
  const bytes = new Uint8Array(typed)
  expect(await readCells(bytes)).toEqual({
    day: ['date 2020-03-04'],
    price: [12.34],
    count: [-7],
    id: ['123456789012345679'],
  })
  expect((await read(bytes)).messages).toMatch(/lists or records: address/)
})

it('refuses a truncated or damaged file', async () => {
  expect(await refusal(read(file.subarray(0, -1)))).toMatch(/truncated/)
  expect(await refusal(read(file.slice().fill(0xff, 4, 40)))).toMatch(/damaged/)
})

it('reads a decimal as the number nearest to it, and keeps long whole ones as text', async () => {
  const decimal = { converted_type: 'DECIMAL', precision: 38, scale: 18, repetition_type: 'OPTIONAL' } as const
  const wide = { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, ...decimal } as const
  const unit = 10n ** 18n
  const bytes = parquetWriteBuffer({
    schema: [
      { name: 'root', num_children: 3 },
      { name: 'amount', ...wide },
      { name: 'share', type: 'INT64', ...decimal, precision: 18 },
      { name: 'id', ...wide },
    ],
    columnData: [
      { name: 'amount', data: [2363n * unit, (-11n * unit) / 10n, null, 0n] },
      { name: 'share', data: [(57n * unit) / 100n, 1n, -unit / 10n, null] },
      { name: 'id', data: [123456789012345679n * unit, 100n * unit, 0n, null] },
    ],
  })
  expect(await readCells(new Uint8Array(bytes))).toEqual({
    amount: [2363, -1.1, null, 0],
    share: [0.57, 1e-18, -0.1, null],
    id: ['123456789012345679', '100', '0', null],
  })
})

/** A valid LZ4 block of literals alone. Of no bytes it is the single token 0, as in Arrow's files. */
function lz4Literals(bytes: Uint8Array): Uint8Array {
  const rest = bytes.length - 15
  const length = rest < 0 ? [bytes.length << 4] : [0xf0, ...Array<number>(Math.floor(rest / 255)).fill(255), rest % 255]
  return Uint8Array.from([...length, ...bytes])
}

it('reads an LZ4 column that holds only nulls', async () => {
  const bytes = parquetWriteBuffer({
    codec: 'LZ4_RAW',
    compressors: { LZ4_RAW: lz4Literals },
    columnData: [
      { name: 'x', type: 'DOUBLE', data: [1, 2] },
      { name: 'empty', type: 'DOUBLE', data: [null, null] },
    ],
  })
  expect(await readCells(new Uint8Array(bytes))).toEqual({ x: [1, 2], empty: [null, null] })
})
