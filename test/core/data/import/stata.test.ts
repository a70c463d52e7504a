import { describe, expect, it } from 'vitest'
import { requireNumbers } from '../../../../src-core/data/column.ts'
import { contentsOf, read, readCells, refusal } from '../helpers.ts'
import { writeStata, type StataColumn } from '../writers/stata.ts'

/** The last two values of each numeric type are the missing codes . and .z. */
const COLUMNS: StataColumn[] = [
  {
    name: 'b',
    type: 'byte',
    values: [-127, 100, 101, 127],
    label: 'Größe',
    valueLabels: { 100: 'très', [-127]: 'low' },
  },
  { name: 'i', type: 'int', values: [-32767, 32740, 32741, 32767] },
  { name: 'l', type: 'long', values: [-2147483647, 2147483620, 2147483621, 2147483647] },
  { name: 'f', type: 'float', values: [0.5, -1e10, 2 ** 127, 2 ** 127 * (1 + 26 / 4096)] },
  { name: 'd', type: 'double', values: [0.1, 8e307, 2 ** 1023, 2 ** 1023 * (1 + 26 / 4096)] },
  { name: 's', type: 7, values: ['Zürich', '', 'seven77', 'NA'] },
]

describe.each([113, 114, 115, 117, 118, 119, 120, 121])('release %i', (release) => {
  it.each([true, false])('gives every type, missing code and label (little-endian: %s)', async (littleEndian) => {
    const long: StataColumn[] =
      release < 117 ? [] : [{ name: 'long', type: 'strL', values: ['é'.repeat(3000), '', 'a', 'a'] }]
    const { table } = await read(writeStata([...COLUMNS, ...long], release, littleEndian))
    expect(contentsOf(table)).toEqual({
      b: [-127, 100, null, null],
      i: [-32767, 32740, null, null],
      l: [-2147483647, 2147483620, null, null],
      f: [0.5, -1e10, null, null],
      d: [0.1, 8e307, null, null],
      s: ['Zürich', null, 'seven77', 'NA'],
      ...(long.length > 0 && { long: ['é'.repeat(3000), null, 'a', 'a'] }),
    })
    expect(table.column('b')).toMatchObject({ label: 'Größe', valueLabels: { 100: 'très', '-127': 'low' } })
  })

  it('is refused wherever it is cut', async () => {
    const whole = writeStata(COLUMNS.slice(1), release)
    for (let length = whole.length - 1; length > 12; length -= 37) {
      expect(await refusal(read(whole.subarray(0, length)))).toMatch(/Stata file is truncated/)
    }
  })
})

describe.each([108, 110, 111])('release %i', (release) => {
  it.each([true, false])('has only one missing code (little-endian: %s)', async (littleEndian) => {
    const { table } = await read(writeStata(COLUMNS, release, littleEndian))
    expect(contentsOf(table)).toEqual({
      b: [-127, 100, 101, null],
      i: [-32767, 32740, 32741, null],
      l: [-2147483647, 2147483620, 2147483621, null],
      f: [0.5, -1e10, null, null],
      d: [0.1, 8e307, null, null],
      s: ['Zürich', null, 'seven77', 'NA'],
    })
    expect(table.column('b')).toMatchObject({ label: 'Größe', valueLabels: { 100: 'très', '-127': 'low' } })
  })
})

it.each([120, 121])('leaves out the alias variables of release %i with a note', async (release) => {
  const file = writeStata([COLUMNS[5], { name: 'linked', type: 'alias', values: [] }, COLUMNS[0]], release)
  const { table, messages } = await read(file)
  expect(contentsOf(table)).toEqual({ s: ['Zürich', null, 'seven77', 'NA'], b: [-127, 100, null, null] })
  expect(messages).toMatch(/alias variables.*: linked/)
})

it.each([2, 3])('finds the long strings of release 119 when %i bytes give their variable', async (keyWidth) => {
  // haven writes two. Read as three, its key of row 256 is that of row 1.
  const values = Array.from({ length: 300 }, (_, row) => `row ${row + 1}`)
  for (const littleEndian of [true, false]) {
    const file = writeStata([{ name: 'note', type: 'strL', values }], 119, littleEndian, keyWidth)
    expect(await readCells(file)).toEqual({ note: values })
  }
})

it('reads dates and labels periods', async () => {
  const clock = Date.UTC(2020, 2, 4, 10, 30) - Date.UTC(1960, 0, 1)
  const { table } = await read(
    writeStata([
      { name: 'day', type: 'long', format: '%tdDD/NN/CCYY', values: [21978] },
      { name: 'old', type: 'long', format: '%d', values: [-1] },
      { name: 'clock', type: 'double', format: '%tc', values: [clock] },
      { name: 'leap', type: 'double', format: '%tC', values: [clock + 27_000] },
      { name: 'quarter', type: 'int', format: '%tq', values: [-1] },
    ]),
  )
  const moment = ['date 2020-03-04 10:30:00']
  expect(contentsOf(table)).toEqual({
    day: ['date 2020-03-04'],
    old: ['date 1959-12-31'],
    clock: moment,
    leap: moment,
    quarter: [-1],
  })
  expect(table.column('quarter')).toMatchObject({ valueLabels: { '-1': '1959q4' } })
})

it('keeps numbers stored as text as text, until asked, and takes further missing codes', async () => {
  const file = writeStata([
    { name: 'age', type: 3, values: ['31', '45'] },
    { name: 'wage', type: 'float', values: [-9.9, 2] },
  ])
  const { table } = await read(file)
  expect(await refusal(() => requireNumbers(table.column('age')))).toMatch(/--kind 'age=number'/)
  expect(await readCells(file, { kinds: { age: 'number' }, missing: ['-9.9'] })).toEqual({
    age: [31, 45],
    wage: [null, 2],
  })
})

it('names the remedy for other releases, and refuses an impossible row count at once', async () => {
  expect(await refusal(read(writeStata(COLUMNS, 105)))).toMatch(/format 105.*saveold/)
  const file = writeStata(COLUMNS, 115)
  file.writeUInt32LE(99_000_000, 6)
  expect(await refusal(read(file))).toMatch(/truncated/)
  file.writeUInt32LE(2_000_000_000, 6)
  expect(await refusal(read(file))).toMatch(/more than 100,000,000 rows/)
})
