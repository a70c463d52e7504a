import * as fc from 'fast-check'
import { expect, it } from 'vitest'
import { analyse } from '../../../../src-core/analysis/analyse.ts'
import { UserError } from '../../../../src-core/contract/errors.ts'
import { textOf } from '../../../../src-core/contract/message.ts'
import { assembleColumn, chunksOf } from '../../../../src-main/engine/project/chunks.ts'
import { specFor, upTo } from '../../support/samples.ts'
import { contentsOf, read, readCells, refusal } from '../helpers.ts'
import { type SasColumn, writeSas } from '../writers/sas.ts'

const COLUMNS: SasColumn[] = [
  { name: 'wage', values: [0.1, -2363, 0, 1e-30], label: 'Hourly wage' },
  { name: 'gone', values: ['.', 'A', '_', 1] },
  { name: 'state', values: ['Zürich', '', 'Ohio', 'NA'], isText: true, width: 9 },
  { name: 'day', values: [21978, -1, 'Z', 0], format: 'YYMMDD' },
  { name: 'moment', values: [21978 * 86_400 + 37_800, '.', '.', 0], format: 'DATETIME' },
  { name: 'clock', values: [60, 61, 62, 63], format: 'TIME', width: 3 },
]

it.each([5, 8, 9])('reads the numbers, missing codes, text, dates and labels of version %i', async (version) => {
  const { table, format } = await read(writeSas({ PANEL: COLUMNS }, version))
  expect(format).toBe('sas')
  expect(contentsOf(table)).toEqual({
    wage: [0.1, -2363, 0, 1e-30],
    gone: [null, null, null, 1],
    state: ['Zürich', null, 'Ohio', 'NA'],
    day: ['date 2020-03-04', 'date 1959-12-31', null, 'date 1960-01-01'],
    moment: ['date 2020-03-04 10:30:00', null, null, 'date 1960-01-01'],
    clock: [60, 61, 62, 63],
  })
  expect(table.column('wage').label).toBe('Hourly wage')
})

it('reads long names, labels and formats', async () => {
  const label = 'The day on which the household was first interviewed'
  const column = { name: 'first_interview', label, format: 'NLDATEMDL', values: [0] }
  const { table } = await read(writeSas({ SURVEY: [column] }, 9))
  expect(table.column('first_interview')).toMatchObject({ label, kind: 'date' })
})

it('gives back every double, and takes no padding for rows', async () => {
  const number = fc.double({ min: -1e60, max: 1e60, noNaN: true }).map((value) => (Math.abs(value) < 1e-60 ? 0 : value))
  await fc.assert(
    fc.asyncProperty(fc.array(number, { minLength: 1, maxLength: 12 }), async (values) => {
      expect(await readCells(writeSas({ D: [{ name: 'x', values }] }))).toEqual({ x: values })
    }),
    { seed: 1, numRuns: 60 },
  )
})

it('asks which of several data sets is meant', async () => {
  const file = writeSas({ PEOPLE: COLUMNS, PLACES: [{ name: 'x', values: [7] }] })
  expect(await read(file)).toMatchObject({
    rows: 4,
    sheets: ['PEOPLE', 'PLACES'],
    messages: expect.stringContaining('only "PEOPLE" was read'),
  })
  expect(await readCells(file, { sheet: 'places' })).toEqual({ x: [7] })
  expect(await refusal(read(file, { sheet: 'other' }))).toMatch(/PEOPLE, PLACES/)
})

it('restores the decimals that short numbers were cut from, and no others', async () => {
  const typed = [0.1, 0.2, -12.3, 100.125]
  const cutAsIeee = (value: number) => Buffer.from(Float64Array.of(value).buffer).fill(0, 0, 4).readDoubleLE()
  const columns = [
    { name: 'three', width: 3, values: typed },
    { name: 'four', width: 4, values: typed },
    { name: 'twice', width: 5, values: typed.map(cutAsIeee) },
  ]
  expect(await readCells(writeSas({ D: columns }))).toEqual({ three: typed, four: typed, twice: typed })
})

it('finds collinearity at the precision of short numbers, which a project keeps', async () => {
  const column = (name: string, valueAt: (i: number) => number) => ({ name, width: 4, values: upTo(60).map(valueAt) })
  const { table } = await read(
    writeSas({
      D: [
        column('y', (i) => Math.sin(i * i)),
        column('g', (i) => i % 6),
        column('a', (i) => 20 + Math.sin(i)),
        column('b', (i) => 17 + Math.cos(3 * i)),
        column('gap', (i) => 3 + Math.sin(i) - Math.cos(3 * i)),
      ],
    }),
  )
  expect(analyse(table, specFor('y ~ g + a + b + gap', { methods: ['cv1'] })).collinear.map(textOf)).toEqual(['gap'])
  const [details] = chunksOf(table.column('a'), 0)
  const stored = { info: { name: 'a', kind: 'number' }, cells: new Float64Array(), levels: [] }
  expect(assembleColumn({ ...stored, details: Buffer.from(details.bytes).toString() })).toMatchObject({
    precision: 2 ** -20,
  })
})

it.each([5, 8])('refuses a file of version %i that is cut, and raises nothing else when damaged', async (version) => {
  const whole = writeSas({ PANEL: COLUMNS }, version)
  for (let length = whole.length - 1; length > 30; length -= 79) {
    expect(await refusal(read(whole.subarray(0, length)))).toMatch(/truncated/)
  }
  expect(await refusal(read(whole.subarray(0, -80)))).toMatch(/truncated/)
  for (let at = 30; at < whole.length; at += 7) {
    const outcome: unknown = await read(Buffer.from(whole).fill(0xff, at, at + 1)).catch((error: unknown) => error)
    expect(outcome instanceof Error && !(outcome instanceof UserError)).toBe(false)
  }
})

it.each([
  ['\0'.repeat(12) + '\xc2\xea\x81\x60\xb3\x14', /SAS data set \(\.sas7bdat\).*PROC EXPORT/],
  ['**COMPRESSED** **COMPRESSED**', /CPORT.*CIMPORT/],
  ['X\n\0\0\0\x03\0\x04', /R data file.*write\.csv/],
  ['ARROW1\0\0', /Feather.*Parquet/],
  ['\x89HDF\r\n\x1a\n', /HDF5/],
])('names a format that it does not read (%#)', async (start, message) => {
  expect(await refusal(read(Buffer.from(start, 'latin1')))).toMatch(message)
})
