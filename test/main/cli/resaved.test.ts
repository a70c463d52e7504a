import { describe, expect, it } from 'vitest'
import { PANEL, PANEL_NAMES, sumOf, toCsv, type Row } from '../../core/data/writers/tables.ts'
import { writeWorkbook } from '../../core/data/writers/workbook.ts'
import { fileWith, wildly, wildlyJson } from './harness.ts'

const TEST = ['--model', 'y ~ law + x', '--cluster', 'state', '--param', 'law', '--methods', 'cv1']
const TABLE = [PANEL_NAMES, ...PANEL]
const TOTAL: Row = ['Total', 2006, ...sumOf(PANEL, 2)]

const rewritten = (column: number, rewrite: (cell: string) => string, every = 1): Row[] =>
  TABLE.map((row, i) => (i > 0 && i % every === 0 ? row.with(column, rewrite(String(row[column]))) : row))

const LAYOUTS: Record<string, Row[]> = {
  'a title and a source': [['Wages'], [], ...TABLE, [], ['Source: a survey']],
  'column numbers and a total': [PANEL_NAMES, ['(1)', '(2)', '(3)', '(4)', '(5)'], ...PANEL, TOTAL],
  'names repeated halfway': TABLE.toSpliced(25, 0, PANEL_NAMES),
  'invisible characters': rewritten(0, (state) => `\u200b${state.replace(' ', '\u00a0')} `, 2),
  'flagged numbers': rewritten(4, (y) => `${y} p`, 5),
  'numbers as text, with a true minus': rewritten(3, (x) => x.replace('-', '−')),
}

const FILES: Record<string, string | Uint8Array> = {
  'UTF-16 with tabs': Buffer.from(`\ufeff${toCsv(TABLE, '\t')}`, 'utf16le'),
  'semicolons and decimal commas': toCsv([...TABLE, TOTAL], ';').replaceAll('.', ','),
  'an old workbook': writeWorkbook({ Data: [...TABLE, TOTAL] }, 'xls'),
}
for (const [name, rows] of Object.entries(LAYOUTS)) {
  FILES[`text with ${name}`] = toCsv(rows)
  FILES[`a workbook with ${name}`] = writeWorkbook({ Data: rows })
}

async function resultOf(content: string | Uint8Array, ...flags: string[]) {
  const { n, clusters, estimate, tests } = await wildlyJson('test', fileWith('resaved', content), ...TEST, ...flags)
  return { n, clusters, estimate, tests }
}

describe('wildly test', () => {
  it.each(Object.keys(FILES))('gives the result of the clean file for %s', async (name) => {
    expect(await resultOf(FILES[name])).toEqual({ ...(await resultOf(toCsv(TABLE))), n: 48, clusters: 8 })
  })

  it('says what it left out, and takes it back', async () => {
    const content = toCsv([...TABLE, TOTAL])
    expect((await wildly('test', fileWith('total.csv', content), ...TEST)).stderr).toContain('(--keep-rows 50)')
    expect(await resultOf(content, '--keep-rows', '50')).toMatchObject({ n: 49, clusters: 9 })
    expect(await resultOf(content, '--totals', 'keep', '--drop-rows', '2:7')).toMatchObject({ n: 43, clusters: 8 })
  })

  it('warns of clusters that look alike, and merges them', async () => {
    const content = toCsv(rewritten(0, (state) => state.toUpperCase(), 40))
    expect((await wildly('test', fileWith('case.csv', content), ...TEST)).stderr).toContain('(--merge-names state)')
    expect(await resultOf(content, '--merge-names', 'state')).toEqual(await resultOf(toCsv(TABLE)))
  })
})
