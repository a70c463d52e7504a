import { UserError } from '../../contract/errors.ts'
import { byteText, readBytes } from './bytes.ts'
import { openDelimited } from './delimited/reader.ts'
import type { ImportOptions } from './options.ts'
import { recogniseOtherFormat } from './other-formats.ts'
import type { ByteSource, DataReader, FileFormat } from './types.ts'

const SIGNATURES: readonly [RegExp, FileFormat][] = [
  [/^<stata_dta>/, 'stata'],
  // Older releases start with their number, the byte order and a 1.
  // eslint-disable-next-line no-control-regex
  [/^[\x66-\x73][\0-\x02]\x01/, 'stata'],
  [/^\$FL[23]/, 'spss'],
  [/^HEADER RECORD\*{7}LIB(?:RARY|V8)/, 'sas'],
  [/^PAR1/, 'parquet'],
  // eslint-disable-next-line no-control-regex
  [/^(?:PK\x03\x04|\xd0\xcf\x11\xe0|\x09[\0\x02\x04\x08][\x04-\x10]\0)/, 'excel'],
]

const BINARY_EXTENSIONS: Readonly<Record<string, string>> = {
  dta: 'Stata',
  sav: 'SPSS',
  zsav: 'SPSS',
  parquet: 'Parquet',
  xpt: 'SAS transport',
  xlsx: 'Excel',
}

/** By content, since extensions are often wrong. The name serves only to explain a file that is not what it claims. */
function detectFormat(source: ByteSource, fileName: string): FileFormat {
  if (source.size === 0) throw new UserError('The file is empty.', 'Choose a file that holds data.')
  const start = byteText(readBytes(source, 0, 512))
  const [, format] = SIGNATURES.find(([signature]) => signature.test(start)) ?? []
  if (format) return format
  const extension = fileName.slice(fileName.lastIndexOf('.') + 1).toLowerCase()
  const other = recogniseOtherFormat(start, extension)
  // Many systems export a web page or XML under the name .xls.
  if (other && extension === 'xls' && start.includes('<')) return 'excel'
  if (other) throw other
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
    case 'sas':
      return (await import('./sas/reader.ts')).openSas(source, options)
    case 'excel':
      return (await import('./excel/reader.ts')).openExcel(source, options)
    case 'parquet':
      return (await import('./parquet.ts')).openParquet(source, options)
  }
}
