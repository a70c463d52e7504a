import { unzipSync, zipSync } from 'fflate'
import { describe, expect, it } from 'vitest'
import { read, readCells, refusal } from '../helpers.ts'
import { writeWorkbook } from '../writers/workbook.ts'

const formatted = (v: number, z: string) => ({ t: 'n', v, z })
const small = writeWorkbook({ Data: [['x'], [1234]] })

describe.each(['xlsx', 'xls'] as const)('.%s', (bookType) => {
  it('finds the table between titles and notes, with each kind of cell', async () => {
    const rows = [
      ['Wages by state'],
      [],
      [null, ' state ', 'zip', 'day', 'wage', 'union', 'share'],
      [null, 'Zürich', formatted(501, '00000'), formatted(43894, 'dd/mm/yyyy'), 1.234, true, formatted(0.125, '0%')],
      [],
      [null, 'Ohio ', formatted(10001, '00000'), formatted(43894.4375, 'm/d/yy h:mm'), '.', false, { t: 'e', v: 42 }],
      [null, 'Iowa', '00601', '2020-03-25', '2.5', null, 1],
      [null, 'Total', null, null, 3.734],
      [null, 'Figures are', null, null, 'provisional'],
    ]
    expect(await readCells(writeWorkbook({ Data: rows }, bookType))).toEqual({
      state: ['Zürich', 'Ohio', 'Iowa'],
      zip: ['00501', '10001', '00601'],
      day: ['date 2020-03-04', 'date 2020-03-04 10:30:00', 'date 2020-03-25'],
      wage: [1.234, null, 2.5],
      union: [1, 0, null],
      share: [0.125, null, 1],
    })
  })

  it('takes the first sheet with data, or the one asked for', async () => {
    const file = writeWorkbook({ Empty: [], First: [['a'], [1]], Größe: [['b'], [2]] }, bookType)
    expect(await read(file)).toMatchObject({
      names: ['a'],
      sheets: ['Empty', 'First', 'Größe'],
      detected: { sheet: 'First' },
    })
    expect(await readCells(file, { sheet: 'Größe' })).toEqual({ b: [2] })
    expect(await refusal(read(file, { sheet: 'Other' }))).toMatch(/Use one of: Empty, First, Größe/)
  })

  it('knows the 1904 date system, and fills cells merged downwards', async () => {
    const rows = [
      ['state', 'day'],
      ['Ohio', formatted(42432, 'yyyy-mm-dd')],
      [null, formatted(42433, 'yyyy-mm-dd')],
    ]
    const file = writeWorkbook({ Data: rows }, bookType, (book) => {
      book.Workbook = { WBProps: { date1904: true } }
      book.Sheets.Data['!merges'] = [{ s: { r: 1, c: 0 }, e: { r: 2, c: 0 } }]
    })
    expect(await readCells(file)).toEqual({ state: ['Ohio', 'Ohio'], day: ['date 2020-03-04', 'date 2020-03-05'] })
  })

  it('is refused wherever it is cut', async () => {
    const whole = writeWorkbook({ Data: Array.from({ length: 600 }, (_, row) => [row || 'x']) }, bookType)
    for (let length = 600; length < whole.length - 512; length += 512) {
      expect(await refusal(read(whole.subarray(0, length)))).toMatch(/truncated/)
    }
  })
})

it('passes over a cover sheet', async () => {
  const file = writeWorkbook({
    About: [['Wages'], ['Confidential']],
    Data: [
      ['x', 'y'],
      [1, 2],
    ],
  })
  expect(await readCells(file)).toEqual({ x: [1], y: [2] })
})

it('names error cells, and formulas without a result', async () => {
  const { messages } = await read(
    writeWorkbook({
      Data: [
        ['x', 'y'],
        [1, { t: 'n', f: 'A2*2' }],
        [{ t: 'e', v: 7 }, 1],
        [3, 1],
      ],
    }),
  )
  expect(messages).toMatch(/"#DIV\/0!" in row 2/)
  expect(messages).toMatch(/1 formula with no saved result/)
})

it.each([1.23456789012345e17, -1.23456789012345e17])('warns that the sheet has already rounded %d', async (id) => {
  expect((await read(writeWorkbook({ Data: [['id'], [id]] }))).messages).toMatch(/more than 15 digits/)
})

it('notices a changed byte', async () => {
  const stored = Buffer.from(zipSync(unzipSync(small), { level: 0 }))
  stored.write('9', stored.indexOf('<v>1234') + 3)
  expect(await refusal(read(stored))).toMatch(/checksum/)
})

it('refuses a workbook that unzips past the limit, and a zip that is none', async () => {
  const inflated = Buffer.from(zipSync({ 'xl/workbook.xml': [new Uint8Array(10), { level: 0 }] }))
  inflated.writeUInt32LE(2e9, inflated.indexOf('PK\x01\x02') + 24)
  expect(await refusal(read(inflated))).toMatch(/more than 500 MB/)
  expect(await refusal(read(zipSync({ 'data.csv': Buffer.from('x\n1\n') })))).toMatch(/Unzip it/)
})
