import { binaryFields, join, padded, type Parts } from './binary.ts'

export interface SasColumn {
  name: string
  /** In a numeric column, a string is a missing code: ".", "_" or a letter. */
  values: (number | string)[]
  isText?: boolean
  width?: number
  format?: string
  label?: string
}

const { integer } = binaryFields(false)
const blanked = (content: Parts, width: number) => padded(content, width, 0x20)
const records = (...content: Parts[]) => blanked(content, 80 * Math.ceil(join(content).length / 80))
const header = (kind: string, numbers = '0'.repeat(30)) =>
  records(`HEADER RECORD*******${kind.padEnd(8)}HEADER RECORD!!!!!!!${numbers}`)

function ibm(value: number): Buffer {
  if (value === 0) return Buffer.alloc(8)
  let exponent = -64
  while (16 ** exponent <= Math.abs(value)) exponent++
  return join(integer(exponent + (value < 0 ? 192 : 64), 1), integer((Math.abs(value) / 16 ** exponent) * 2 ** 56, 7))
}

function cell({ values, isText, width = 8 }: SasColumn, row: number): Buffer {
  const value = values[row]
  return isText ? blanked(String(value), width) : padded(typeof value === 'string' ? value : ibm(value), width)
}

function description({ name, isText, width = 8, format = '', label = '' }: SasColumn, place: number): Buffer {
  const numbers = [isText ? 2 : 1, 0, width, place + 1].map((value) => integer(value, 2))
  return padded([numbers, blanked(name, 8), blanked(label, 40), padded(blanked(format, 8), 32), blanked(name, 32)], 140)
}

function longLabels(columns: SasColumn[], version: number): Parts {
  const entries = columns.map(({ name, label = '', format = '' }, place) => {
    // As haven does, version 9 gives only a variable with a format the longer entry.
    const texts = version === 8 || !format ? [name, label] : [name, label, format, '']
    return [integer(place + 1, 2), texts.map((text) => integer(Buffer.byteLength(text), 2)), texts]
  })
  return [header(`LABELV${version}`, String(columns.length)), records(entries)]
}

/** A transport file of the named data sets. */
export function writeSas(members: Record<string, SasColumn[]>, version = 5): Buffer {
  const isOld = version === 5
  const member = ([name, columns]: [string, SasColumn[]]): Parts => [
    header(isOld ? 'MEMBER' : 'MEMBV8', '000000000000000001600000000140'),
    header(isOld ? 'DSCRPTR' : 'DSCPTV8'),
    blanked(['SAS     ', blanked(name, isOld ? 8 : 32), 'SASDATA'], 160),
    header(isOld ? 'NAMESTR' : 'NAMSTV8', String(columns.length).padStart(10, '0').padEnd(30, '0')),
    records(columns.map(description)),
    isOld
      ? header('OBS')
      : [longLabels(columns, version), header('OBSV8', String(columns[0].values.length).padStart(15))],
    records(columns[0].values.map((_, row) => columns.map((column) => cell(column, row)))),
  ]
  return join(
    header(isOld ? 'LIBRARY' : 'LIBV8'),
    blanked('SAS     SAS     SASLIB', 160),
    Object.entries(members).map(member),
  )
}
