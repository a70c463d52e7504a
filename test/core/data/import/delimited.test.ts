import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { CHUNK_BYTES } from '../../../../src-core/data/import/bytes.ts'
import { RecordScanner } from '../../../../src-core/data/import/delimited/scanner.ts'
import { CellDecoder } from '../../../../src-core/data/import/encoding.ts'
import { read, readCells, refusal } from '../helpers.ts'

describe('the scanner', () => {
  it('gives back any cells that were written, wherever the chunks end', async () => {
    const cell = fc.string({ unit: fc.constantFrom('a', 'é', ',', '"', '\n', '\r', ' '), maxLength: 6 })
    const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 6 })
    const roundTrip = (written: string[][], ending: string, step: number) => {
      const quote = (text: string) => (/[,"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)
      let rest = Buffer.from(written.map((cells) => cells.map(quote).join(',') + ending).join(''))
      const pull = (target: Uint8Array) => {
        const count = rest.copy(target, 0, 0, step)
        rest = rest.subarray(count)
        return count
      }
      const scanner = new RecordScanner({ pull, expectedBytes: () => 0 }, ',')
      const found = []
      while (scanner.next()) found.push(scanner.texts(new CellDecoder()))
      expect(found).toEqual(written.map((cells) => cells.map((text) => text.trim())))
    }
    await fc.assert(fc.property(rows, fc.constantFrom('\n', '\r\n', '\r'), fc.integer({ min: 1, max: 9 }), roundTrip), {
      seed: 1,
      numRuns: 300,
    })
  })

  it('keeps quotes that do not enclose a cell', async () => {
    expect((await readCells('x,n\n5" nail,1\n"Big" Joe,2\n')).x).toEqual(['5" nail', '"Big" Joe'])
  })

  it('reads UTF-16 of several chunks, whose later rows are shorter than the first', async () => {
    const lines = Array.from(
      { length: 30_000 },
      (_, row) => `${row < 1000 ? 'long '.repeat(150) : ''}😀${row % 700},${row}\n`,
    )
    const { name, n } = await readCells(Buffer.from(`\ufeffname,n\n${lines.join('')}`, 'utf16le'))
    expect(n.every((value, row) => value === row)).toBe(true)
    expect(name.slice(1000).every((text, i) => text === `😀${(i + 1000) % 700}`)).toBe(true)
    expect(n).toHaveLength(30_000)
  })
})

describe('names', () => {
  it('are made unique, and blank ones filled in', async () => {
    const { names, messages } = await read(',x,x,x_2,"two\nlines",__proto__\n1,2,3,4,5,6\n')
    expect(names).toEqual(['column1', 'x', 'x_3', 'x_2', 'two lines', '__proto__'])
    expect(messages).toMatch(/"x" is used more than once. Column 3 is now "x_3"/)
  })

  it('may be years, may head only text, and may lack one for the row names', async () => {
    expect((await read('state,1990,1991\nOhio,1.5,2\nIowa,3,4\n')).names).toEqual(['state', '1990', '1991'])
    expect((await read('first,last\nAda,Lovelace\n')).names).toEqual(['first', 'last'])
    expect(await readCells('"x" "y"\n"1" 5 6\n"2" 7 8\n')).toEqual({ column1: [1, 2], x: [5, 7], y: [6, 8] })
  })

  it('may be absent, which loses no row', async () => {
    expect(await readCells('Ohio,1.5\nIowa,3\n')).toEqual({ column1: ['Ohio', 'Iowa'], column2: [1.5, 3] })
    expect(await readCells('Ohio,1.5\nIowa,3\n', { headerRow: 1 })).toEqual({ Ohio: ['Iowa'], '1.5': [3] })
    expect((await read('a,b\nc,d\n', { headerRow: 0 })).rows).toBe(2)
  })
})

describe('faulty files', () => {
  const start = 'y,x,g\n1.5,2,3\n4,5,6\n'

  it.each([
    [`${start}7,8`, /truncated: it ends in the middle of line 4/],
    [`${start}7,8,"Ohi`, /line 4 is never closed/],
    [`${start}7,8\n1,2,3\n`, /Line 4 has only 2 cells.*--pad-rows/],
    [`${start}7,8,9,10\n`, /Line 4 has 4 cells, where the table has 3/],
    ['y,x\n1,5,2\n2,5,3\n', /Line 2 has 3 cells/],
    [`y,x\r\n1,"a\r\nb"\r\n2,c\r\n3\r\n`, /Line 5/],
    ['g,y\n\nOhio,1\n\nIowa,2\n\nTex', /truncated/],
    ['y,x,g\n', /no rows of data/],
    ['\n \n', /empty/],
    ['', /empty/],
    [`${start}\0\0\0\0`, /not text/],
    ['%PDF-1.7', /PDF/],
    ['[{"y": 1}]', /JSON/],
  ])('refuses %j', async (content, message) => expect(await refusal(read(content))).toMatch(message))

  it('can be read by the options that the messages name', async () => {
    expect((await readCells(`${start}7,8`, { skipEnd: 1 })).y).toEqual([1.5, 4])
    expect((await readCells(`${start}7,8\n`, { padRows: true })).g).toEqual([3, 6, null])
    expect((await readCells('g,y\nShell,1\nTotal,2\n', { skipEnd: 0 })).g).toEqual(['Shell', 'Total'])
    expect(await readCells('a;b,c\n1;2,5\n', { delimiter: 'comma' })).toEqual({ 'a;b': ['1;2'], c: [5] })
  })

  it('warns that a last line without an ending may be cut', async () => {
    expect((await read(`${start}7,8,9`)).messages).toMatch(/no line ending/)
    expect((await read(start)).messages).toBe('')
  })

  it('refuses options that make no sense', async () => {
    expect(await refusal(read(start, { delimiter: '"' }))).toMatch(/cannot be the delimiter/)
    expect(await refusal(read(start, { encoding: 'klingon' }))).toMatch(/not known/)
    expect(await refusal(read(start, { headerRow: 9 }))).toMatch(/nothing there/)
  })

  it('refuses what is past the limits', async () => {
    expect(await refusal(read(`y,x\n1,2\n1,${'a'.repeat(CHUNK_BYTES + 1)}\n`))).toMatch(
      /Line 3 has a cell longer than 1 MB/,
    )
    expect(await refusal(read(`${'a,'.repeat(200_000)}\n`))).toMatch(/more than 120,000 columns/)
  })
})
