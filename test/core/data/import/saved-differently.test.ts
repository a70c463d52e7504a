import { expect, it } from 'vitest'
import { readCells } from '../helpers.ts'

const ROWS = [
  ['state', 'zip', 'day', 'wage', 'income', 'union'],
  ['Zürich', '00501', '2020-03-04', '1.5', '1234', '1'],
  ['São Paulo', '10001', '2020-03-25', '-0.25', '2500000', '0'],
  ['', '00501', '', '', '999', '1'],
  ['Zürich', '90210', '2021-11-02', '12.125', '', '0'],
]
const EXPECTED = {
  state: ['Zürich', 'São Paulo', null, 'Zürich'],
  zip: ['00501', '10001', '00501', '90210'],
  day: ['date 2020-03-04', 'date 2020-03-25', null, 'date 2021-11-02'],
  wage: [1.5, -0.25, null, 12.125],
  income: [1234, 2500000, 999, null],
  union: [1, 0, 1, 0],
}

function save(delimiter = ',', rewrite: Record<string, (cell: string) => string> = {}): string {
  const cell = (text: string, column: number, row: number) => {
    const own = (row > 0 && text && rewrite[ROWS[0][column]]?.(text)) || text
    return rewrite.all?.(own) ?? (own.includes(delimiter) ? `"${own}"` : own)
  }
  return ROWS.map((cells, row) => cells.map((text, column) => cell(text, column, row)).join(delimiter) + '\n').join('')
}

const clean = save()
const comma = (cell: string) => cell.replace('.', ',')
const grouped = (separator: string) => (cell: string) => cell.replace(/\B(?=(\d{3})+$)/g, separator)
const dated = (pattern: string) => ({ day: (cell: string) => cell.replace(/(\d\d(\d\d))-(\d\d)-(\d\d)/, pattern) })
const missingAs = (code: string) => save(',', { all: (cell) => cell || code })

const FORMS: Record<string, string | Uint8Array> = {
  'a clean file': clean,
  'a byte-order mark': `\ufeff${clean}`,
  'UTF-16, as Excel saves Unicode text': Buffer.from(`\ufeff${save('\t')}`, 'utf16le'),
  'big-endian UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le').swap16(),
  'UTF-16 without a mark': Buffer.from(clean, 'utf16le'),
  'a Windows code page': Buffer.from(clean, 'latin1'),
  'decomposed accents': clean.normalize('NFD'),
  'CR LF': clean.replaceAll('\n', '\r\n'),
  'CR alone': clean.replaceAll('\n', '\r'),
  'no final line ending': clean.trimEnd(),
  'an end-of-file mark': `${clean}\x1a`,
  tabs: save('\t'),
  pipes: save('|'),
  'spaces, with quoted text': save(' ', { all: (cell) => `"${cell}" ` }),
  'a sep= line': `sep=:\n${save(':')}`,
  'semicolons and decimal commas': save(';', { wage: comma }),
  'quoted decimal commas': save(',', { wage: comma }),
  'commas between thousands': save(',', { income: grouped(',') }),
  'points between thousands': save(';', { wage: comma, income: grouped('.') }),
  'no-break spaces between thousands': save(';', { wage: comma, income: grouped('\u00a0') }),
  exponents: save(',', { wage: (cell) => Number(cell).toExponential().toUpperCase() }),
  'quotes around everything': save(',', { all: (cell) => `"${cell}"` }),
  'stray spaces': save(',', { all: (cell) => ` ${cell}\u00a0 ` }),
  'a delimiter at the end of each line': clean.replaceAll('\n', ',\n'),
  'titles above the names': `Wages, by state\nExported 2021-12-01\n\n${clean}`,
  'titles padded to the full width': `Wages,,,,,\nYear:,2020,,,,\n,,,,,\n${clean}`,
  'comments above the names': `# a, b, c, d, e, f\n${clean}`,
  'a row of units': clean.replace('\n', '\n,,,(EUR/h),EUR,\n'),
  'empty rows': clean.replaceAll('\n', '\n\n,,,,,\n  \n'),
  'a source line below': `${clean}\nFederal Statistical Office\nNote: provisional, unweighted`,
  'a total below': `${clean}Total,,,13.375,2502233,2\n`,
  'NA for missing': missingAs('NA'),
  'a dot for missing': missingAs('.'),
  '#N/A for missing': missingAs('#N/A'),
  'TRUE and FALSE': save(',', { union: (cell) => (cell === '1' ? 'TRUE' : 'False') }),
  'the day first': save(',', dated('$4/$3/$1')),
  'the month first': save(',', dated('$3/$4/$1')),
  'dots and two-digit years': save(',', dated('$4.$3.$2')),
  'month names': save(',', {
    day: (cell) => new Date(cell).toLocaleDateString('en-US', { dateStyle: 'medium', timeZone: 'UTC' }),
  }),
  'midnight after each date': save(',', dated('$& 00:00:00')),
}

it.each(Object.keys(FORMS))('gives the same table for %s', async (form) => {
  expect(await readCells(FORMS[form])).toEqual(EXPECTED)
})
