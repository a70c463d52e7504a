/* eslint-disable no-control-regex -- signatures are bytes */
import { UserError } from '../../contract/errors.ts'

interface OtherFormat {
  readonly name: string
  /** Of the file's first bytes, one character each. */
  readonly signature: RegExp
  /** For a format whose signature is too weak to go by alone. */
  readonly extensions?: readonly string[]
  readonly remedy: string
}

const EXPORT = 'Export the data as CSV, Excel, Stata, SPSS, SAS transport or Parquet, and open that.'
const UNPACK = 'Unpack it and open the data file inside. Wildly itself unpacks .gz and .zip.'
const FROM_SAS =
  'In SAS, save it with PROC EXPORT (DBMS=DTA or CSV) or as an XPORT file (.xpt), and open that. Without SAS, R converts it: haven::write_dta(haven::read_sas("data.sas7bdat"), "data.dta").'
const BINARY = /\0/

/** Files that people do bring, and that would otherwise be read as a column of nonsense. */
const OTHER_FORMATS: readonly OtherFormat[] = [
  { name: 'a SAS data set (.sas7bdat)', signature: /^\0{12}\xc2\xea\x81\x60/, remedy: FROM_SAS },
  { name: 'a SAS data set (.sas7bdat)', signature: BINARY, extensions: ['sas7bdat'], remedy: FROM_SAS },
  {
    name: 'a SAS catalog of formats (.sas7bcat)',
    signature: /^\0{12}\xc2\xea\x81\x63/,
    remedy: 'It holds labels and no data. Open the data, as a SAS transport file or CSV.',
  },
  {
    name: 'a SAS CPORT file',
    signature: /^(?:\*\*COMPRESSED\*\*|LIB CONTROL)/,
    remedy: 'In SAS, restore it with PROC CIMPORT, save it with the XPORT engine or PROC EXPORT, and open that.',
  },
  {
    name: 'an R data file (.rds or .RData)',
    signature: /^(?:RD[ABX][23]\n|X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0)/,
    remedy: 'In R, save the table with write.csv(data, "data.csv", row.names = FALSE), and open that.',
  },
  {
    name: 'an SPSS portable file (.por)',
    signature: /^.{0,200}SPSS PORT FILE/s,
    extensions: ['por'],
    remedy: 'In SPSS or PSPP, save it as .sav, and open that.',
  },
  {
    name: 'an Arrow or Feather file',
    signature: /^(?:ARROW1\0|FEA1\0)/,
    remedy: 'Write it as Parquet from the same program, and open that.',
  },
  { name: 'a MATLAB file', signature: /^MATLAB \d\.\d MAT-file/, remedy: EXPORT },
  { name: 'an HDF5 or NetCDF file', signature: /^(?:\x89HDF\r\n|CDF[\x01\x02\x05])/, remedy: EXPORT },
  { name: 'a Python pickle or NumPy array', signature: /^(?:\x80[\x02-\x05]|\x93NUMPY)/, remedy: EXPORT },
  { name: 'an Access database', signature: /^\0\x01\0\0Standard (?:Jet|ACE) DB/, remedy: EXPORT },
  { name: 'an EViews workfile', signature: /^(?:New MicroTSP Workfile|EViews File)/, remedy: EXPORT },
  { name: 'a dBase table', signature: BINARY, extensions: ['dbf'], remedy: 'Open it in Excel and save it as .xlsx.' },
  { name: 'a tar archive', signature: /^.{257}ustar[\0 ]/s, remedy: UNPACK },
  {
    name: 'a compressed archive (or an R data file)',
    signature: /^(?:\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd)/,
    remedy: UNPACK,
  },
  { name: 'a PDF document', signature: /^%PDF-/, remedy: EXPORT },
  { name: 'a database or a Wildly project', signature: /^SQLite format 3/, remedy: EXPORT },
  { name: 'a web page or XML', signature: /^(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|\?xml|table)/i, remedy: EXPORT },
  { name: 'JSON', signature: /^(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"/, remedy: EXPORT },
  {
    name: 'a Git LFS pointer to a file that was not downloaded',
    signature: /^version https:\/\/git-lfs/,
    remedy: 'Download the file itself, as git lfs pull does, and open that.',
  },
]

/** The refusal of a well-known format that Wildly does not read, by its name. */
export function recogniseOtherFormat(start: string, extension: string): UserError | undefined {
  const found = OTHER_FORMATS.find(
    ({ signature, extensions }) => (extensions?.includes(extension) ?? true) && signature.test(start),
  )
  return found && new UserError(`The file is ${found.name}, which Wildly does not read as data.`, found.remedy)
}
