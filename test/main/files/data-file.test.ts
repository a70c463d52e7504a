import { createHash } from 'node:crypto'
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { fileChecksum } from '../../../src-main/files/checksum.ts'
import { previewFile, readDataFile, streamDataFile } from '../../../src-main/files/data-file.ts'
import type { Column } from '../../../src-core/data/table.ts'
import { cellsOf, contentsOf, refusal } from '../../core/data/helpers.ts'
import { writeStata } from '../../core/data/writers/stata.ts'

const folder = mkdtempSync(join(tmpdir(), 'wildly-files-'))
afterAll(() => rmSync(folder, { recursive: true }))

function saved(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content)
  return join(folder, name)
}

const small = saved('small.csv', 'Title\ny;log y;x1;x10;g\n1,5;2;oops;4;a\n;6;7;8;b\n3;6;7;8;b\n')
const largeText = `${[...'abcdefghij'].join(',')}\n${'1,2,3,4,5,6,7,8,9,0\n'.repeat(250_000)}1,2,3,4,5,6,7,8,9,late\n`
const large = saved('large.csv', largeText)

it('previews what was detected', async () => {
  const preview = await previewFile(small)
  expect(preview).toMatchObject({
    format: 'delimited',
    rows: 3,
    complete: true,
    detected: { delimiter: ';', decimal: 'comma', headerRow: 2 },
  })
  expect(preview.columns[0]).toMatchObject({ name: 'y', kind: 'number', missing: 1, cells: ['1.5', null, '3'] })
  expect(preview.notes.filter(({ choices }) => choices).map(({ column }) => column)).toEqual(['x1'])
})

it('previews only the start of a large file, but imports by all of it', async () => {
  const preview = await previewFile(large)
  expect(preview.complete).toBe(false)
  expect(preview.rows / 250_000).toBeCloseTo(1, 1)
  expect((await readDataFile(large, {}, { mentionedIn: ['j'] })).notes[0].message).toMatch(/"late" in row 250001/)
})

it('reads only the columns that are mentioned, and is silent about the others', async () => {
  const { table, notes } = await readDataFile(small, {}, { mentionedIn: ['`log y` ~ log(x10)', 'g'] })
  expect(cellsOf(table.column('x10'))).toEqual([4, 8, 8])
  expect(cellsOf(table.column('log y'))).toEqual([2, 6, 6])
  expect(() => table.column('x1')).toThrow(/not asked for/)
  expect(await refusal(() => table.column('z'))).toMatch(/y, log y, x1, x10, g/)
  expect(notes.filter(({ column }) => column)).toEqual([])
})

it('streams the same columns and notes however little memory it has', async () => {
  const columns: Column[] = []
  const report = await streamDataFile(
    small,
    {},
    { memory: 50, onColumn: (column, index) => void (columns[index] = column) },
  )
  const { table, notes } = await readDataFile(small)
  expect(Object.fromEntries(columns.map((column) => [column.name, cellsOf(column)]))).toEqual(contentsOf(table))
  expect(report.notes).toEqual(notes)
})

it('reports progress and can be cancelled through it', async () => {
  const onProgress = (share: number) => {
    if (share > 0.5) throw new Error(`stopped at ${share.toFixed(1)}`)
  }
  await expect(readDataFile(large, {}, { onProgress })).rejects.toThrow('stopped at 0.8')
})

it('tells the format by content, not by name', async () => {
  const path = saved('Größe 1.csv', writeStata([{ name: 'x', type: 'byte', values: [1] }]))
  expect((await readDataFile(path)).format).toBe('stata')
  expect(await refusal(readDataFile(saved('cut.dta', '<stata')))).toMatch(/truncated or is no Stata file/)
  const page = saved(
    'export.xls',
    '<html><table><tr><td>zip</td><td>x</td></tr><tr><td>007</td><td>1.5</td></tr></table></html>',
  )
  expect(contentsOf((await readDataFile(page)).table)).toEqual({ zip: ['007'], x: [1.5] })
})

it('explains a missing file, a folder, and a file that is still being written', async () => {
  expect(await refusal(readDataFile(join(folder, 'absent.csv')))).toMatch(/There is no file/)
  expect(await refusal(readDataFile(folder))).toMatch(/folder/)
  const growing = saved('growing.csv', 'x\n1\n')
  expect(await refusal(streamDataFile(growing, {}, { onColumn: () => appendFileSync(growing, '2\n') }))).toMatch(
    /changed while/,
  )
})

it('gives the SHA-256 of a file', async () => {
  expect(await fileChecksum(large)).toBe(createHash('sha256').update(largeText).digest('hex'))
})
