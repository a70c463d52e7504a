import { describe, expect, it } from 'vitest'
import { contentsOf, read, readCells, refusal } from '../helpers.ts'
import { FORMATS, PANEL, PANEL_NAMES, toCsv, type Row } from '../writers/tables.ts'

const WIDE: Row[] = [
  ['Iowa', 10.5, 11, 35, 36],
  ['Ohio', 12, 12.5, 38, 37],
  ['Utah', 9, 9.75, 40, 41],
]
const alone = (text: string): Row => [text, null, null, null, null]

describe.each(FORMATS)('in %s', (_, write) => {
  it.each<[Row]>([
    [['(1)', '(2)', '(3)', '(4)', '(5)']],
    [[null, null, '[1]', '[2]', '(3)=(1)+(2)']],
    [['A', 'B', 1, 2, 3]],
    [[1, 2, 3, 4, 5]],
    [[-1, -2, -3, -4, -5]],
    [[null, null, null, 'EUR', 'hours']],
    [PANEL_NAMES],
  ])('the row %j under the names is left out, and can be put back', async (row) => {
    const content = write([PANEL_NAMES, row, ...PANEL])
    const { table, notes } = await read(content)
    expect(contentsOf(table)).toEqual(await readCells(write([PANEL_NAMES, ...PANEL])))
    expect(notes[0].rows).toMatchObject({ leftOut: true, listed: [{ line: 2 }] })
    expect((await read(content, { keepRows: [2] })).rows).toBe(PANEL.length + 1)
  })

  it('column numbers raise a doubt when the line of the names is given', async () => {
    const { rows, messages } = await read(write([PANEL_NAMES, ['(1)', '(2)', '(3)', '(4)', '(5)'], ...PANEL]), {
      headerRow: 1,
    })
    expect([rows, messages]).toEqual([PANEL.length + 1, expect.stringContaining('--drop-rows 2')])
  })

  it.each<[Row, Row]>([
    [
      ['state', 'wage', null, 'hours', null],
      [null, 2001, 2002, 2001, 2002],
    ],
    [
      ['state', 'wage', 'wage', 'hours', 'hours'],
      ['state', 2001, 2002, 2001, 2002],
    ],
    [
      [null, 'wage', null, 'hours', null],
      ['state', 2001, 2002, 2001, 2002],
    ],
  ])('years under %j join the names', async (upper, lower) => {
    expect(await read(write([upper, lower, ...WIDE]))).toMatchObject({
      rows: 3,
      names: ['state', 'wage_2001', 'wage_2002', 'hours_2001', 'hours_2002'],
    })
  })

  it.each<[Row]>([
    [['Alaska', 2000, null, ':', ':']],
    [['Maine', null, 'Suppressed', 'Suppressed', '(D)']],
    [['Alaska', null, 'pending', 'late', 'lost']],
    [['Maine', null, null, 'refused', 'refused']],
    [['Maine', 2000, 1, 2, 3]],
    [alone('Maine')],
  ])('the row %j is data, at the start, after a gap and at the end', async (row) => {
    expect((await read(write([PANEL_NAMES, row, ...PANEL]))).rows).toBe(PANEL.length + 1)
    expect((await read(write([PANEL_NAMES, ...PANEL.toSpliced(6, 0, [], row), row]))).rows).toBe(PANEL.length + 2)
  })

  it('a firm whose name starts like a remark is data', async () => {
    expect((await read(write([PANEL_NAMES, ...PANEL, alone('Source Energy')]))).rows).toBe(PANEL.length + 1)
  })

  it('a legend of flags is a footer', async () => {
    const legend = [
      alone('Special value:'),
      [':', 'not available', null, null, null],
      ['p', 'provisional', null, null, null],
    ]
    const { rows, messages } = await read(write([PANEL_NAMES, ...PANEL, ...legend]))
    expect([rows, messages]).toEqual([PANEL.length, expect.stringContaining('--keep-rows 50:52')])
  })
})

describe('downloads from agencies', () => {
  it('CDC WONDER: totals in a column of notes, suppressed cells, and a footer longer than the table', async () => {
    const table = toCsv(
      [
        ['Notes', 'State', 'Year', 'Deaths', 'Crude Rate'],
        [null, 'Iowa', 2001, 'Suppressed', 'Suppressed'],
        [null, 'Iowa', 2002, 15, '0.5 (Unreliable)'],
        ['Total', 'Iowa', null, 22, 0.4],
        [null, 'Ohio', 2001, 120, 1.1],
        [null, 'Ohio', 2002, 131, 'Unreliable'],
        ['Total', 'Ohio', null, 251, 1.1],
        ['Total', null, null, 273, 0.9],
      ],
      '\t',
    )
    const footer = `"---"\n"Dataset: Deaths, 2001-2002"\n${'"Help, with commas, goes on."\n'.repeat(60)}Caveats:\n"1. Rates."\n`
    expect(await readCells(table + footer)).toMatchObject({
      State: ['Iowa', 'Iowa', 'Ohio', 'Ohio'],
      Deaths: [null, 15, 120, 131],
      'Crude Rate': [null, 0.5, 1.1, null],
    })
  })

  it('BEA: titles, the nation above its states and regions, and unquoted footnotes', async () => {
    const lines = [
      'Personal income by state',
      'Millions of dollars',
      'GeoFips,GeoName,2021,2022,2023',
      '00000,United States *,100123.4,110456.7,(NA)',
      '19000,Iowa,20100.1,22000.2,(D)',
      '39000,Ohio,40003.1,44050.3,45000',
      '48000,Texas,30010.1,33400.1,34000',
      '49000,Utah,10010.1,11006.1,12000',
      '93000,North,60103.2,66050.5,67000',
      '95000,South,40020.2,44406.2,46000',
      'Legend / Footnotes:',
      '(D) Not shown, to avoid disclosure',
      'Last updated: March 29, 2024.',
    ]
    const { table, messages } = await read(`${lines.join('\n')}\n`)
    expect(contentsOf(table)).toMatchObject({ 2023: [null, 45000, 34000, 12000, 67000, 46000] })
    expect(messages).toMatch(/some of the rows that remain are totals too/)
  })

  it('Eurostat: years that count down, and flags', async () => {
    const content =
      'unit,geo\\time\t2021 \t2020 \t2019 \nPC,AT\t11.98 p\t: c\t7.5 \nPC,BE\t3.25 ep\t4.5 b\t: \nPC,DE\t1 p\t2 \t3 \n'
    const { table, messages } = await read(content)
    expect(contentsOf(table)).toMatchObject({ 2021: [11.98, 3.25, 1], 2020: [null, 4.5, 2], 2019: [7.5, null, 3] })
    expect(messages).toMatch(/the number was kept and its flag left out in 3 cells \("11.98 p"/)
    expect(messages).toMatch(/read as missing in 1 cell \(": c"\)/)
  })

  it('a footer does not hide a row that was cut short', async () => {
    const table = toCsv([PANEL_NAMES, ...PANEL])
    expect(await refusal(read(`${table}Utah,2007\nSource: survey\n`))).toMatch(/Line 50 has only 2 cells/)
    expect(await refusal(read(`${table}New York,2007\nSource: survey\n`))).toMatch(/Line 50 has only 2 cells/)
    expect(await refusal(read(`${table}# more\nNew York,2007`))).toMatch(/truncated/)
  })
})

it.each([
  ['g,y\nOhio,1\nIo\0wa,2\n', 3],
  ['g,y\n"two\nli\0nes",1\n', 3],
  [`g,y\n${'Ohio and others,1\n'.repeat(70_000)}Iowa\0,2\n`, 70_002],
])('names the line of a stray NUL (%#)', async (content, line) => {
  expect(await refusal(read(content))).toContain(`Line ${line} holds a NUL`)
})
