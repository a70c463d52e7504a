import { binaryFields, join, padded, type Parts } from './binary.ts'

export interface StataColumn {
  name: string
  /** A number is the width of a string. */
  type: 'byte' | 'int' | 'long' | 'float' | 'double' | 'strL' | 'alias' | number
  values: (number | string)[]
  format?: string
  label?: string
  valueLabels?: Record<number, string>
}

const NUMERIC_TYPES = ['byte', 'int', 'long', 'float', 'double']

/** `keyWidth` overrides how many bytes of a strL cell give its variable. */
export function writeStata(columns: StataColumn[], release = 118, littleEndian = true, keyWidth?: number): Buffer {
  const { integer, float, double } = binaryFields(littleEndian)
  const isTagged = release >= 117
  const text = (value: number | string) => Buffer.from(String(value), release >= 118 ? 'utf8' : 'latin1')
  const tag = (name: string, ...content: Parts[]): Parts => (isTagged ? [`<${name}>`, content, `</${name}>`] : content)
  const [nameWidth, formatWidth, labelWidth] =
    release >= 118 ? [129, 57, 321] : [release < 110 ? 9 : 33, release < 114 ? 12 : 49, 81]
  const isWide = release === 119 || release === 121
  const lengthWidth = release < 110 ? 2 : 4
  const rows = columns[0].values.length
  const longStrings: Parts[] = []

  const typeCode = ({ type }: StataColumn) => {
    if (release < 111) return typeof type === 'number' ? 127 + type : type.charCodeAt(0)
    if (typeof type === 'number') return type
    if (type === 'alias') return 65525
    return type === 'strL' ? 32768 : isTagged ? 65530 - NUMERIC_TYPES.indexOf(type) : 251 + NUMERIC_TYPES.indexOf(type)
  }
  const cell = ({ type, values }: StataColumn, variable: number, row: number): Parts => {
    const value = values[row]
    if (type === 'alias') return []
    if (typeof type === 'number') return padded(text(value), type)
    if (type === 'float' || type === 'double') return (type === 'float' ? float : double)(Number(value))
    if (type !== 'strL') return integer(Number(value), 2 ** NUMERIC_TYPES.indexOf(type))
    if (value === '') return Buffer.alloc(8)
    const key = [integer(variable + 1, 4), integer(row + 1, release === 117 ? 4 : 8)]
    longStrings.push('GSO', key, integer(130, 1), integer(text(value).length + 1, 4), text(value), '\0')
    const variableWidth = keyWidth ?? (release === 117 ? 4 : isWide ? 3 : 2)
    return [integer(variable + 1, variableWidth), integer(row + 1, 8 - variableWidth)]
  }
  const labelSet = ({ name, valueLabels = {} }: StataColumn): Parts => {
    const texts = Object.values(valueLabels).map((label) => join(text(label), '\0'))
    const offsets = texts.map((_, i) => join(texts.slice(0, i)).length)
    const numbers = [texts.length, join(texts).length, ...offsets, ...Object.keys(valueLabels).map(Number)]
    const table = join(
      numbers.map((value) => integer(value, 4)),
      texts,
    )
    return tag('lbl', integer(table.length, 4), padded(name, nameWidth + 3), table)
  }
  const fields = (name: string, width: number, content: (column: StataColumn) => string) =>
    tag(
      name,
      columns.map((column) => padded(text(content(column)), width)),
    )

  const taggedHeader = tag(
    'header',
    tag('release', String(release)),
    tag('byteorder', littleEndian ? 'LSF' : 'MSF'),
    tag('K', integer(columns.length, isWide ? 4 : 2)),
    tag('N', integer(rows, release === 117 ? 4 : 8)),
    tag('label', integer(5, release === 117 ? 1 : 2), 'Title'),
    tag('timestamp', '\0'),
  )
  const oldHeader = [
    Uint8Array.of(release, littleEndian ? 2 : 1, 1, 0),
    integer(columns.length, 2),
    integer(rows, 4),
    padded('Title', 99),
  ]
  const data = Array.from({ length: rows }, (_, row) => columns.map((column, variable) => cell(column, variable, row)))
  return join(
    tag(
      'stata_dta',
      isTagged ? [taggedHeader, tag('map', Buffer.alloc(112))] : oldHeader,
      tag(
        'variable_types',
        columns.map((column) => integer(typeCode(column), isTagged ? 2 : 1)),
      ),
      fields('varnames', nameWidth, ({ name }) => name),
      tag('sortlist', Buffer.alloc((columns.length + 1) * (isWide ? 4 : 2))),
      fields('formats', formatWidth, ({ format }) => format ?? '%9.0g'),
      fields('value_label_names', nameWidth, ({ name, valueLabels }) => (valueLabels ? name : '')),
      fields('variable_labels', labelWidth, ({ label }) => label ?? ''),
      isTagged
        ? tag('characteristics', tag('ch', integer(4, 4), 'note'))
        : ['\x01', integer(4, lengthWidth), 'note', Buffer.alloc(1 + lengthWidth)],
      tag('data', data),
      tag('strls', longStrings),
      tag('value_labels', columns.filter(({ valueLabels }) => valueLabels).map(labelSet)),
    ),
  )
}
