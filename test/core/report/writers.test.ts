import { read, utils } from '@e965/xlsx'
import { strFromU8, unzipSync } from 'fflate'
import { describe, expect, it } from 'vitest'
import { toClipboard } from '../../../src-core/report/writers/clipboard.ts'
import { toCsv } from '../../../src-core/report/writers/csv.ts'
import { toDocx } from '../../../src-core/report/writers/docx.ts'
import { drawsToCsv } from '../../../src-core/report/writers/draws.ts'
import { displayWidth } from '../../../src-core/report/writers/width.ts'
import {
  columnWidths,
  PAGE_WRAPPING,
  splitColumns,
  splitRows,
  totalWidth,
} from '../../../src-core/report/writers/layout.ts'
import { toText } from '../../../src-core/report/writers/text.ts'
import { gridTable, HOSTILE, namesTable } from './tables.ts'

const sheetOf = (text) => read(new TextEncoder().encode(text), { type: 'array' }).Sheets.Sheet1
const rowsOf = (sheet) => utils.sheet_to_json(sheet, { header: 1 })

describe('CSV', () => {
  it('opens in a spreadsheet with exact numbers, whole names and no formula', () => {
    const names = [HOSTILE, 'Größe', '+1+1', '-a', '@SUM(A1)', ' =1', 'a,"b";c']
    const csv = toCsv([namesTable(names)])
    const sheet = sheetOf(csv)
    expect(csv.startsWith('\ufeffname,value\r\n')).toBe(true)
    expect(rowsOf(sheet).slice(1)).toEqual(
      [`'${HOSTILE}`, 'Größe', "'+1+1", "'-a", "'@SUM(A1)", "' =1", 'a,"b";c'].map((name) => [name, -1 / 3]),
    )
    expect(Object.values(sheet).filter((cell) => cell.f)).toEqual([])
  })

  it('uses semicolons with decimal commas, and leaves the points in text alone', () => {
    expect(toCsv([namesTable(['a.b'])], true)).toBe('\ufeffname;value\r\na.b;-0,3333333333333333\r\n')
  })

  it.each([false, true])(
    'quotes a semicolon and a comma whichever separates the fields (decimal comma: %s)',
    (comma) => {
      const [, ...lines] = toCsv([namesTable(['a;b', 'a,b', 'a b'])], comma)
        .trimEnd()
        .split('\r\n')
      const value = comma ? ';-0,3333333333333333' : ',-0.3333333333333333'
      expect(lines).toEqual(['"a;b"', '"a,b"', 'a b'].map((name) => name + value))
    },
  )

  it('gives several tables their titles, in lines of equal length', () => {
    const lines = toCsv([namesTable(['a']), gridTable(1, 3)])
      .trimEnd()
      .split('\r\n')
    expect(lines[0]).toBe('\ufeffNames,,,')
    expect(new Set(lines.map((line) => line.split(',').length))).toEqual(new Set([4]))
  })

  it('writes every draw once across chunks', () => {
    const statistic = Float64Array.from({ length: 25_001 }, (_, i) => i / 7)
    const lines = [...drawsToCsv({ statistic, estimate: statistic })].join('').trimEnd().split('\r\n')
    expect(lines[0]).toBe('\ufeffdraw,statistic,estimate')
    expect(lines.slice(1).map((line) => Number(line.split(',')[1]))).toEqual([...statistic])
  })
})

describe('the clipboard', () => {
  const { html, text } = toClipboard([namesTable([HOSTILE, 'tab\there\nand line'])])

  it('escapes HTML, and tells Excel which cells are text', () => {
    expect(html).toContain(`mso-number-format:'\\@'">&#8288;=cap_% &amp; &lt;b&gt;#1</td>`)
    expect(html).toContain(`mso-number-format:'\\@'">(0.120)</td>`)
    expect(html).toContain(`mso-number-format:'0\\.000'">-0.333</td>`)
  })

  it('keeps the text rectangular and free of formulas', () => {
    expect(text.split('\n').slice(2, 4)).toEqual([`'${HOSTILE}\t-0.333\t(0.120)`, 'tab here and line\t-0.333\t(0.120)'])
  })
})

it('Word gets a real table, with names as text and no character that XML forbids', async () => {
  const files = unzipSync(await toDocx([namesTable([HOSTILE, 'Größe', 'bell\u0007'])], HOSTILE))
  const body = strFromU8(files['word/document.xml'])
  expect(body.match(/<w:tr>/g)).toHaveLength(4)
  for (const text of ['=cap_% &amp; &lt;b&gt;#1', 'Größe', '−0.333', '<w:tblHeader']) expect(body).toContain(text)
  expect(body).not.toContain('\u0007')
  expect(strFromU8(files['docProps/core.xml'])).not.toContain('<b>')
})

it('terminal text aligns wide characters and passes no escape codes', () => {
  const text = toText([namesTable(['学校', 'Gro\u0308ße', '\u001b[2Jwipe'])])
  const rows = text.split('\n').filter((line) => line.includes('-0.333'))
  expect(rows).toHaveLength(3)
  expect(new Set(rows.map(displayWidth)).size).toBe(1)
  expect(text).not.toContain('\u001b')
})

describe('tables larger than a page', () => {
  it('are split by column with nothing lost', () => {
    const table = gridTable(2, 30)
    const parts = splitColumns(table, 80, PAGE_WRAPPING)
    expect(parts.flatMap(({ header }) => header[0].slice(1))).toEqual(table.header[0].slice(1))
    for (const part of parts) expect(totalWidth(columnWidths(part, PAGE_WRAPPING))).toBeLessThanOrEqual(80)
    expect(parts.flatMap(({ notes }) => notes)).toEqual(table.notes)
  })

  it('continue under their own number, which a title that only ends alike does not', () => {
    const parts = splitColumns({ ...gridTable(2, 30), title: 'Trial (continued)' }, 120, PAGE_WRAPPING)
    expect(parts.map(({ continues = false }) => continues)).toEqual([false, true, true])
  })

  it('are split by row, but not between a coefficient and its details', () => {
    const grid = gridTable(100, 1)
    const rows = grid.sections[0].map(([name, value], i) => [{ ...name, indent: i % 7 > 0 }, value])
    const parts = splitRows({ ...grid, sections: [rows] }, 30)
    expect(parts.flatMap(({ sections }) => sections.flat())).toEqual(rows)
    expect(parts.map(({ sections }) => sections[0][0][0].indent)).toEqual([false, false, false, false])
  })
})
