import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate'
import { CFB } from '@e965/xlsx'
import { describe, expect, it } from 'vitest'
import { changeKind } from '../../../../src-core/data/cells/change-kind.ts'
import { tidyText } from '../../../../src-core/data/cells/tidy-text.ts'
import { lookAlikeGroups } from '../../../../src-core/data/look-alikes.ts'
import { applySteps } from '../../../../src-core/data/steps.ts'
import type { TextColumn } from '../../../../src-core/data/table.ts'
import { cellsOf, columnOf, read, readCells, refusal, type Cells } from '../helpers.ts'
import { FORMATS, toCsv } from '../writers/tables.ts'
import { writeWorkbook } from '../writers/workbook.ts'

const rowsOf = (cells: Cells) => [['x', 'n'], ...cells.map((cell, row) => [cell, row % 2])]
const repeat = (cells: string[], times: number) => Array.from({ length: times }, () => cells).flat()

describe.each(FORMATS)('names in %s', (_, write) => {
  it('are one if they differ invisibly, and a filter finds them by any spelling', async () => {
    const spellings = ['São Paulo', 'São\u00a0Paulo', 'Sa\u0303o  Paulo', 'São Pau\u200blo\u200e', 'São Pau\u00adlo']
    const { table } = await read(write(rowsOf([...spellings, 'Rio'])))
    expect(table.column('x')).toMatchObject({ levels: ['São Paulo', 'Rio'] })
    for (const spelling of spellings) {
      const { keep = [] } = applySteps(table, [{ type: 'filter', expression: `x == "${spelling}"` }])
      expect([...keep]).toEqual([1, 1, 1, 1, 1, 0])
    }
  })

  it('are pointed out if they differ in case or punctuation, and merged on request', async () => {
    const content = write(rowsOf(['ST LOUIS', 'St. Louis', 'St. Louis', 'Reno']))
    const { table, notes } = await read(content)
    expect(table.column('x')).toMatchObject({ levels: ['ST LOUIS', 'St. Louis', 'Reno'] })
    expect(notes[0].message).toMatch(/"St. Louis" and "ST LOUIS".*--merge-names x/)
    expect((await readCells(content, notes[0].choices?.[0].options)).x).toEqual([...repeat(['St. Louis'], 3), 'Reno'])
    const merged = applySteps(table, [{ type: 'kind', column: 'x', kind: 'text', mergeNames: true }])
    expect(merged.column('x')).toMatchObject({ levels: ['St. Louis', 'Reno'] })
    expect(await refusal(read(content, { mergeNames: ['X'] }))).toMatch(/no column named "X"/)
  })
})

it('sees one name through accents, wide letters and markup', () => {
  const names = ['Zürich', 'ZURICH', 'Ｚｕｒｉｃｈ', '<b>Zürich</b>', '**Zürich**', '\x1b[31mZürich\x1b[0m', 'Zü\nrich']
  expect(lookAlikeGroups(columnOf('x', names) as TextColumn)).toEqual([names])
})

it('keeps apart what signs and digits tell apart, and the joiners that a script needs', () => {
  const different = ['A', 'A-', 'A+', 'C', 'C#', '<5', '>5', 'q1.1', 'q11', 't-1', 't1', 'ward 1 2', 'ward 12']
  expect(lookAlikeGroups(columnOf('x', different) as TextColumn)).toEqual([])
  expect(tidyText('می\u200cرود')).toBe('می\u200cرود')
})

describe('codes that are equal as numbers', () => {
  const items = Array.from({ length: 11 }, (_, i) => `1.${i + 1}`)

  it.each([
    [repeat(['1', '1,1', '1,10', '2,3'], 3)],
    [repeat(['1.1', '1.10', '1.2', '1.20', '2.1'], 4)],
    [items],
    [['01', '1', '2', '-9']],
    [[...repeat(['3', '4'], 600), ...repeat(['1.1', '1.10'], 2)]],
  ])('stay distinct (%#)', async (cells) => {
    expect((await readCells(toCsv(rowsOf(cells)))).x).toEqual(cells)
  })

  it.each([
    [['1.1', '1.10', '2.5', '3.2']],
    [repeat(['1.1', '1.10', '0.5', '-2.25'], 3)],
    [repeat(['1.10', '1.20'], 3)],
  ])('are told from measurements (%#)', async (cells) => {
    const { table, messages } = await read(toCsv(rowsOf(cells)))
    expect([cellsOf(table.column('x')), messages]).toEqual([cells.map(Number), ''])
  })

  it('are asked about when they could be either', async () => {
    const { table, messages } = await read(toCsv(rowsOf(repeat(['250.1', '250.10', '250.01'], 3))))
    expect([table.column('x').kind, messages]).toEqual(['number', expect.stringContaining('were read as one number')])
  })
})

describe('a letter after a number', () => {
  it.each([[['12', '12 b', '14']], [['1.5 s', '2.5 s']]])('is no flag in %j', async (cells) => {
    expect((await readCells(toCsv(rowsOf(cells)))).x).toEqual(cells)
  })

  it('loses no number when the column is made numeric', async () => {
    expect((await readCells(toCsv(rowsOf(['12', '12 b'])), { kinds: { x: 'number' } })).x).toEqual([12, 12])
    expect(cellsOf(changeKind(columnOf('x', ['11.98 p', ': c']), 'number'))).toEqual([11.98, null])
  })
})

describe.each([27, 30, 31, 36, 55, 57, 58, 71, 81])("Excel's built-in format %i", (id) => {
  const sheets = { Data: [['day', 'time'], [43894, 0.5].map((v) => ({ t: 'n', v, z: 'd-mmm-yy' }))] }
  const expected = { day: ['date 2020-03-04'], time: [0.5] }
  const WRITTEN_ID = 15

  it('is a date in .xlsx', async () => {
    const parts = unzipSync(writeWorkbook(sheets))
    const styles = strFromU8(parts['xl/styles.xml']).replace(/<numFmts.*<\/numFmts>/, '')
    expect(styles).toContain(`numFmtId="${WRITTEN_ID}"`)
    parts['xl/styles.xml'] = strToU8(styles.replace(`numFmtId="${WRITTEN_ID}"`, `numFmtId="${id}"`))
    expect(await readCells(zipSync(parts))).toEqual(expected)
  })

  it('is a date in .xls', async () => {
    const file = CFB.read(writeWorkbook(sheets, 'xls'), { type: 'buffer' })
    const stream = CFB.find(file, '/Workbook')
    stream.content = Buffer.from(stream.content)
    const style = stream.content.indexOf(Buffer.from([0xe0, 0, 20, 0, 0, 0, WRITTEN_ID, 0]))
    expect(style).toBeGreaterThan(0)
    stream.content[style + 6] = id
    expect(await readCells(CFB.write(file, { type: 'buffer' }))).toEqual(expected)
  })
})
