import seedrandom from 'seedrandom'
import { writeWorkbook } from './workbook.ts'

export type Row = (string | number | null)[]

export function toCsv(rows: Row[], delimiter = ','): string {
  const written = (cell: Row[number]) => (String(cell).includes(delimiter) ? `"${cell}"` : (cell ?? ''))
  return rows.map((row) => `${row.map(written).join(delimiter)}\n`).join('')
}

export const FORMATS: [string, (rows: Row[]) => string | Uint8Array][] = [
  ['a text file', toCsv],
  ['a workbook', (rows) => writeWorkbook({ Data: rows })],
]

const random = seedrandom('panel')
const hundredths = (value: number) => Math.round(100 * value) / 100

export const PANEL_NAMES = ['state', 'year', 'law', 'x', 'y']
export const PANEL = ['Alaska', 'Iowa', 'Nevada', 'New York', 'Ohio', 'Oregon', 'Texas', 'Utah'].flatMap((state, i) =>
  [2001, 2002, 2003, 2004, 2005, 2006].map((year): Row => {
    const law = i < 4 && year > 2003 ? 1 : 0
    return [state, year, law, hundredths(4 * random() - 2), hundredths(10 + law + 3 * random())]
  }),
)

/** The sums of the columns from `first` on. */
export function sumOf(rows: Row[], first: number): number[] {
  return rows[0].slice(first).map((_, i) => hundredths(rows.reduce((sum, row) => sum + Number(row[first + i]), 0)))
}
