import type { ReportTable } from '../../../src-core/report/model.ts'
import { figure, namesThen, words } from '../../../src-core/report/tables/cells.ts'

export const HOSTILE = '=cap_% & <b>#1'

export function namesTable(names: string[]): ReportTable {
  return {
    title: 'Names',
    header: [['Name', 'Estimate', 'Error']],
    sections: [names.map((name) => [words(name), figure('-0.333'), figure('(0.120)')])],
    align: namesThen(2, 'right'),
    notes: ['A note.'],
    sheet: () => [['name', 'value'], ...names.map((name) => [name, -1 / 3])],
  }
}

export function gridTable(rows: number, columns: number): ReportTable {
  const line = (name: string, text: (column: number) => string) => [
    name,
    ...Array.from({ length: columns }, (_, i) => text(i)),
  ]
  const header = line('Row', (column) => `c${column}`)
  const body = Array.from({ length: rows }, (_, row) => line(`r${row}`, (column) => `${row}.${column}00`))
  return {
    title: 'Grid',
    header: [header],
    sections: [body.map(([name, ...values]) => [words(name), ...values.map(figure)])],
    align: namesThen(columns, 'right'),
    notes: ['A note.'],
    sheet: () => [header, ...body],
  }
}
