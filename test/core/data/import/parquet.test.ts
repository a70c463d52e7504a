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
