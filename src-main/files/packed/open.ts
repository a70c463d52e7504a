import { UserError } from '../../../src-core/contract/errors.ts'
import { byteText, readBytes, truncatedFile } from '../../../src-core/data/import/bytes.ts'
import { partQuestion, unknownPart } from '../../../src-core/data/import/choose-part.ts'
import { openData } from '../../../src-core/data/import/open.ts'
import type { ImportOptions } from '../../../src-core/data/import/options.ts'
import type { ByteSource, DataReader } from '../../../src-core/data/import/types.ts'
import { inflate } from './inflate.ts'
import { listZip, unzipEntry, type ZipEntry } from './zip.ts'

/** Enough for a gzipped file in a zip, and an end to archives that hold themselves. */
const DEEPEST_PACKING = 2
const WORKBOOK_PART = /^(?:xl\/workbook\.\w+|\[Content_Types\]\.xml|content\.xml)$/i
/** Folders, and what macOS and Excel leave beside a file. */
const CLUTTER = /\/$|(?:^|\/)(?:__MACOSX\/|\.[^./]|~\$)/
/** Most likely to be the data first: formats that are read, formats that are refused by name, and plain text. */
const DATA_FILES = [
  /\.(?:csv|tsv|tab|xls[xm]?|dta|z?sav|xpt|parquet)(?:\.gz)?$/i,
  /\.(?:sas7bdat|rds|rdata|por|feather)$/i,
  /\.(?:txt|dat)(?:\.gz)?$/i,
]
const DOCUMENTATION = /(?:^|\/)(?:read_?me|licen[cs]e|citation|manifest)[^/]*\.txt$/i

const rankOf = ({ name }: ZipEntry): number => DATA_FILES.findIndex((ending) => ending.test(name))

/** The entries that may hold data. Where no name says so, any may. */
function dataEntries(entries: ZipEntry[]): ZipEntry[] {
  const files = entries.filter(({ name }) => !CLUTTER.test(name) && !DOCUMENTATION.test(name))
  const named = files.filter((entry) => rankOf(entry) >= 0)
  if (files.length === 0) throw new UserError('The zip file holds no data file.', 'Choose a file that holds data.')
  return named.length > 0 ? named : files
}

/** The option `sheet` names a file, or a sheet within one as `book.xlsx/Sheet2`. Without it the largest is read. */
function chooseEntry(entries: ZipEntry[], wanted: string | undefined): { entry: ZipEntry; sheet?: string } {
  if (wanted === undefined) return { entry: entries.toSorted((a, b) => rankOf(a) - rankOf(b) || b.size - a.size)[0] }
  const entry = entries.find(({ name }) => wanted === name || wanted.startsWith(`${name}/`))
  if (entry) return { entry, sheet: wanted.slice(entry.name.length + 1) || undefined }
  if (entries.length === 1) return { entry: entries[0], sheet: wanted }
  throw unknownPart(
    'data file',
    entries.map(({ name }) => name),
    wanted,
  )
}

async function openZip(
  source: ByteSource,
  all: ZipEntry[],
  options: ImportOptions,
  depth: number,
): Promise<DataReader> {
  const entries = dataEntries(all)
  const names = entries.map(({ name }) => name)
  const { entry, sheet } = chooseEntry(entries, options.sheet)
  const reader = await openUnpacked(await unzipEntry(source, entry), { ...options, sheet }, entry.name, depth + 1)
  if (entries.length === 1) return reader
  const inEntry = (inner?: string): string => (inner === undefined ? entry.name : `${entry.name}/${inner}`)
  const inner = reader.notes.map((note) => ({
    ...note,
    choices: note.choices?.map(({ label, options: chosen }) => ({
      label,
      options: chosen.sheet === undefined ? chosen : { ...chosen, sheet: inEntry(chosen.sheet) },
    })),
  }))
  return {
    ...reader,
    detected: { ...reader.detected, sheet: inEntry(reader.detected.sheet) },
    sheets: names.flatMap((name) => (name === entry.name ? (reader.sheets?.map(inEntry) ?? name) : name)),
    notes: options.sheet === undefined ? [partQuestion('data file', names, entry.name), ...inner] : inner,
  }
}

/** Opens data of any format, which may be gzipped or zipped. */
export async function openUnpacked(
  source: ByteSource,
  options: ImportOptions,
  name: string,
  depth = 0,
): Promise<DataReader> {
  const start = depth < DEEPEST_PACKING ? byteText(readBytes(source, 0, 4)) : ''
  if (start.startsWith('\x1f\x8b')) {
    const unpacked = await inflate(source, { method: 'gzip', start: 0, length: source.size })
    return openUnpacked(unpacked, options, name.replace(/\.gz$/i, ''), depth + 1)
  }
  if (start === 'PK\x03\x04' || start === 'PK\x05\x06') {
    const entries = listZip(source)
    if (!entries && /\.zip$/i.test(name)) throw truncatedFile('zip')
    if (entries && !entries.some((entry) => WORKBOOK_PART.test(entry.name)))
      return openZip(source, entries, options, depth)
  }
  return openData(source, options, name)
}
