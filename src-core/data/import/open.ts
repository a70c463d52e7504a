import { UserError } from '../../contract/errors.ts'
import { byteText, readBytes } from './bytes.ts'
import { openDelimited } from './delimited/reader.ts'
import type { ImportOptions } from './options.ts'
import type { ByteSource, DataReader, FileFormat } from './types.ts'

const SIGNATURES: readonly [RegExp, FileFormat][] = [
  [/^<stata_dta>/, 'stata'],
  // Older releases start with their number, the byte order and a 1.
  // eslint-disable-next-line no-control-regex
  [/^[\x66-\x73][\0-\x02]\x01/, 'stata'],
  [/^\$FL[23]/, 'spss'],
  [/^PAR1/, 'parquet'],
  // eslint-disable-next-line no-control-regex
  [/^(?:PK\x03\x04|\xd0\xcf\x11\xe0|\x09[\0\x02\x04\x08][\x04-\x10]\0)/, 'excel'],
]

/** Files that people do bring by mistake, and that would otherwise be read as a column of nonsense. */
const OTHER_FILES: readonly [RegExp, string][] = [
  // eslint-disable-next-line no-control-regex
  [/^(?:\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a)/, 'a compressed archive (or an R data file)'],
  [/^%PDF-/, 'a PDF document'],
  [/^SQLite format 3/, 'a database or a Wildly project'],
  [/^(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|\?xml|table)/i, 'a web page or XML'],
  [/^(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"/, 'JSON'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer to a file that was not downloaded'],
]

const BINARY_EXTENSIONS: Readonly<Record<string, string>> = {
  dta: 'Stata',
  sav: 'SPSS',
  zsav: 'SPSS',
  parquet: 'Parquet',
  xlsx: 'Excel',
}

/** By content, since extensions are often wrong. The name serves only to explain a file that is not what it claims. */
function detectFormat(source: ByteSource, fileName: string): FileFormat {
  if (source.size === 0) throw new UserError('The file is empty.', 'Choose a file that holds data.')
  const start = byteText(readBytes(source, 0, 512))
  const [, format] = SIGNATURES.find(([signature]) => signature.test(start)) ?? []
  if (format) return format
  const extension = fileName.slice(fileName.lastIndexOf('.') + 1).toLowerCase()
  const [, other] = OTHER_FILES.find(([signature]) => signature.test(start)) ?? []
  // Many systems export a web page or XML under the name .xls.
  if (other && extension === 'xls' && start.includes('<')) return 'excel'
  if (other) {
    throw new UserError(
      `The file is ${other}, which Wildly does not read as data.`,
      'Unpack or export the data as CSV, Excel, Stata, SPSS or Parquet, and open that.',
    )
  }
  if (Object.hasOwn(BINARY_EXTENSIONS, extension)) {
    throw new UserError(
      `The file is named .${extension}, but it is truncated or is no ${BINARY_EXTENSIONS[extension]} file.`,
      'Copy or save it again. If it is plain text, rename it to end in .csv.',
    )
  }
  return 'delimited'
}

/** Each format's code is loaded when a file needs it. */
export async function openData(source: ByteSource, options: ImportOptions, fileName = ''): Promise<DataReader> {
  switch (detectFormat(source, fileName)) {
    case 'delimited':
      return openDelimited(source, options)
    case 'stata':
      return (await import('./stata/reader.ts')).openStata(source, options)
    case 'spss':
      return (await import('./spss/reader.ts')).openSpss(source, options)
    case 'excel':
      return (await import('./excel/reader.ts')).openExcel(source, options)
    case 'parquet':
      return (await import('./parquet.ts')).openParquet(source, options)
  }
}
