import { gzipSync } from 'node:zlib'
import { zipSync } from 'fflate'
import { expect, it } from 'vitest'
import { bytesSource, readBytes } from '../../../src-core/data/import/bytes.ts'
import type { ImportOptions } from '../../../src-core/data/import/options.ts'
import { readTable } from '../../../src-core/data/import/read.ts'
import { inflate } from '../../../src-main/files/packed/inflate.ts'
import { openUnpacked } from '../../../src-main/files/packed/open.ts'
import { contentsOf, refusal } from '../../core/data/helpers.ts'
import { writeSas } from '../../core/data/writers/sas.ts'
import { writeStata } from '../../core/data/writers/stata.ts'
import { writeWorkbook } from '../../core/data/writers/workbook.ts'

async function read(bytes: Uint8Array, options: ImportOptions = {}, name = 'data.zip') {
  const data = await readTable(await openUnpacked(bytesSource(bytes), options, name))
  return { ...data, cells: contentsOf(data.table) }
}

const csv = Buffer.from('x,y\n1,3\n2,4\n')
const cells = { x: [1, 2], y: [3, 4] }
const columns = Object.entries(cells).map(([name, values]) => ({ name, values, type: 'byte' as const }))
const grid = [
  ['x', 'y'],
  [1, 3],
  [2, 4],
]
const book = writeWorkbook({ First: grid, Second: [['z'], [5], [6]] })

it.each([
  ['a.csv', csv],
  ['a.dta', writeStata(columns)],
  ['a.xpt', writeSas({ A: columns })],
  ['a.xlsx', writeWorkbook({ First: grid })],
])('reads %s plain, gzipped and zipped among clutter', async (name, bytes) => {
  const clutter = { 'in/': new Uint8Array(), [`__MACOSX/in/._${name}`]: csv, 'README.txt': csv, 'guide.pdf': csv }
  expect((await read(bytes, {}, name)).cells).toEqual(cells)
  expect((await read(gzipSync(bytes), {}, `${name}.gz`)).cells).toEqual(cells)
  expect(await read(zipSync({ ...clutter, [`in/${name}`]: bytes }))).toMatchObject({ cells, notes: [] })
  expect((await read(zipSync({ [`${name}.gz`]: gzipSync(bytes) }, { level: 0 }))).cells).toEqual(cells)
})

it('reads every member of a gzip file, at any offset', async () => {
  const whole = Buffer.from(Uint32Array.from({ length: 600_000 }, (_, i) => i).buffer)
  const packed = Buffer.concat(
    [whole.subarray(0, 999), whole.subarray(999)].map((part) => gzipSync(part, { level: 1 })),
  )
  const source = await inflate(bytesSource(packed), { method: 'gzip', start: 0, length: packed.length })
  expect(whole.equals(readBytes(source, 0, Infinity))).toBe(true)
  expect(whole.subarray(2 ** 20 - 3, 2 ** 21 + 5).equals(readBytes(source, 2 ** 20 - 3, 2 ** 20 + 8))).toBe(true)
})

it('says which of several files it read, and reads the one that is chosen', async () => {
  const zip = zipSync({ 'small.csv': csv, 'book.xlsx': book, 'codes.txt': Buffer.alloc(99_999, 'a\n') })
  const { notes, sheets, detected } = await read(zip)
  expect(notes[0].message).toMatch(/3 data files, and only "book.xlsx" was read.*--sheet/)
  expect(sheets).toEqual(['small.csv', 'book.xlsx/First', 'book.xlsx/Second', 'codes.txt'])
  expect(detected.sheet).toBe('book.xlsx/First')
  expect(await read(zip, notes[0].choices?.[0].options)).toMatchObject({ format: 'delimited', cells, notes: [] })
  expect((await read(zip, { sheet: 'book.xlsx/Second' })).cells).toEqual({ z: [5, 6] })
  expect(await refusal(read(zip, { sheet: 'other.csv' }))).toMatch(/Choose one of: small.csv/)
})

function zipWith(change: (zip: Buffer, directory: number) => unknown): Buffer {
  const zip = Buffer.from(zipSync({ 'a.csv': csv }, { level: 0 }))
  change(zip, zip.indexOf('PK\x01\x02'))
  return zip
}

it.each([
  ['a cut gzip', gzipSync(csv).subarray(0, -5), /gzip file is truncated/],
  ['a changed gzip', gzipSync(csv, { level: 0 }).fill('9', 19, 20), /gzip file is damaged/],
  ['a cut zip', zipSync({ 'a.csv': csv }).subarray(0, -30), /zip file is truncated/],
  ['a changed zip', zipWith((zip) => zip.write('9', zip.indexOf('1,3'))), /checksum/],
  ['a password', zipWith((zip, entry) => zip.writeUInt16LE(1, entry + 8)), /password.*Unzip it/],
  ['Deflate64', zipWith((zip, entry) => zip.writeUInt16LE(9, entry + 10)), /method.*Unzip it/],
  ['a huge entry', zipWith((zip, entry) => zip.writeUInt32LE(3e9, entry + 24)), /more than 2 GB/],
  ['an empty zip', zipSync({}), /no data file/],
  ['an .rds file', gzipSync('X\n\0\0\0\x03\0\x04'), /R data file/],
  ['a tarball', gzipSync(`${'a.csv'.padEnd(257, '\0')}ustar\0`), /tar archive/],
  ['endless packing', gzipSync(gzipSync(gzipSync(csv))), /compressed archive/],
])('refuses %s', async (_, bytes, message) => expect(await refusal(read(bytes))).toMatch(message))

it('stops unpacking at the limit', async () => {
  const packed = gzipSync(Buffer.alloc(5_000_000))
  const unpacking = inflate(bytesSource(packed), { method: 'gzip', start: 0, length: packed.length }, 1_000_000)
  expect(await refusal(unpacking)).toMatch(/Unpack it yourself/)
})
