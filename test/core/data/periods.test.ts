import { expect, test } from 'vitest'
import { evaluateExpression } from '../../../src-core/data/expression.ts'
import { asTime, periodNumbering } from '../../../src-core/data/periods.ts'
import { categoriesOf } from '../../../src-core/model/categories.ts'
import { run, upTo } from '../support/samples.ts'
import { cellsOf, columnOf, makeTable } from './helpers.ts'

const everyRow = (cells: unknown[]) => Int32Array.from(cells.keys())

test.each([
  'FY98,FY99,FY00,FY01',
  "FY '98,FY '99,FY '00",
  'FY1999,FY2000',
  '98,99,00,01',
  '98/99,99/00,00/01',
  '1998-99,1999-00,2000-01',
  'SY 1998–1999,SY 1999–2000',
  'Nov-99,Dec-99,Jan-00,Feb-00',
  'Nov-05,Dec-05,Jan-06,Feb-06',
  '99-Dec,00-Jan',
  'September 1997,October 1997,November 1997',
  'Q3 1997,Q4 1997,Q1 1998',
  'Q4 FY99,Q1 FY00',
  'H2 1999,H1 2000',
  '3Q99,4Q99,1Q00',
  '2011Q4,2012Q1',
  '1999m11,1999m12,2000m1',
  '11/1999,12/1999,01/2000',
  '11/99,12/99,01/00',
  'Summer 1999,Fall 1999,Spring 2000',
  'wave 9,wave 10,wave 11',
])('%s are consecutive periods', (list) => {
  const periods = list.split(',')
  const column = columnOf('t', periods.toReversed())
  const categories = categoriesOf(column, everyRow(periods))
  expect(categories.ordered).toBe(true)
  expect(periods.map((_, code) => categories.label(code))).toEqual(periods)
  const time = asTime(column)
  expect(Array.from(time.values, periodNumbering(time)).reverse()).toEqual(upTo(periods.length))
})

test.each(['S1,S2,S3', '01,02,06', '00,01,02,99', 'Ohio,Iowa', 'District 98,District 99,District 01'])(
  '%s are not taken for time',
  (list) => {
    const cells = list.split(',')
    expect(categoriesOf(columnOf('t', cells), everyRow(cells)).ordered).toBe(false)
  },
)

test.each([
  [['FY10', 'FY60'], /cross a century/],
  [['p98', 'p99', 'p00'], /cross a century/],
  [['Jan-05', 'Jan-20', 'Feb-03'], /a day or a year/],
  [['Winter 1999', 'Spring 1999'], /not all written like/],
  [['before', 'after'], /not all written like/],
  [['FY99', 'FY 99', 'FY00'], /more than one way/],
  [[98, 99, 0, 1], /t \+ ifelse\(t < 50, 2000, 1900\)/],
])('the order of %j is in doubt', (cells, message) => expect(() => asTime(columnOf('t', cells))).toThrow(message))

test('periods compare by time', () => {
  const table = makeTable({ fy: ['FY98', 'FY99', 'FY00', 'FY01'] })
  expect(cellsOf(evaluateExpression('fy >= "FY99"', table))).toEqual([0, 1, 1, 1])
  expect(cellsOf(evaluateExpression('fy < "FY2000"', table))).toEqual([1, 1, 0, 0])
  expect(() => evaluateExpression('fy < "next"', table)).toThrow(/as in "FY98"/)
  expect(cellsOf(evaluateExpression('q >= "2012"', makeTable({ q: ['2011Q4', '2012Q1'] })))).toEqual([0, 1])
})

test('fiscal years across a century give the analysis of their numbers, whether named as time or not', () => {
  const rows = upTo(60).map((i) => {
    const g = Math.floor(i / 6)
    const year = 1997 + (i % 6)
    return { g, year, fy: `FY${String(year).slice(2)}`, d: +(g === 0 && year >= 2000), y: Math.sin(i * i) }
  })
  const pOf = (period: string, time?: string) =>
    run(rows, `y ~ d | g + ${period}`, { time, methods: ['conley-taber'] }).tests['conley-taber'].p
  expect(pOf('year', 'year')).toBeGreaterThan(0)
  expect([pOf('fy', 'fy'), pOf('fy')]).toEqual([pOf('year', 'year'), pOf('year', 'year')])
})
